"""Reads a workbook of shippers, or its CSV, as people save it. Any error refuses all of it, as with every table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from common.dates import today
from common.faults import BadValue, Fault, Refused, has_errors
from common.gas_time import FILE_TIME, last_of_month, month_of
from common.messages import say
from common.text import fold
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.messages.rules import without_overlaps
from formats.mia.periods import hours_of, whole_month
from formats.mia.shippers.tables import ShipperPeriod, is_header, table_on, type_of
from formats.readings.files import Report
from formats.readings.summary import Summary
from formats.tables.dates import proves_month_first, read_date
from formats.tables.layout import Layout, lay_out
from formats.tables.reader import read_rows
from formats.tables.sources import InputFile, read_sheets
from formats.tables.style import Style

MOST_ROWS = 50_000
_DAY = re.compile(r"\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}")


@dataclass(frozen=True, slots=True)
class ShipperList:
    """A list of shippers as it was read.

    `type` is the name of its table. One that is `refused` has no month and no records.
    """

    type: str
    month: date | None
    records: list[ShipperPeriod]
    faults: list[Fault]
    refused: bool


def read_shippers(source: InputFile) -> ShipperList:
    """Read a list of shippers. Faults are reported in the result, and never raised."""
    kind, faults = type_of(source) or "", list[Fault]()
    try:
        layout = _layout(source, faults)
        [rows] = read_rows([layout], today(), None, faults) if layout else [[]]
        if layout and not has_errors(faults):
            records = [
                ShipperPeriod(
                    row.values.pop("shipper"), row.values.pop("shipper_name", ""), **row.values, line=row.number
                )
                for row in rows
            ]
            month = _stated_month(layout) or month_of(min((each.first_day for each in records), default=date.min))
            found = Faults(layout.sheet.file)
            records = check_periods(month, records, found)
            faults += [replace(each, place=replace(each.place, sheet=layout.sheet.name)) for each in found.listed()]
            return ShipperList(kind, month, records, faults, refused=False)
    except Refused as refusal:
        faults += refusal.faults
    return ShipperList(kind, None, [], faults, refused=True)


def _layout(source: InputFile, faults: list[Fault]) -> Layout | None:
    sheets, about_files = read_sheets(source, is_header, MOST_ROWS)
    faults += about_files
    own = [(sheet, table) for sheet in sheets if not sheet.hidden and (table := table_on(sheet.rows))]
    if len(own) != 1:
        message = say("The file must hold one list of shippers, but holds {count}.", count=len(own))
        raise Refused.because(message, file=source.name)
    return lay_out(*own[0], faults)


def _stated_month(layout: Layout) -> date | None:
    """Read the month from the line “Period: 01/02/2010 - 28/02/2010”, in one cell or in several."""
    for number, row in enumerate(layout.sheet.rows[: layout.header_index], 1):
        if fold(text := " ".join(map(str, row))[:300]).startswith("period"):
            days = _DAY.findall(text)
            style = Style(today(), month_first=any(map(proves_month_first, days)))
            try:
                if len(days) != 2:
                    raise BadValue(say("The period is not written as 01/02/2026 - 28/02/2026."), Code.TIME)
                return whole_month(*(read_date(day, style) for day in days))
            except BadValue as cause:
                raise Refused([Fault(cause.message, layout.sheet.place(number), code=str(cause.code))]) from None
    return None


def check_periods(month: date, records: Sequence[ShipperPeriod], faults: Faults) -> list[ShipperPeriod]:
    if not records:
        raise faults.refusal(BadValue(say("The message has no records."), Code.EMPTY_MESSAGE))
    for each in records:
        if each.last_day < each.first_day:
            raise faults.refusal(BadValue(say("The period ends before it starts."), Code.START_AFTER_END), each.line)
        if each.first_day < month or each.last_day > last_of_month(month):
            message = say("The row has days outside the list’s month, {month}.", month=f"{month:%Y-%m}")
            raise faults.refusal(BadValue(message, Code.MONTH_BORDER), each.line)
    return without_overlaps(records, "gos shipper", Code.OVERLAP, faults)


def report_on(source: InputFile) -> Report:
    found = read_shippers(source)
    hours = [hour.astimezone(FILE_TIME) for each in found.records for hour in hours_of(each.first_day, each.last_day)]
    count = len({each.line for each in found.records})
    summary = Summary(found.type, count, {}, min(hours, default=None), max(hours, default=None))
    return Report(summary, found.faults, found.refused)
