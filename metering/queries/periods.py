"""Which days the loaded files hold of a point."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Count, Max, Min, QuerySet

from common.gas_time import Clock
from core.database import chunks
from core.reuse import reuse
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
    """Return, by point id, the period of the values and totals that the lookups select. It is unscoped."""
    return _periods(reuse(_days).filter(**lookups), reuse(_totals).filter(**lookups))


def periods_of(points: set[int]) -> dict[int, Period]:
    return {point: period for ids in chunks(points) for point, period in periods(point__in=ids).items()}


def _days() -> QuerySet:
    days = DayValues._base_manager.filter(delivery__published=True).values_list("point")
    return days.annotate(Min("day"), Max("day"), Count("day", distinct=True), Max("delivery__file"))


def _totals() -> QuerySet:
    totals = Total._base_manager.filter(delivery__published=True).values_list("point", "point__commodity")
    return totals.annotate(Min("start"), Max("end"), Max("delivery__file"))


def _periods(days: Iterable[Any], totals: Iterable[Any]) -> dict[int, Period]:
    by_point = {point: Period(*period) for point, *period in days}
    for point, commodity, start, end, file in totals:
        first, last = days_from(CLOCKS[commodity], start, end)
        period = Period(first, last, (last - first).days + 1, file)
        by_point[point] = by_point.get(point, period).with_totals(period)
    return by_point


def days_from(clock: Clock, start: datetime, end: datetime) -> tuple[date, date]:
    """Return the first and the last day of a period total."""
    first = clock.day_of(start)
    return first, max(first, clock.day_of(end - timedelta(seconds=1)))
