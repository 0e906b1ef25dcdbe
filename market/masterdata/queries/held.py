"""A month's portfolios and switches as rows for a paginator. Only the rows that are asked for are worked out."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from core.database import filter_in
from core.parties.models import Party
from core.ui.rows import Row
from formats.tables.months import iso_month
from market import switches
from market.masterdata.models import Connection, Switch
from market.masterdata.periods import Period
from market.masterdata.queries import months
from market.masterdata.queries.months import EAN, PointPeriod, PortfolioPeriod
from market.masterdata.queries.parties import Lapses, has_station_throughout
from market.models import Participant
from metering.models import AccessPoint
from stations.models import Gos

_MOST_LEFT_OUT = 5_000


@dataclass(frozen=True)
class HeldRows:
    """The periods of the `stored` rows, in their order. Each row gives exactly one, unless it matches `doubtful`."""

    stored: QuerySet
    doubtful: Q
    periods: Callable[[QuerySet], Sequence[Any]]
    named: Callable[[Sequence[Any]], list[Row]]

    @cached_property
    def _one_each(self) -> QuerySet | None:
        """The stored rows that give a period, or None if the database cannot page them because one gives several."""
        ids = list(self.stored.filter(self.doubtful).order_by().values_list("pk", flat=True))
        if len(ids) > _MOST_LEFT_OUT:
            return None
        counts = Counter(each.row_id for each in self.periods(self.stored.filter(pk__in=ids))) if ids else Counter()
        if any(count > 1 for count in counts.values()):
            return None
        return self.stored.exclude(pk__in=set(ids) - counts.keys()) if ids else self.stored

    @cached_property
    def _everything(self) -> Sequence[Any]:
        return self.periods(self.stored)

    @cached_property
    def _length(self) -> int:
        return len(self._everything) if self._one_each is None else self._one_each.count()

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> list[Row]:
        if part.stop is None or self._one_each is None:
            return self.named(self._everything[part])
        return self.named(self.periods(self._one_each[part]))


def portfolio_rows(month: date) -> HeldRows:
    stored = months.stored_portfolios(month).order_by(
        "gos__name", "dso__code", "shipper__name", "segment", "first_day", "pk"
    )
    doubtful = Q(~has_station_throughout(Period.of_month(month)), month__lt=month)
    return HeldRows(stored, doubtful, partial(months.portfolio_periods, month), partial(_named_portfolios, month))


def switch_rows(month: date) -> HeldRows:
    days = Period.of_month(month)
    of_any_dso = Connection._base_manager.filter(access_point__ean=OuterRef(OuterRef(EAN)))
    named_again = Switch._base_manager.filter(connection__in=of_any_dso, month__gt=OuterRef("month"), month__lte=month)
    may_not_carry_over = Q(month__lt=month) & (~has_station_throughout(days) | Exists(named_again))
    return HeldRows(
        months.stored_switches(month).order_by(EAN, "first_day", "pk"),
        may_not_carry_over | Q(connection__closed_from__lte=days.last),
        partial(months.point_periods, month),
        partial(_named_points, month),
    )


def _named_portfolios(month: date, held: Sequence[PortfolioPeriod]) -> list[Row]:
    return [
        row | {"segment": each.segment, "yearly_volume": each.yearly_volume}
        for each, row in zip(held, _named(month, held), strict=True)
    ]


def _named_points(month: date, held: Sequence[PointPeriod]) -> list[Row]:
    ids = {each.access_point_id for each in held}
    names = dict(filter_in(AccessPoint.objects.values_list("pk", "name"), "pk", ids))
    return [
        row
        | {"access_point": each.access_point_id, "ean": each.ean, "name": names[each.access_point_id]}
        | {"direction": each.direction, "frequency": each.frequency}
        for each, row in zip(held, _named(month, held), strict=True)
    ]


def _named(month: date, held: Sequence[PointPeriod | PortfolioPeriod]) -> list[Row]:
    dsos, lapses = dict(Party.objects.values_list("pk", "code")), Lapses(switches.edition())
    shippers = {pk: names for pk, *names in Participant.objects.values_list("pk", "gln", "name")}
    named_goses = filter_in(Gos._base_manager.values_list("pk", "ean", "name"), "pk", {each.gos_id for each in held})
    goses = {pk: names for pk, *names in named_goses}

    def row(each: PointPeriod | PortfolioPeriod) -> Row:
        (gos, gos_name), (shipper, shipper_name) = goses[each.gos_id], shippers[each.shipper_id]
        gaps = lapses.of(each.shipper_id, each.gos_id, Period(each.first, each.last))
        return {
            "month": iso_month(month),
            "dso": dsos[each.dso_id],
            "gos": gos,
            "gos_name": gos_name,
            "shipper": shipper,
            "shipper_name": shipper_name,
            "first_day": each.first,
            "last_day": each.last,
            "carried_from": "" if each.declared_for == month else iso_month(each.declared_for),
            "shipper_invalid_from": gaps[0].first if gaps else None,
        }

    return list(map(row, held))
