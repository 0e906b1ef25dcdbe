"""Arithmetic on periods of gas days."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from common.gas_time import DAY, last_of_month


class Period(NamedTuple):
    """A range of days that includes both ends. An open end is `date.min` or `date.max`."""

    first: date
    last: date

    @classmethod
    def of(cls, first: date | None, last: date | None) -> "Period":
        return cls(first or date.min, last or date.max)

    @classmethod
    def of_month(cls, month: date) -> "Period":
        return cls(month, last_of_month(month))

    def shared_with(self, other: "Period") -> "Period | None":
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Period(first, last) if first <= last else None

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        left, first = [], self.first
        for other in within(self, others):
            if first < other.first:
                left.append(Period(first, other.first - DAY))
            if other.last == self.last:
                return left
            first = other.last + DAY
        return [*left, Period(first, self.last)]


def within(bounds: Period, periods: Iterable[Period]) -> list[Period]:
    """Return the days of `periods` that lie in `bounds`, in order, and joined where they touch."""
    joined: list[Period] = []
    for each in sorted(filter(None, map(bounds.shared_with, periods))):
        if joined and (each.first - joined[-1].last).days <= 1:
            joined[-1] = Period(joined[-1].first, max(joined[-1].last, each.last))
        else:
            joined.append(each)
    return joined
