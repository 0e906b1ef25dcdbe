"""Finding the hours that look wrong within one month. `metering.review.flags` turns them into flags."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, MOST_PLACES, Unit
from metering.review import energy
from metering.review.month import Month
from metering.review.stretches import Stretches, StretchKind, join, make

STUCK_HOURS = 6
# A fault that is back within so many hours is the same fault.
SAME_FAULT_HOURS = 72
# A line is judged by the first of these that it has in the month.
UNITS = Unit.D90, Unit.MTQ, Unit.KWH


def stretches_of(month: Month, capacities: Mapping[int, int | None]) -> list[Stretches]:
    gas, units = _gas(month)
    present = gas != MISSING
    flowing = present & (gas != 0)
    faults = energy.mismatches(month), _no_meter(month, gas, units, flowing), _above_capacity(month, capacities)
    return [
        _present(month, present),
        _levels(month, gas, units, flowing),
        *(join(hours, SAME_FAULT_HOURS) for hours in faults),
    ]


def _gas(month: Month) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    gas, units = np.full((len(month.lines), month.span.size), MISSING), np.full(len(month.lines), -1)
    for index, unit in enumerate(UNITS):
        if (layer := month.values.grid.layers.get(unit)) and (units < 0).any():
            rows = (units < 0) & layer.present.any(axis=1)
            gas[rows], units[rows] = layer.values[rows], index
    return gas, units


def _unbroken(mask: NDArray[np.bool_]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Return the row, start and end of each stretch of true cells."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    rows, columns = np.divmod(edges, mask.shape[1] + 1)
    return rows[::2], columns[::2], columns[1::2]


def _present(month: Month, present: NDArray[np.bool_]) -> Stretches:
    return month.stretches(StretchKind.PRESENT, *_unbroken(present))


def _levels(month: Month, gas: NDArray[np.int64], units: NDArray[np.int64], flowing: NDArray[np.bool_]) -> Stretches:
    """Return the stretches with a constant value that are long enough to be stuck, or touch an end of the month.

    The month before or after may make those longer.
    """
    repeats = flowing[:, 1:] & (gas[:, 1:] == gas[:, :-1])
    rows, start, end = _unbroken(repeats)
    end = end + 1
    kept = (end - start >= STUCK_HOURS) | (start == 0) | (end == month.span.size)
    parts = [(rows[kept], start[kept], end[kept])]
    for hour, repeated in ((0, repeats[:, 0]), (month.span.size - 1, repeats[:, -1])):
        alone = np.flatnonzero(flowing[:, hour] & ~repeated)
        parts.append((alone, np.full(len(alone), hour), np.full(len(alone), hour + 1)))
    rows, start, end = map(np.concatenate, zip(*parts, strict=True))
    levels = month.stretches(StretchKind.LEVEL, rows, start, end, key=gas[rows, start])
    levels["figures"][:, 0], levels["figures"][:, 1] = levels["key"], units[rows]
    return levels


def _no_meter(month: Month, gas: NDArray[np.int64], units: NDArray[np.int64], flowing: NDArray[np.bool_]) -> Stretches:
    bare = np.flatnonzero((month.lines > 0) & ~month.values.has_meter.all(axis=1))
    index, hours = np.nonzero(flowing[bare] & np.repeat(~month.values.has_meter[bare], month.span.lengths, axis=1))
    rows = bare[index]
    stretches = month.stretches(StretchKind.NO_METER, rows, hours, size=abs(gas[rows, hours]))
    stretches["figures"][:, 0], stretches["figures"][:, 1] = gas[rows, hours], units[rows]
    return stretches


def _above_capacity(month: Month, capacities: Mapping[int, int | None]) -> Stretches:
    """Return the hours above a station's capacity. That is in m³(n)/h, so an hour's volume compares directly."""
    stations = [station for station in month.totals if capacities[station] is not None]
    limits = np.array([capacities[station] for station in stations], np.int64) * 10**MOST_PLACES
    volumes = np.array([month.totals[station].values for station in stations], np.int64).reshape(-1, month.span.size)
    rows, hours = np.nonzero(volumes > limits[:, None])
    start, above = month.first_hour + hours, volumes[rows, hours]
    stretches = make(
        start, start + 1, kind=StretchKind.CAPACITY, station=np.array(stations, np.int64)[rows], size=above
    )
    stretches["figures"][:, 0], stretches["figures"][:, 1] = above, limits[rows]
    return stretches
