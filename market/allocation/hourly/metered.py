"""The hourly values of a GOS's points, with replacement values where they are missing."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.gas_time import last_of_month, month_of
from formats.readings import MISSING, MOST_PLACES
from market.calculations.exact import ENERGY_PLACES
from market.calculations.replacement import days_before, fill_gaps
from market.masterdata.queries import PointPeriod, hourly_energy, points_in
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
        history.read(month, lambda point: point.gos_id == gos_id)
    asked = [each for own in history.days.values() for day, each in own.items() if day in days]
    gaps = history.trace({(each.point.ean, each.day) for each in asked if each.missing.any()})
    filled = {ean: fill_gaps(history.with_gaps(ean)) for ean in {ean for ean, _day in gaps}}
    for each in asked:
        has_gaps = (each.point.ean, each.day) in gaps
        yield each._replace(energy=np.array(filled[each.point.ean][each.day], np.int64)) if has_gaps else each


class _History:
    def __init__(self) -> None:
        self.days: dict[str, dict[date, PointDay]] = defaultdict(dict)
        self._points: dict[date, list[PointPeriod]] = {}

    def read(self, month: date, wanted: Callable[[PointPeriod], bool]) -> None:
        """Load the month's wanted periods that have not been loaded yet."""
        if month not in self._points:
            self._points[month] = points_in(month)
        if not (points := [each for each in self._points[month] if wanted(each)]):
            return
        self._points[month] = [each for each in self._points[month] if not wanted(each)]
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
        found = set(gaps)
        while gaps:
            earlier = {(ean, each) for ean, day in gaps for each in days_before(day)} - found
            eans = {ean for ean, _day in gaps}
            for month in {month_of(day) for _ean, day in earlier}:
                self.read(month, lambda point, eans=eans: point.ean in eans)  # type: ignore[misc]
            gaps = {(ean, day) for ean, day in earlier if day in self.days[ean] and self.days[ean][day].missing.any()}
            found |= gaps
        return found

    def with_gaps(self, ean: str) -> dict[date, list[int | None]]:
        return {day: np.where(each.missing, None, each.energy).tolist() for day, each in self.days[ean].items()}  # type: ignore[call-overload]
