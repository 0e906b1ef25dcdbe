"""The periods in which a pair's ratio was off: when each began, whether at once or slowly, and by how much."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metering.review.share.alarms import FEWEST_DAYS, Departure, departures
from metering.review.share.curve import Floats, expect, powers_of, restraint, without_outliers

# The days before and after an alarm that settle its start and its shape.
_BEFORE, _AFTER = 730, 60
_STEP_WITHIN = 30
# A drift must explain so many times one day's variance more than a step does.
_DRIFT_MARGIN = 6
_LATEST = 14


class Ending(Enum):
    NONE = auto()
    RETURN = auto()
    NEW_BASELINE = auto()


@dataclass(frozen=True, slots=True)
class Episode:
    """Days are ordinals. `size` is in percent: that of the step, or that of the last days if the ratio moved on."""

    first: int
    found: int
    last: int
    size: float
    is_drift: bool
    ending: Ending
    # For a chart: the days since the baseline began, and by how many percent each is off the usual ratio at its flow.
    days: NDArray[Any]
    percents: Floats


def episodes(days: NDArray[Any], volumes: Floats, hours: NDArray[Any], cuts: Sequence[int] = ()) -> Iterator[Episode]:
    """Find the episodes in the sorted days of two lines, which have a row each in `volumes`.

    A new baseline starts on each of the days in `cuts`.
    """
    ratios, flows = 100 * np.log(volumes[0] / volumes[1]), volumes.sum(axis=0) / hours
    edges = sorted({0, len(days), *np.searchsorted(days, cuts).tolist()})
    for start, end in pairwise(edges):
        if end - start >= FEWEST_DAYS:
            is_cut = max(cuts, default=0) > days[end - 1]
            own = days[start:end], ratios[start:end], powers_of(flows[start:end])
            yield from _of_one_baseline(*own, Ending.NEW_BASELINE if is_cut else Ending.NONE)


def _of_one_baseline(days: NDArray[Any], ratios: Floats, powers: Floats, at_the_end: Ending) -> Iterator[Episode]:
    if not (found := list(departures(ratios, powers))):
        return
    expected = expect(ratios, powers)
    off = ratios - expected.ratio
    usable, ratios, earliest = without_outliers(off, expected.noise) == off, ratios.copy(), 1
    # A wrong meter moves the measured flow too. At a steady flow, a free curve would take the change for its own.
    tame = restraint(float(expected.noise[-1]))
    for departure in found:
        end = departure.end
        fitted = np.flatnonzero(usable[: min(end, departure.found + _AFTER)])[-_BEFORE - _AFTER :]
        start, shape, is_drift = _onset(days, ratios, powers, tame, fitted, departure, earliest)
        design = np.vstack([np.column_stack([powers, shape])[fitted], np.pad(tame, ((0, 0), (0, 1)))])
        *curve, size = np.linalg.lstsq(design, np.pad(ratios[fitted], (0, len(tame))))[0]
        off = ratios - powers @ np.array(curve)
        if is_drift or departure.moved_on:
            size = np.median(off[max(start, end - _LATEST) : end])
        ending = Ending.RETURN if end < len(days) else at_the_end
        first, found_on, last = days[[start, departure.found, end - 1]].tolist()
        yield Episode(first, found_on, last, float(_percent(size)), is_drift, ending, days, _percent(off))
        usable[start:end], earliest = False, end
        ratios[end:] -= departure.rest


def _percent(off: Any) -> Any:
    # A curve can run wild at a flow far from those that it was fitted to.
    return 100 * np.expm1(np.clip(off / 100, -10, 10))


def _onset(
    days: NDArray[Any],
    ratios: Floats,
    powers: Floats,
    tame: Floats,
    fitted: NDArray[Any],
    departure: Departure,
    earliest: int,
) -> tuple[int, Floats, bool]:
    """Fit the curve together with a step, and with a ramp, from every possible day. Return the best and its shape."""
    basis = np.linalg.qr(np.vstack([powers[fitted], tame])).Q[: len(fitted)]
    off = ratios[fitted] - basis @ (basis.T @ ratios[fitted])
    time = (days[fitted] - days[departure.start]).astype(float)
    columns = np.column_stack([off, np.ones(len(off)), time, basis])
    steps = _from_each_on(columns)
    ramps = _from_each_on(columns * time[:, None]) - steps * time[:, None]

    def gains(sums: Floats, squares: Floats, allowed: NDArray[np.bool_]) -> Floats:
        unexplained = np.maximum(squares - (sums[:, 3:] ** 2).sum(axis=1), 1e-6)
        return np.where(allowed & (sums[:, 0] * departure.sign > 0), sums[:, 0] ** 2 / unexplained, 0)

    possible = (fitted >= max(earliest, fitted[0] + 1)) & (fitted <= min(departure.found, departure.end - 1))
    of_steps = gains(steps, steps[:, 1], possible & (abs(fitted - departure.start) <= _STEP_WITHIN))
    of_ramps = gains(ramps, ramps[:, 2] - time * ramps[:, 1], possible)
    variance = max(off @ off - of_ramps.max(), 0) / len(off)
    if of_ramps.max() > of_steps.max() + _DRIFT_MARGIN * variance:
        start = int(fitted[of_ramps.argmax()])
        return start, np.maximum(days - days[start], 0).astype(float), True
    start = int(fitted[of_steps.argmax()]) if of_steps.any() else departure.start
    return start, (days >= days[start]).astype(float), False


def _from_each_on(columns: Floats) -> Floats:
    return np.cumsum(columns[::-1], axis=0)[::-1]
