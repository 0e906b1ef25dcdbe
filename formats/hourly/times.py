"""Works out when each row starts and ends, from whichever time columns the table has."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from common.dates import BELGIUM
from common.faults import BadValue
from common.gas_time import GAS
from common.messages import say
from formats.hourly.columns import TIMES
from formats.hourly.grid import EncodedColumn, Grid, Ints, Mask
from formats.hourly.timestamps import ABSENT, DAY, HOUR, TimeParts, offset_of

_ANY_DAY = date(2000, 1, 1).toordinal()  # a placeholder for the day of a refused row
_NO_ZONE = re.compile(r"[-\s/.:dmyjahus]*|iso.*|date|datum|time|tijd|tijdstip|heure|1 ?[-–] ?2[45]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class RowTimes:
    """Each row's time, in seconds since the day with ordinal 0. `wall` is as written; `early` and `late` are in UTC.

    `early` and `late` differ by an hour where the clocks show that time twice. Where the clocks skip it, `late` is
    the smaller.
    """

    wall: Ints
    early: Ints
    late: Ints
    known: Mask
    name: str
    numbered: bool = False


@dataclass(frozen=True, slots=True)
class _TimeColumn:
    name: str
    day: Ints
    second: Ints
    offset: Ints
    number: Ints


def read_times(grid: Grid) -> tuple[RowTimes, RowTimes | None]:
    columns = {name: _time_column(grid, name, grid.columns[name]) for name in TIMES if name in grid.columns}
    start = _start(grid, columns)
    _refuse_unplaced(grid, start)
    return start, _end(grid, columns, start)


def read_start(grid: Grid) -> RowTimes:
    """Read the starts of a table whose one column `start` gives both the day and the time."""
    # A long table repeats its times, so they are worked out once each and then spread over the rows.
    column = grid.columns["start"]
    stamps = _time_column(grid, "start", replace(column, codes=np.arange(len(column.values))))
    # A workbook gives midnight as a day.
    is_midnight = (stamps.second == ABSENT) & (stamps.second != ABSENT).any()
    each = _row_times(grid, stamps.day, np.where(is_midnight, 0, stamps.second), stamps, stamps)
    codes = column.codes
    start = RowTimes(each.wall[codes], each.early[codes], each.late[codes], each.known[codes], each.name)
    _refuse_unplaced(grid, start)
    message = say("24:00 is the end of an hour. Give the time at which each hour starts.")
    grid.refuse_rows((stamps.second == DAY)[codes], message, start.name)
    return start


def gas_day_start(days: Ints) -> Ints:
    distinct, codes = np.unique(days, return_inverse=True)
    return np.array([seconds_of(GAS.start(date.fromordinal(day))) for day in distinct.tolist()], np.int64)[codes]


def seconds_of(moment: datetime) -> int:
    return moment.toordinal() * DAY + moment.hour * HOUR + moment.minute * 60


def moment_of(seconds: int) -> datetime:
    return datetime.fromordinal(seconds // DAY) + timedelta(seconds=seconds % DAY)


def _refuse_unplaced(grid: Grid, start: RowTimes) -> None:
    grid.refuse_rows(~start.known, say("This row needs both a day and a time."), start.name)
    grid.refuse_rows(start.late < start.early, say("That time does not exist: the clocks went forward."), start.name)


def _time_column(grid: Grid, name: str, column: EncodedColumn) -> _TimeColumn:
    day, second, offset, number = column.array(lambda stamp: stamp or TimeParts()).T
    if (second != ABSENT).any():
        second = np.where(number == 0, 0, second)  # midnight, as a fraction of a day
    zone = "UTC" if grid.layout.headers[name].upper().endswith("UTC") else grid.unit_of(name).strip("()[] ")
    if zone.upper() == "CET":
        raise grid.refusal(say("CET may or may not follow summer time. Write “local time” or “UTC+1”."), name=name)
    try:
        stated = ABSENT if _NO_ZONE.fullmatch(zone) else offset_of(zone)
    except BadValue as error:
        raise grid.refusal(error.message, name=name) from None
    return _TimeColumn(name, day, second, np.where(offset == ABSENT, stated, offset), number)


def _first(columns: dict[str, _TimeColumn], names: tuple[str, ...], part: str) -> _TimeColumn | None:
    """Return the first of these columns in which most filled cells have that part."""
    for column in (columns[name] for name in names if name in columns):
        filled = (column.day != ABSENT) | (column.second != ABSENT) | (column.number != ABSENT)
        has = getattr(column, part) > (0 if part == "second" and (column.day != ABSENT).any() else ABSENT)
        if has.any() and (part == "second" or 2 * has.sum() >= filled.sum()):
            return column
    return None


def _start(grid: Grid, columns: dict[str, _TimeColumn]) -> RowTimes:
    days = _first(columns, ("start", "time", "date", "hour", "gas_day"), "day")
    clock = _first(columns, ("start", "time", "date", "hour"), "second")
    numbers = _first(columns, ("hour", "time"), "number")
    if clock and numbers is clock and (clock.number > 0).sum() > (clock.second != ABSENT).sum():
        clock = None
    if days is None:
        raise grid.refusal(say("A column is missing: the day on which each hour starts."))
    if clock is None and numbers and "gas_day" in columns:
        return _from_hour_numbers(grid, columns["gas_day"], numbers)
    if clock:
        second = np.where((clock.second == ABSENT) & (clock.day != ABSENT), 0, clock.second)
    elif numbers and (numbers.number == 0).any() and numbers.number.max() < 24:
        clock, second = numbers, np.where(numbers.number == ABSENT, ABSENT, numbers.number * HOUR)
    elif numbers:
        message = say("These numbers may be hours of the clock or of the gas day. Give times, or a column “Gas day”.")
        raise grid.refusal(message, name=numbers.name)
    else:
        raise grid.refusal(say("The rows have no time of day. Only values per hour are read, not totals per day."))
    if (second == DAY).any():
        message = say("24:00 is the end of an hour. Give the time at which each hour starts.")
        raise grid.refusal(message, second == DAY, clock.name)
    day = days.day + (second < 6 * HOUR) * (days.name == "gas_day") * (days.day != ABSENT)
    start = _row_times(grid, day, second, days, clock)
    if "gas_day" in columns and days.name != "gas_day":
        return _check_against_gas_day(grid, start, columns["gas_day"], numbers if numbers is not clock else None)
    return start


def _from_hour_numbers(grid: Grid, days: _TimeColumn, hours: _TimeColumn) -> RowTimes:
    if (hours.number == 0).any():
        raise grid.refusal(say("The hours of a gas day are numbered from 1."), hours.number == 0, hours.name)
    known = (days.day != ABSENT) & (hours.number != ABSENT)
    day = np.where(known, days.day, _ANY_DAY)
    moments = gas_day_start(day) + np.where(known, hours.number - 1, 0) * HOUR
    grid.refuse_rows(moments >= gas_day_start(day + 1), say("This gas day has no hour with that number."), hours.name)
    return RowTimes(moments, moments, moments, known, hours.name, numbered=True)


def _check_against_gas_day(grid: Grid, start: RowTimes, days: _TimeColumn, hours: _TimeColumn | None) -> RowTimes:
    """Refuse rows whose gas day and hour disagree with their start, and use them to resolve October's repeated hour."""
    given = start.known & (days.day != ABSENT)
    day = np.where(given, days.day, start.wall // DAY)
    first, last = gas_day_start(day), gas_day_start(day + 1) - 1
    if hours:
        counted = hours.number != ABSENT
        first = np.where(counted, first + (hours.number - 1) * HOUR, first)
        last = np.where(counted, first + HOUR - 1, last)
    fits_early, fits_late = (~given | ((first <= each) & (each <= last)) for each in (start.early, start.late))
    message = say("The gas day and the hour do not agree with the start.")
    grid.refuse_rows(~fits_early & ~fits_late, message, start.name)
    twice = start.early < start.late
    early = np.where(twice & ~fits_early, start.late, start.early)
    late = np.where(twice & ~fits_late, early, start.late)
    return RowTimes(start.wall, early, late, start.known, start.name, numbered=hours is not None)


def _end(grid: Grid, columns: dict[str, _TimeColumn], start: RowTimes) -> RowTimes | None:
    days = _first(columns, ("end", "end_time", "end_date"), "day")
    clock = _first(columns, ("end", "end_time", "end_date"), "second")
    if clock is None:
        if days is None or days.name == "end_date":
            return None
        clock = days
    second = np.where((clock.second == ABSENT) & (clock.day != ABSENT), 0, clock.second)
    # 06:59 and 06:59:59 stand for 07:00.
    second = np.where((second != ABSENT) & (-second % 900 <= 60), second + -second % 900, second)
    day = days.day if days else start.wall // DAY + (start.wall % DAY - second > HOUR)
    return _row_times(grid, day, second, days or clock, clock)


def _row_times(grid: Grid, day: Ints, second: Ints, days: _TimeColumn, clock: _TimeColumn) -> RowTimes:
    known = (day != ABSENT) & (second != ABSENT)
    wall = np.where(known, day * DAY + second, _ANY_DAY * DAY)
    offset = np.where(clock.offset == ABSENT, days.offset, clock.offset)
    if "zone" in grid.columns:
        offset = np.where(
            offset == ABSENT, grid.columns["zone"].array(lambda each: ABSENT if each is None else each), offset
        )
    early, late = wall - offset, wall - offset
    local = offset == ABSENT
    hours, codes = np.unique(wall[local] // HOUR, return_inverse=True)
    moments = [moment_of(hour * HOUR) for hour in hours.tolist()]
    for fold, utc in enumerate((early, late)):
        offsets = [(BELGIUM.utcoffset(moment.replace(fold=fold)) or timedelta()).seconds for moment in moments]
        utc[local] = wall[local] - np.array(offsets, np.int64)[codes]
    return RowTimes(wall, early, late, known, clock.name)
