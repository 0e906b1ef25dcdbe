"""The columns of the two workbooks, and how to tell them from other tables."""

import re
from dataclasses import dataclass, field
from datetime import date

from common.messages import verbatim
from common.text import fold
from formats.tables.first_rows import first_rows
from formats.tables.identifiers import Gs1
from formats.tables.kinds import CellType, Date, Text
from formats.tables.layout import column_for
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.sources import InputFile


@dataclass(frozen=True, slots=True)
class ShipperPeriod:
    """The gas days on which a shipper has transport capacity: on one GOS or, in Valid Shippers, on all."""

    shipper: str
    shipper_name: str
    first_day: date
    last_day: date
    gos: str = ""
    gos_name: str = ""
    line: int = field(default=0, compare=False, kw_only=True)


def _column(name: str, title: str, kind: CellType, required: bool = True) -> Column:
    return Column(name, verbatim(title), kind, required, en=title)


_SHIPPER = (
    _column("shipper", "Shipper Ean", Gs1(size=13)),
    _column("shipper_name", "Shipper Name", Text(200), required=False),
    _column("first_day", "Start Date", Date()),
    _column("last_day", "End Date", Date()),
)
_GOS = (_column("gos", "Ars Ean", Gs1()), _column("gos_name", "Ars Name", Text(200), required=False))
COMBINATIONS = Table("mia/ARS-SHIPPER-COMBINATIONS", verbatim("ARS Shipper Combinations"), (*_GOS, *_SHIPPER))
VALID_SHIPPERS = Table("mia/VALID-SHIPPERS", verbatim("Valid Shippers"), _SHIPPER)

_TITLES = {
    "arsshippercombinations": COMBINATIONS,
    "arsshippercombinatie": COMBINATIONS,
    "validshippers": VALID_SHIPPERS,
}
_HINT = re.compile(rb"shipper.?ean")


def is_header(text: str) -> bool:
    return column_for(text, COMBINATIONS) is not None


def table_on(rows: list[list[Cell]]) -> Table | None:
    """Tell which of the two tables these rows hold.

    Without a title above it, the header must have no other columns, since any table may name shippers and dates.
    """
    titled = None
    for row in rows[:60]:
        texts = [cell for cell in row if isinstance(cell, str) and cell.strip()]
        columns = [column_for(text, COMBINATIONS) for text in texts]
        names = {column.name for column in columns if column}
        if len(names) > 2 and (titled or (all(columns) and "shipper" in names)):
            return COMBINATIONS if names & {"gos", "gos_name"} else titled or VALID_SHIPPERS
        titled = titled or next((_TITLES[title] for title in map(fold, texts[:2]) if title in _TITLES), None)
    return None


def type_of(source: InputFile) -> str | None:
    try:
        return next((table.name for table in map(table_on, first_rows(source, is_header, _HINT)) if table), None)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage raises almost anything, Rust panics included
        return None
