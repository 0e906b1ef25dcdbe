"""Combines the rows of all sheets into a `Block`, with a row per series and day."""

from dataclasses import dataclass
from datetime import UTC

import numpy as np

from common.faults import Refused
from common.gas_time import Clock
from common.messages import say
from formats.hourly.grid import Grid, Ints, Mask, combine
from formats.hourly.series import Series
from formats.hourly.times import moment_of
from formats.hourly.values import IS_MEASURED, NO_UNIT, UNITS, ValueColumn
from formats.hourly.vocabulary import GRADES, NO_DATA
from formats.readings import MISSING, MOST_PLACES, Block
from formats.tables import limits

_STATUS = np.array([status for status, _, _ in GRADES], np.uint8)
_QUALITY = np.array([code for _, code, _ in GRADES], "S2")


@dataclass(frozen=True, slots=True)
class ParsedSheet:
    """One sheet, with each row's series, start, status and values."""

    grid: Grid
    clock: Clock
    series: Ints
    moments: Ints
    grades: Ints
    columns: list[ValueColumn]


def block_of(parts: list[ParsedSheet], names: Series, file: str) -> Block | None:
    """Combine the sheets into one block. Return None if every row was refused."""
    clock = parts[0].clock
    series, moments = _joined([part.series for part in parts]), _joined([part.moments for part in parts])
    grades, lines = _joined([part.grades for part in parts]), _joined([part.grid.numbers for part in parts])
    distinct, codes = np.unique(moments, return_inverse=True)
    located = (clock.locate(moment_of(moment).replace(tzinfo=UTC)) for moment in distinct.tolist())
    days, slots = np.array([(day.toordinal(), number - 1) for day, number in located], np.int64)[codes].T
    day_rows = combine(series, days - days.min())
    if (int(day_rows.max()) + 1) * clock.slots > limits.GRID_CELLS:
        raise Refused.because(say("The rows are spread over too many points and days. Split the file."), file=file)
    cells = day_rows * clock.slots + slots
    shape = (int(day_rows.max()) + 1, clock.slots)

    by_unit = _by_unit(parts)
    good = _without_conflicts(parts, by_unit, cells, shape[0] * shape[1])
    if not good.any():
        return None
    kept, firsts = np.unique(day_rows[good], return_index=True)
    firsts = np.flatnonzero(good)[firsts]

    values, places = {}, {}
    lowest = np.full(shape[0] * shape[1], len(GRADES), np.int8)
    for unit, (rows, numbers) in by_unit.items():
        present = good[rows] & (numbers != MISSING)
        if not (present.any() or (IS_MEASURED[unit] and good[rows].any())):
            continue
        rows, numbers = rows[present], numbers[present]
        spare = next(spare for spare in range(MOST_PLACES, -1, -1) if not (numbers % 10**spare).any())
        table = np.full(len(lowest), MISSING, np.int64)
        table[cells[rows]] = numbers // 10**spare
        values[UNITS[unit]], places[UNITS[unit]] = table.reshape(shape)[kept], MOST_PLACES - spare
        if IS_MEASURED[unit]:
            # A value that is given twice has its best status; an hour has that of its least certain value.
            best = np.zeros_like(lowest)
            np.maximum.at(best, cells[rows], grades[rows].astype(np.int8))
            lowest = np.where(table != MISSING, np.minimum(lowest, best), lowest)
    ranks = np.where(lowest == len(GRADES), NO_DATA, lowest).reshape(shape)[kept]
    owners = series[firsts].tolist()
    points, registers = [names.points[each] for each in owners], [names.registers[each] for each in owners]
    return Block(clock, points, registers, days[firsts], lines[firsts], values, places, _STATUS[ranks], _QUALITY[ranks])


def _joined(arrays: list[Ints]) -> Ints:
    return np.concatenate(arrays)


def _by_unit(parts: list[ParsedSheet]) -> dict[int, tuple[Ints, Ints]]:
    """For each unit, return the rows that have a cell in it, counted over all sheets, and those cells' numbers."""
    found: dict[int, list[tuple[Ints, Ints]]] = {}
    before = 0
    for part in parts:
        for column in part.columns:
            for unit in np.flatnonzero(np.bincount(column.units)[:NO_UNIT]).tolist():
                rows = np.flatnonzero(column.units == unit)
                found.setdefault(unit, []).append((rows + before, column.numbers[rows]))
        before += len(part.grid)
    return {
        unit: (_joined([rows for rows, _ in pieces]), _joined([numbers for _, numbers in pieces]))
        for unit, pieces in sorted(found.items())
    }


def _without_conflicts(parts: list[ParsedSheet], by_unit: dict[int, tuple[Ints, Ints]], cells: Ints, size: int) -> Mask:
    """Refuse all rows that give one hour different values, and return which rows are left."""
    good = np.concatenate([part.grid.good for part in parts])
    conflicting = np.zeros(len(good), np.bool_)
    for rows, numbers in by_unit.values():
        present = good[rows] & (numbers != MISSING)
        rows, numbers = rows[present], numbers[present]
        table, disputed = np.zeros(size, np.int64), np.zeros(size, np.bool_)
        table[cells[rows]] = numbers
        disputed[cells[rows][table[cells[rows]] != numbers]] = True
        conflicting[rows] |= disputed[cells[rows]]
    message = say("Another row gives a different value for the same point and time. Neither is read.")
    ends = np.cumsum([len(part.grid) for part in parts])
    for part, refused in zip(parts, np.split(conflicting, ends[:-1]), strict=True):
        part.grid.refuse_rows(refused, message)
    return good & ~conflicting
