"""Which days the loaded files hold of a point."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Count, Max, Min

from common.gas_time import Clock
from metering.models import DayValues, Total
from metering.models.points import CLOCKS


class Period(NamedTuple):
    first: date
    last: date
    days: int
    latest_file: int

    def with_totals(self, other: "Period") -> "Period":
        first, last = min(self.first, other.first), max(self.last, other.last)
        return Period(first, last, max(self.days, other.days), max(self.latest_file, other.latest_file))


def periods(**lookups: Any) -> dict[int, Period]:
    """By the point's id, of the values and period totals that the lookups select. Past the scope."""
    days = DayValues._base_manager.filter(delivery__published=True, **lookups).values_list("point")
    figures = days.annotate(Min("day"), Max("day"), Count("day", distinct=True), Max("delivery__file"))
    found = {point: Period(*period) for point, *period in figures}
    for point, period in _of_totals(lookups):
        found[point] = found.get(point, period).with_totals(period)
    return found


def _of_totals(lookups: dict[str, Any]) -> Iterator[tuple[int, Period]]:
    totals = Total._base_manager.filter(delivery__published=True, **lookups).values_list("point", "point__commodity")
    for point, commodity, start, end, file in totals.annotate(Min("start"), Max("end"), Max("delivery__file")):
        first, last = days_from(CLOCKS[commodity], start, end)
        yield point, Period(first, last, (last - first).days + 1, file)


def days_from(clock: Clock, start: datetime, end: datetime) -> tuple[date, date]:
    """The first and the last day of a period total."""
    first = clock.day_of(start)
    return first, max(first, clock.day_of(end - timedelta(seconds=1)))
