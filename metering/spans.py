"""Consecutive days as one row of intervals."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS, Clock, days_between


@dataclass(frozen=True)
class Span:
    """The days from `first` up to and including `last`. Their intervals are counted from 0, in real time."""

    first: date
    last: date
    clock: Clock = GAS

    @cached_property
    def days(self) -> list[date]:
        return days_between(self.first, self.last)

    @property
    def day_count(self) -> int:
        return (self.last - self.first).days + 1

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        years = [_lengths(self.clock, year) for year in range(self.first.year, self.last.year + 1)]
        return np.concatenate(years)[self.first.timetuple().tm_yday - 1 :][: self.day_count]

    @cached_property
    def day_starts(self) -> NDArray[np.int64]:
        """The first interval of each day."""
        return np.cumsum(self.lengths) - self.lengths

    @cached_property
    def size(self) -> int:
        return self.index(self.clock.end(self.last))

    def index(self, moment: datetime) -> int:
        return (moment.astimezone(UTC) - self.clock.start(self.first)) // self.clock.interval

    def start_of(self, index: int) -> datetime:
        return self.clock.start(self.first) + index * self.clock.interval


@cache
def _lengths(clock: Clock, year: int) -> NDArray[np.int64]:
    return np.array([clock.length(day) for day in days_between(date(year, 1, 1), date(year, 12, 31))])
