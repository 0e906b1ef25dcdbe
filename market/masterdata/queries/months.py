"""Reads a month's points and portfolios in the viewer's scope: as declared, or else carried over from earlier."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max, Min, Q

from common.gas_time import DAY, last_of_month
from market.masterdata.columns import PORTFOLIOS, PRODUCTION
from market.masterdata.models import Declaration, Portfolio, Switch
from market.masterdata.periods import Period, within
from market.masterdata.queries.parties import activity


@dataclass(frozen=True, slots=True)
class _Held:
    """A period from `first` up to and including `last`. `declared_for` is an earlier month if it is carried over."""

    first: date
    last: date
    declared_for: date
    dso_id: int
    gos_id: int
    shipper_id: int

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= self.last


@dataclass(frozen=True, slots=True)
class PortfolioPeriod(_Held):
    segment: str
    yearly_volume: Decimal  # kWh


@dataclass(frozen=True, slots=True)
class PointPeriod(_Held):
    """A period of one point. An EAN has at most one on any day. `access_point_id` is the DSO's own `AccessPoint`."""

    direction: str
    frequency: str
    access_point_id: int
    ean: str

    @property
    def is_production(self) -> bool:
        return self.direction == PRODUCTION


_COMMON = "first_day", "last_day", "month", "dso", "gos", "shipper"
_POINT = "direction", "frequency", "connection__access_point", "connection__access_point__ean"


def last_declared(month: date) -> dict[tuple[int, str, int | None], date]:
    """Return the latest month up to this one that has a message, by DSO, subject and GOS (None for all)."""
    rows = Declaration.objects.filter(month__lte=month).values_list("dso", "subject", "gos").annotate(Max("month"))
    return {(dso, subject, gos): latest for dso, subject, gos, latest in rows}


def _may_count(month: date, declared: set[date]) -> Q:
    return Q(month=month) | Q(month__in=declared, last_day__in=[last_of_month(each) for each in declared])


def portfolios_in(month: date) -> list[PortfolioPeriod]:
    """List the month's portfolios. One carries over only while its DSO is active on the GOS."""
    latest = {key: each for key, each in last_declared(month).items() if key[1] == PORTFOLIOS}
    rows = Portfolio.objects.filter(_may_count(month, set(latest.values()))).order_by("pk")
    days, active, found = Period.of_month(month), activity(), list[PortfolioPeriod]()
    for first, last, declared, dso, gos, *rest in rows.values_list(*_COMMON, "segment", "yearly_volume"):
        if declared == max(latest.get((dso, PORTFOLIOS, each), date.min) for each in (None, gos)):
            periods = [Period(first, last)] if declared == month else within(days, active.get((gos, dso), ()))
            found += (PortfolioPeriod(*period, declared, dso, gos, *rest) for period in periods)
    return found


def points_in(month: date) -> list[PointPeriod]:
    """List the month's points, without the days on which they are closed.

    A point carries over until any DSO's message names it again.
    """
    latest = {key[:2]: each for key, each in last_declared(month).items() if key[1] != PORTFOLIOS}
    rows = Switch.objects.filter(_may_count(month, set(latest.values()))).order_by("pk")
    days, active, found = Period.of_month(month), activity(), list[PointPeriod]()
    named_again = _named_after({each for each in latest.values() if each < month}, month)
    for first, last, declared, dso, gos, shipper, direction, frequency, point, ean, closed in rows.values_list(
        *_COMMON, *_POINT, "connection__closed_from"
    ):
        if declared != latest.get((dso, direction)):
            continue
        periods, ends = [Period(first, last)], [closed]
        if declared < month:
            periods, ends = active.get((gos, dso), []), [closed, named_again[declared].get(ean)]
        bounds = Period(days.first, min([days.last, *(end - DAY for end in ends if end)]))
        found += (
            PointPeriod(*period, declared, dso, gos, shipper, direction, frequency, point, ean)
            for period in within(bounds, periods)
        )
    return found


def _named_after(months: set[date], until: date) -> dict[date, dict[str, date]]:
    """Return, for each of these months and each EAN, the first later day for which any DSO has declared it."""
    later = Switch._base_manager.filter(month__lte=until).values_list("connection__access_point__ean")
    return {month: dict(later.filter(month__gt=month).annotate(Min("first_day"))) for month in months}
