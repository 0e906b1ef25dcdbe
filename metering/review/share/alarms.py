"""Walking through a pair's days, to find when its ratio left the baseline and when it came back.

An alarm uses no later days than its own, so it stays when more arrive.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from metering.review.share.curve import BASELINE_DAYS, LEARNING_DAYS, Expectation, Floats, expect, without_outliers

SMALLEST_CHANGE = 0.5
# The short window finds a change soon, and the long one finds it in more noise.
_WINDOWS = 14, 25
# An outlier is known by the two days after it.
_WAIT = 2
FEWEST_DAYS = LEARNING_DAYS + _WINDOWS[0] + _WAIT
# How many standard errors a window must be off: by the baseline's noise, and by its own scatter.
_SURE, _STEADY = 4.75, 4.0
# Lines whose ratio scatters more than this from day to day do not run in parallel.
_MOST_NOISE = 2.0
_LOOK_BACK, _SHORTEST = 60, 5


@dataclass(frozen=True, slots=True)
class Departure:
    """The days from `start` up to `end` on which the ratio was off. All are positions among the days given."""

    start: int
    found: int
    end: int
    sign: int
    moved_on: bool = False  # it changed again without coming back
    rest: float = 0  # what was left when it came back, which is usual from then on


class _Alarm(NamedTuple):
    start: int
    last: int
    shift: float
    error: float


def departures(ratios: Floats, powers: Floats) -> Iterator[Departure]:
    """Each change is taken out of the days after it, so the next one, or the way back, shows as a change too."""
    levelled, expected = ratios.copy(), expect(ratios, powers)
    current: Departure | None = None
    alarm: _Alarm | None = None
    level = 0.0
    while alarm := _next_alarm(levelled - expected.ratio, expected, alarm):
        level += alarm.shift
        levelled[alarm.start :] -= alarm.shift
        is_off = abs(level) >= max(SMALLEST_CHANGE, _STEADY * alarm.error)
        begun = Departure(alarm.start, alarm.last + _WAIT, len(ratios), 1 if level > 0 else -1)
        if current is None:
            current = begun
        elif is_off and begun.sign == current.sign:
            current = replace(current, moved_on=True)
        elif is_off:
            yield replace(current, end=alarm.start)
            current = begun
        else:
            rest = level if abs(level) > 3 * alarm.error else 0
            yield replace(current, end=alarm.start, rest=rest)
            levelled[alarm.start :] += level - rest
            current, level = None, 0
        if alarm.start < BASELINE_DAYS:
            expected = expect(levelled, powers)
    if current:
        yield current


def _next_alarm(off: Floats, expected: Expectation, previous: _Alarm | None) -> _Alarm | None:
    first = previous.start + _SHORTEST if previous else LEARNING_DAYS
    off = without_outliers(off, expected.noise)[:-_WAIT]
    sums = np.zeros((3, len(off) + 1))
    np.cumsum([off, off * off, expected.doubt[:-_WAIT]], axis=1, out=sums[:, 1:])
    alarms = []
    for window in _WINDOWS:
        since = max(first + window - 1, previous.last + 1 if previous else 0)
        if since >= len(off):
            continue
        mean, square, doubt = (sums[:, since + 1 :] - sums[:, since + 1 - window : -window]) / window
        error = np.sqrt(expected.slow_noise[since:-_WAIT] ** 2 / window + doubt**2)
        is_large = abs(mean) >= np.maximum(SMALLEST_CHANGE, _SURE * error)
        is_steady = mean**2 * (window - 1) >= _STEADY**2 * (square - mean**2)
        if len(hits := np.flatnonzero(is_large & is_steady & (expected.noise[since:-_WAIT] <= _MOST_NOISE))):
            alarms.append((since + int(hits[0]), window, float(error[hits[0]])))
    if not alarms:
        return None
    last, window, its_error = min(alarms)
    starts = np.arange(max(first, last - _LOOK_BACK), last + 2 - _SHORTEST)
    start = int(starts[np.argmax((sums[0, last + 1] - sums[0, starts]) ** 2 / (last + 1 - starts))])
    return _Alarm(start, last, float(off[max(start, last + 1 - window) : last + 1].mean()), its_error)
