"""The hourly values of a GOS's points, with replacement values where they are missing."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.gas_time import last_of_month, month_of
from core.database import chunks
from formats.readings import MISSING, MOST_PLACES
from market.calculations.exact import ENERGY_PLACES
from market.calculations.replacement import days_before, fill_gaps
from market.masterdata.queries import PointPeriod, hourly_energy, points_in
from market.masterdata.queries.months import EAN
from metering.spans import Span

_HUNDREDTH = 10 ** (MOST_PLACES - ENERGY_PLACES)


class PointDay(NamedTuple):
    point: PointPeriod
    day: date
    energy: NDArray[np.int64]  # hundredths
    missing: NDArray[np.bool_]


def point_days(gos_id: int, days: Collection[date]) -> Iterator[PointDay]:
    """Yield the days of the points that the switches assign to the GOS, in the viewer's scope.

    A point's history follows its EAN, also to another DSO or GOS. It is read as far back as its gaps lead, so that a
    replacement value is the same whatever days are asked for.
    """
    history = _History()
    months = sorted({month_of(day) for day in days})
    for month in months:
        history.read(month, gos=gos_id)
    asked = [each for own in history.days.values() for day, each in own.items() if day in days]
    gaps = history.trace({(each.point.ean, each.day) for each in asked if each.missing.any()})
    filled = {ean: fill_gaps(history.with_gaps(ean, max(days))) for ean in {ean for ean, _day in gaps}}
    for each in asked:
        has_gaps = (each.point.ean, each.day) in gaps
        yield each._replace(energy=np.array(filled[each.point.ean][each.day], np.int64)) if has_gaps else each


class _History:
    def __init__(self) -> None:
        self.days: dict[str, dict[date, PointDay]] = defaultdict(dict)
        self._read: set[tuple[date, PointPeriod]] = set()

    def read(self, month: date, **lookups: Any) -> None:
        """Load those of the month's periods that match, and have not been loaded yet."""
        if not (points := [each for each in points_in(month, **lookups) if (month, each) not in self._read]):
            return
        self._read.update((month, each) for each in points)
        span = Span(month, last_of_month(month))
        millionths = hourly_energy(points, span)
        missing = millionths == MISSING
        known = np.where(missing, 0, millionths)
        energy = np.sign(known) * ((np.abs(known) + _HUNDREDTH // 2) // _HUNDREDTH)
        hours = [slice(start, start + length) for start, length in zip(span.day_starts, span.lengths, strict=True)]
        for row, point in enumerate(points):
            for day, own in zip(span.days, hours, strict=True):
                if point.holds_on(day):
                    self.days[point.ean][day] = PointDay(point, day, energy[row, own], missing[row, own])

    def trace(self, gaps: set[tuple[str, date]]) -> set[tuple[str, date]]:
        """Load the earlier days that these gaps are filled from, and so on for the gaps in those.

        Return all the gaps.
        """
        found, asked = set(gaps), set[tuple[str, date]]()
        while gaps:
            earlier = {(ean, each) for ean, day in gaps for each in days_before(day)} - found
            unread = {(ean, month_of(day)) for ean, day in earlier} - asked
            asked |= unread
            for month in {month for _ean, month in unread}:
                for eans in chunks(ean for ean, own in unread if own == month):
                    self.read(month, **{f"{EAN}__in": eans})
            gaps = {(ean, day) for ean, day in earlier if day in self.days[ean] and self.days[ean][day].missing.any()}
            found |= gaps
        return found

    def with_gaps(self, ean: str, until: date) -> dict[date, list[int | None]]:
        own = {day: each for day, each in self.days[ean].items() if day <= until}
        return {day: np.where(each.missing, None, each.energy).tolist() for day, each in own.items()}  # type: ignore[call-overload]
