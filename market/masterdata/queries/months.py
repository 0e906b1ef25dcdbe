"""Reads a month's points and portfolios in the viewer's scope: as declared, or else carried over from earlier."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min, Q, QuerySet

from common.gas_time import DAY, last_of_month
from core.database import filter_in
from core.reuse import once_per_request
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
    row_id: int  # of the stored row, which can give several periods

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


_COMMON = "first_day", "last_day", "month", "dso", "gos", "shipper", "pk"
EAN = "connection__access_point__ean"
_POINT = "direction", "frequency", "connection__access_point", EAN


@once_per_request
def last_declared(month: date) -> dict[tuple[int, str, int | None], date]:
    """Return the latest month up to this one that has a message, by DSO, subject and GOS (None for all)."""
    rows = Declaration.objects.filter(month__lte=month).values_list("dso", "subject", "gos").annotate(Max("month"))
    return {(dso, subject, gos): latest for dso, subject, gos, latest in rows}


def _still_holding(declared: date, month: date) -> Q:
    """Match a month's rows that hold in this month. Of an earlier month, only those of its last day carry over."""
    return Q(month=declared) if declared == month else Q(month=declared, last_day=last_of_month(declared))


def stored_portfolios(month: date) -> QuerySet[Portfolio]:
    """Select the rows of the latest message for each DSO and GOS."""
    latest = {(dso, gos): each for (dso, subject, gos), each in last_declared(month).items() if subject == PORTFOLIOS}
    # The GOS with a later message of their own than the DSO's last one for all.
    apart: defaultdict[int, defaultdict[date, list[int]]] = defaultdict(lambda: defaultdict(list))
    for (dso, gos), declared in latest.items():
        if gos and declared > latest.get((dso, None), date.min):
            apart[dso][declared].append(gos)
    holding = Q(pk__in=())
    for dso in {dso for dso, _gos in latest}:
        for declared, goses in apart[dso].items():
            holding |= _still_holding(declared, month) & Q(dso=dso, gos__in=goses)
        if for_all := latest.get((dso, None)):
            others = ~Q(gos__in=[gos for goses in apart[dso].values() for gos in goses]) if apart[dso] else Q()
            holding |= _still_holding(for_all, month) & Q(dso=dso) & others
    return Portfolio.objects.filter(holding, month__in=set(latest.values()))


def portfolios_in(month: date, **lookups: Any) -> list[PortfolioPeriod]:
    return portfolio_periods(month, stored_portfolios(month).filter(**lookups).order_by("pk"))


def portfolio_periods(month: date, stored: QuerySet[Portfolio]) -> list[PortfolioPeriod]:
    """List the periods of some `stored_portfolios`. One carries over only while its DSO is active on the GOS."""
    rows = list(stored.values_list(*_COMMON, "segment", "yearly_volume"))
    days, active, found = Period.of_month(month), _activity_for(month, rows), list[PortfolioPeriod]()
    for first, last, declared, dso, gos, *rest in rows:
        periods = [Period(first, last)] if declared == month else within(days, active.get((gos, dso), ()))
        found += (PortfolioPeriod(*period, declared, dso, gos, *rest) for period in periods)
    return found


def stored_switches(month: date) -> QuerySet[Switch]:
    """Select the rows of the latest message for each DSO and direction."""
    holding = Q(pk__in=())
    for (dso, subject, _gos), declared in last_declared(month).items():
        if subject != PORTFOLIOS:
            holding |= _still_holding(declared, month) & Q(dso=dso, direction=subject)
    # The months are named again, so that a DSO's own query uses the index too.
    return Switch.objects.filter(holding, month__in=set(last_declared(month).values()))


def points_in(month: date, **lookups: Any) -> list[PointPeriod]:
    return point_periods(month, stored_switches(month).filter(**lookups).order_by("pk"))


def point_periods(month: date, stored: QuerySet[Switch]) -> list[PointPeriod]:
    """List the periods of some `stored_switches`, without the days on which their points are closed.

    A point carries over until any DSO's message names it again.
    """
    rows = list(stored.values_list(*_COMMON, *_POINT, "connection__closed_from"))
    days, active, found = Period.of_month(month), _activity_for(month, rows), list[PointPeriod]()
    carried = defaultdict(set)
    for _first, _last, declared, *_rest, ean, _closed in rows:
        if declared < month:
            carried[declared].add(ean)
    named_again = {declared: _named_after(declared, month, eans) for declared, eans in carried.items()}
    for first, last, declared, dso, gos, *rest, closed in rows:
        ean = rest[-1]
        periods, ends = [Period(first, last)], [closed]
        if declared < month:
            periods, ends = active.get((gos, dso), []), [closed, named_again[declared].get(ean)]
        bounds = Period(days.first, min([days.last, *(end - DAY for end in ends if end)]))
        found += (PointPeriod(*period, declared, dso, gos, *rest) for period in within(bounds, periods))
    return found


def _activity_for(month: date, rows: list[Any]) -> dict[tuple[int, int], list[Period]]:
    """Return the active periods that the rows which carry over need."""
    goses = {gos for _first, _last, declared, _dso, gos, *_rest in rows if declared < month}
    return activity(gos__in=goses) if goses else {}


def _named_after(declared: date, until: date, eans: Iterable[str]) -> dict[str, date]:
    """Return, for each of these EANs, the first day of a later month for which any DSO has declared it."""
    later = Switch._base_manager.filter(month__gt=declared, month__lte=until).values_list(EAN)
    return dict(filter_in(later.annotate(Min("first_day")), EAN, eans))
