"""A small table with a column of each kind, and the way from bytes to its values."""

from datetime import date

import pytest

from common.faults import BadValue, Refused, has_errors
from common.messages import say
from formats.tables import limits
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Date, Number, Text, Whole, YesNo
from formats.tables.layout import column_for, lay_out
from formats.tables.reader import read_rows
from formats.tables.schema import Column, Table
from formats.tables.sources import InputFile, read_sheets
from formats.tables.style import Style

TODAY = date(2026, 12, 25)
DECIMAL = Number(6, -(10**12), 10**12, percentage=True)
TABLE = Table(
    "sample",
    say("Sample"),
    (
        Column("code", say("Code"), Identifier(), required=True),
        Column("name", say("Name"), Text(multiline=True)),
        Column("day", say("Day"), Date()),
        Column("until", say("Until"), Date()),
        Column("end", say("End"), Date(is_end=True)),
        Column("year", say("Year"), Date(rough=True)),
        Column("count", say("Count"), Whole(0, 10**12), unit="m³(n)"),
        Column("amount", say("Amount"), DECIMAL),
        Column("price", say("Price"), DECIMAL),
        Column("active", say("Active"), YesNo()),
    ),
)


def read(data, decimal=None, max_rows=limits.ROWS):
    """The values of all rows, and the warnings and notes."""
    source = InputFile("file", data.encode() if isinstance(data, str) else data)
    sheets, faults = read_sheets(source, lambda text: bool(column_for(text, TABLE)), max_rows)
    layouts = [layout for sheet in sheets if sheet.rows and (layout := lay_out(sheet, TABLE, faults))]
    rows = [row.values for own in read_rows(layouts, TODAY, decimal, faults) for row in own]
    if has_errors(faults):
        raise Refused(fault for fault in faults if fault.level == "error")
    return rows, faults


def rows_of(data):
    return read(data)[0]


def column(data, name, **options):
    return [row[name] for row in read(data, **options)[0]]


def remarks(data):
    return [str(fault) for fault in read(data)[1]]


def refusal(data, **options):
    with pytest.raises(Refused) as caught:
        read(data, **options)
    return str(caught.value)


def value(kind, cell, **style):
    return kind.read(cell, Style(TODAY, **style))


def warnings(kind, cell):
    kind.read(cell, style := Style(TODAY))
    return " ".join(map(str, style.warnings))


def cause(kind, cell, **style):
    with pytest.raises(BadValue) as caught:
        value(kind, cell, **style)
    return str(caught.value)
