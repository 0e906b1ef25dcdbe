"""Decides whether the rows are hours of gas or quarter-hours of electricity. Anything else refuses the file."""

import numpy as np

from common.gas_time import ELECTRICITY, GAS, Clock
from common.messages import say
from formats.hourly.grid import Grid, Ints, Mask, combine
from formats.hourly.times import RowTimes
from formats.hourly.timestamps import DAY, HOUR
from formats.hourly.values import UNITS, ValueColumn
from formats.readings import MISSING, Unit

_QUARTER = HOUR // 4
_SHORTEST_DAY = 23 * HOUR
_ADJOINING = 0.25  # the least share of rows that must follow the one before without a gap
_GAS_ONLY = [UNITS.index(unit) for unit in (Unit.D90, Unit.MTQ, Unit.GCV, Unit.WEIGHT)]
_ELECTRIC_ONLY = [UNITS.index(unit) for unit in (Unit.KWT, Unit.KVR, Unit.KRH)]


def clock_of(grid: Grid, start: RowTimes, end: RowTimes | None, series: Ints, columns: list[ValueColumn]) -> Clock:
    timed = start.known
    off_the_hour = timed & (start.early % HOUR != 0)
    steps, of_series = _steps(series[timed], start.early[timed], start.late[timed])
    if end and (timed & end.known).any():
        is_quarterly = bool((timed & end.known & _lasts(start, end, _QUARTER)).any())
    else:
        is_quarterly = bool((steps == _QUARTER).any())

    if is_quarterly and not (start.early[timed] % _QUARTER).any() and _may_be_electric(grid, columns):
        clock = ELECTRICITY
    elif off_the_hour.any():
        message = say("This time is not on the hour. Gas is read per hour; only electricity per quarter-hour.")
        raise grid.refusal(message, off_the_hour, start.name)
    elif _is_electric(grid, columns):
        raise grid.refusal(say("These are values of electricity, which is read per quarter-hour and by EAN."))
    else:
        clock = GAS

    _check_midnight(grid, start, series)
    interval = clock.interval.seconds
    if end and (ended := timed & end.known).any():
        wrong = ended & ~_lasts(start, end, interval)
        message = say("This row does not last {minutes} minutes.", minutes=interval // 60)
        if 2 * wrong.sum() >= ended.sum():
            message = say(
                "These rows do not last one hour. Only values per hour are read, not totals per day or month."
            )
            raise grid.refusal(message, wrong, end.name)
        grid.refuse_rows(wrong, message, end.name)
        grid.refuse_rows(~end.known, say("This row needs both a day and a time."), end.name)
    elif not start.numbered:
        _check_steps(grid, start, series, steps, of_series, interval)
    return clock


def _check_midnight(grid: Grid, start: RowTimes, series: Ints) -> None:
    """Refuse a file in which 23:00, 00:00 and 01:00 follow each other under one date.

    That date is not the calendar's.
    """
    firsts = np.sort(np.unique(combine(series, (start.wall - start.wall.min()) // 60), return_index=True)[1])
    order = firsts[np.argsort(series[firsts], kind="stable")]
    walls, owners = start.wall[order], series[order]
    before, after = walls[:-2] - walls[1:-1], walls[2:] - walls[1:-1]
    between = (np.minimum(before, after) == HOUR) & (np.maximum(before, after) == DAY - HOUR)
    midnights = order[1:-1][between & (walls[1:-1] % DAY == 0) & (owners[:-2] == owners[2:])]
    if len(midnights):
        message = say("The date does not change at midnight. If it is the gas day, name its column “Gas day”.")
        raise grid.refusal(message, np.arange(len(grid)) == midnights[0], start.name)


def _check_steps(grid: Grid, start: RowTimes, series: Ints, steps: Ints, of_series: Ints, interval: int) -> None:
    """Refuse rows that lie too far apart. Without an end column, only their distance tells how long they last."""
    if not len(steps):
        grid.warn(start.known, say("Each point has one time only. Its value is read as that of one hour."), start.name)
        return
    count = np.bincount(of_series, minlength=int(series.max()) + 1)
    close = np.bincount(of_series[steps < _SHORTEST_DAY], minlength=len(count))
    is_coarse = (steps == interval).mean() < _ADJOINING
    if (apart := start.known if is_coarse else ((count > 1) & (close == 0))[series]).any():
        message = say("These rows are more than an hour apart. If each is one hour, add a column with its end.")
        raise grid.refusal(message, apart, start.name)


def _steps(series: Ints, early: Ints, late: Ints) -> tuple[Ints, Ints]:
    """Return the step from each distinct time to the next of its series, and that series.

    Across October's repeated hour, the shorter step is taken.
    """
    order = np.lexsort((early, series))
    steps, owners = np.diff(early[order]), series[order]
    within = (np.diff(owners) == 0) & (steps > 0)
    shorter = early[order][1:] - np.maximum(early, late)[order][:-1]
    return np.where(shorter > 0, shorter, steps)[within], owners[1:][within]


def _lasts(start: RowTimes, end: RowTimes, seconds: int) -> Mask:
    lengths = [last - first for first in (start.early, start.late) for last in (end.early, end.late)]
    lasts: Mask = (np.array(lengths) == seconds).any(axis=0)
    return lasts


def _has(columns: list[ValueColumn], units: list[int]) -> bool:
    return any((np.isin(column.units, units) & (column.numbers != MISSING)).any() for column in columns)


def _may_be_electric(grid: Grid, columns: list[ValueColumn]) -> bool:
    of_gas = (grid.columns[name].values for name in ("station", "node", "gas_day") if name in grid.columns)
    return not any(map(any, of_gas)) and not _has(columns, _GAS_ONLY)


def _is_electric(grid: Grid, columns: list[ValueColumn]) -> bool:
    registers = grid.columns["register"].values if "register" in grid.columns else []
    return _has(columns, _ELECTRIC_ONLY) or any(register and register.is_electric for register in registers)
