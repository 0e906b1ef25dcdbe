"""Finding the hours in which two lines were in series."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.ui.rows import Row
from formats.readings import MISSING, MOST_PLACES, Unit
from metering.review.month import Month, exact
from metering.review.stretches import Stretches, StretchKind, join, moment_of, of_kind, together
from metering.station_values import StationValues

_HALF = 10**MOST_PLACES // 2


def stretches_of(month: Month) -> Stretches:
    """Return the month's hours in series. The TSO's values go first, so a DSO's file cannot hide or alter a run."""
    taken = np.zeros((len(month.lines), month.span.size), bool)
    stretches = _series_hours(month, month.tso_values, taken)
    if month.values is not month.tso_values:
        stretches += _series_hours(month, month.values, taken)
    return join(together(stretches))


def _series_hours(month: Month, values: StationValues, taken: NDArray[np.bool_]) -> list[Stretches]:
    weight, volume = values.grid.layers.get(Unit.WEIGHT), values.grid.layers.get(Unit.D90)
    if weight is None or volume is None:
        return []
    half: NDArray[np.bool_] = (weight.values == _HALF) & (month.lines > 0)[:, None]
    pairs = list(_pairs(month, half))
    if not pairs:
        return []
    a, b, paired = map(np.array, zip(*pairs, strict=True))
    # An hour that lacks one of the two volumes compares nothing.
    usable = (volume.values != MISSING) & ~taken
    pair, hour = np.nonzero(paired & usable[a] & usable[b])
    cells = np.array([a[pair], b[pair]]) * month.span.size + hour
    taken.put(cells, True)
    opens = np.flatnonzero((np.diff(pair, prepend=-1) != 0) | (np.diff(hour, prepend=-1) != 1))

    def over_each(how: np.ufunc, array: NDArray[Any]) -> NDArray[Any]:
        return how.reduceat(array.take(cells), opens, axis=1)

    stretches = month.stretches(
        StretchKind.SERIES,
        a[pair[opens]],
        hour[opens],
        hour[opens] + np.diff(opens, append=len(hour)),
        key=month.lines[b[pair[opens]]],
        volumes=over_each(np.add, volume.values).T,
        status=over_each(np.minimum, volume.status).min(axis=0),
        by_tso=(over_each(np.minimum, volume.by_tso) & over_each(np.minimum, weight.by_tso)).all(axis=0),
    )
    return [stretches]


def _pairs(month: Month, half: NDArray[np.bool_]) -> Iterator[tuple[int, int, NDArray[np.bool_]]]:
    """Yield pairs of rows, with the hours in which they alone weigh 0.5 at their station, or else at their node."""
    ever, series_keys = set(np.flatnonzero(half.any(axis=1)).tolist()), month.values.series_keys
    for all_rows in month.rows.values():
        rows = [row for row in all_rows if row in ever]
        for a, b in combinations(rows, 2):
            others = [row for row in rows if row not in (a, b)]
            if series_keys[a].node == series_keys[b].node:
                others = [row for row in others if series_keys[row].node == series_keys[a].node]
            yield a, b, half[a] & half[b] & ~half[others].any(axis=0)


def runs_from(stretches: Stretches) -> Iterator[Row]:
    runs = join(of_kind(stretches, StretchKind.SERIES))
    for run in runs[runs["volumes"].any(axis=1)]:
        yield {
            "station_id": int(run["station"]),
            "line_a_id": int(run["line"]),
            "line_b_id": int(run["key"]),
            "start": moment_of(run["start"]),
            "end": moment_of(run["end"]),
            "volume_a": exact(2 * run["volumes"][0]),
            "volume_b": exact(2 * run["volumes"][1]),
            "status": int(run["status"]),
            "by_tso": bool(run["by_tso"]),
        }
