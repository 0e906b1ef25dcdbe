"""Reads a calendar month, as people write it and as spreadsheets save it. A month is held as its first day."""

import re
from dataclasses import dataclass
from datetime import date

from common import dates
from common.faults import BadValue
from common.gas_time import last_of_month, month_of
from common.messages import say
from common.text import shorten
from formats.tables.dates import read_date
from formats.tables.kinds import CellType
from formats.tables.sheet import Cell
from formats.tables.style import Style

# Not 2026.1, which may be an October that a spreadsheet took for a number.
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})(?:[-/ mM]|\.?(?=\d\d))(?P<month>\d\d?)(?:[.,]0+)?", re.ASCII)
_YEAR_LAST = re.compile(r"(?P<month>\d\d?)[-/. ](?P<year>\d{4})", re.ASCII)
_NAMED = re.compile(r"([^\W\d]+)[-/., '’]*(\d{4}|\d\d)")


@dataclass(frozen=True)
class Month(CellType):
    """A month.

    A date counts only if it is the first or the last of its month, since any other may have its day and month swapped.
    """

    def parse(self, cell: Cell, style: Style) -> date:
        if isinstance(cell, int | float) and cell % 1 == 0:
            cell = str(int(cell))
        try:
            day = read_date(_with_a_day(cell) if isinstance(cell, str) else cell, style)
        except BadValue:
            day = None
        if day is None or day not in (month_of(day), last_of_month(day)):
            text = cell.isoformat()[:10] if isinstance(cell, date) else shorten(str(cell))
            raise BadValue(say("“{value}” is not a month. Write it as 2026-06.", value=text))
        return month_of(day)


def _with_a_day(text: str) -> str:
    if match := _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text):
        return f"{match['year']}-{match['month']}-1"
    return f"1 {match[1]} {match[2]}" if (match := _NAMED.fullmatch(text)) else text


def typed_month(text: str) -> date:
    """Parse a month from an option or a URL."""
    return Month().parse(text, Style(dates.today(), typed=True))


def iso_month(month: date) -> str:
    return f"{month:%Y-%m}"
