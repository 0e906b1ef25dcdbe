"""Reads a cell that holds a day, a time of day, both, or an hour's number."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten
from formats.tables.dates import read_date
from formats.tables.kinds import CellType, Date
from formats.tables.sheet import Cell
from formats.tables.style import Style

ABSENT = -(10**6)
HOUR, DAY = 3600, 86_400

_OFFSET = r"(?:Z|(?:UTC|GMT)? ?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?|UTC|GMT)"
_ZONE = re.compile(_OFFSET, re.IGNORECASE | re.ASCII)
_CLOCK = re.compile(
    r"(?:^|T|,? )(?P<hour>\d\d?)(?::(?=\d)|[hu])(?P<minute>[0-5]\d)?(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    rf" ?(?P<half>[ap]m)? ?(?P<zone>{_OFFSET}|CES?T)?$",
    re.IGNORECASE | re.ASCII,
)
_NUMBER = re.compile(r"\d{1,5}(?:[.,]\d+)?", re.ASCII)
_LIKE_A_CLOCK = re.compile(r"\d\d?\.[0-5]\d")
_BELGIAN = {"local", "localtime", "lt", "lokaal", "lokaletijd", "heurelocale", "locale", "cetcest", "europebrussels"}


class TimeParts(NamedTuple):
    """The parts of a time that one cell gives.

    `day` is an ordinal; `second` counts from midnight, and `offset` in seconds from UTC.
    """

    day: int = ABSENT
    second: int = ABSENT
    offset: int = ABSENT
    number: int = ABSENT


@dataclass(frozen=True)
class DateOrTime(Date):
    """A cell with a day, a time or both.

    It extends `Date`, so that the file as a whole tells whether the day or the month comes first.
    """

    def parse(self, cell: Cell, style: Style) -> TimeParts:  # type: ignore[override]
        if isinstance(cell, datetime):
            second = cell.hour * HOUR + cell.minute * 60 + cell.second + round(cell.microsecond / 1e6)
            return TimeParts(read_date(cell.date(), style).toordinal() + second // DAY, second % DAY)
        if isinstance(cell, date):
            return TimeParts(read_date(cell, style).toordinal())
        if not isinstance(cell, str):
            return _from_number(float(cell), style)
        if _NUMBER.fullmatch(cell):
            # 6.00 and 0.30 may be times of day, written with a point.
            if _LIKE_A_CLOCK.fullmatch(cell):
                raise _not_a_time(cell)
            return _from_number(float(cell.replace(",", ".")), style)
        if cell == "1 day, 0:00:00":  # a workbook's 24:00
            return TimeParts(second=DAY)
        if len(cell) > 80:
            raise _not_a_time(cell)
        if not (clock := _CLOCK.search(cell)):
            if ":" in cell:
                raise _not_a_time(cell)
            return TimeParts(read_date(cell, style).toordinal())
        hour = int(clock["hour"])
        # 06:00-07:00 is a period, not a time seven hours west of Greenwich.
        if (clock["half"] and hour > 12) or (clock["sign"] == "-" and not clock[0].startswith("T")):
            raise _not_a_time(cell)
        if clock["half"]:
            hour = hour % 12 + 12 * (clock["half"].lower() == "pm")
        second = hour * HOUR + int(clock["minute"] or 0) * 60 + round(float((clock["second"] or "0").replace(",", ".")))
        if second > DAY:
            raise _not_a_time(cell)
        day = read_date(cell[: clock.start()], style).toordinal() if clock.start() else ABSENT
        return TimeParts(day, second, offset_of(clock["zone"]) if clock["zone"] else ABSENT)


@dataclass(frozen=True)
class Zone(CellType):
    empty = ABSENT

    def parse(self, cell: Cell, style: Style) -> int:
        return offset_of(str(cell))


def offset_of(zone: str) -> int:
    """Return a time zone's offset in seconds, or `ABSENT` for Belgian clock time."""
    if match := _ZONE.fullmatch(zone):
        seconds = int(match["hours"] or 0) * HOUR + int(match["minutes"] or 0) * 60
        return -seconds if match["sign"] == "-" else seconds
    if (name := fold(zone[:100])) in _BELGIAN:
        return ABSENT
    if name in ("cet", "cest"):
        return HOUR if name == "cet" else 2 * HOUR
    raise BadValue(say("“{value}” is not a known time zone. Use UTC, UTC+1 or local time.", value=shorten(zone)))


def _from_number(number: float, style: Style) -> TimeParts:
    """Read a number as an hour's number, or as a workbook's time: whole days and a fraction of a day."""
    if not (math.isfinite(number) and 0 <= number < 100_000):
        raise _not_a_time(f"{number:g}")
    if number.is_integer() and number <= 100:
        return TimeParts(number=int(number))
    days, second = divmod(round(number * DAY / 60) * 60, DAY)
    if number < 1:
        return TimeParts(second=days * DAY + second)
    if number < 10_000:
        raise _not_a_time(f"{number:g}")
    return TimeParts(read_date(days, style).toordinal(), second or ABSENT)


def _not_a_time(value: str) -> BadValue:
    return BadValue(say("“{value}” is not a time. Write it as 14:00 or 2026-12-31 14:00.", value=shorten(value)))
