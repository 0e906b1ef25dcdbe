"""Reads where and when DSOs are active and shippers are valid. It ignores the scope, so filter what you show."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, Q

from common.gas_time import DAY
from market.masterdata.models import Activity, Validity
from market.masterdata.periods import Period, within
from market.processes import Edition
from stations.models import Membership

ALWAYS = Period.of(None, None)


def by_register(**lookups: Any) -> dict[tuple[int, int], list[Period]]:
    """Return, by GOS and DSO, the periods in which that DSO has an open station in that GOS.

    The `lookups` may narrow `gos` and `dso`.
    """
    found = defaultdict(list)
    for gos, dso, period in _stations(lookups):
        found[gos, dso].append(period)
    return {key: within(ALWAYS, periods) for key, periods in found.items()}


def _stations(lookups: dict[str, Any]) -> Iterator[tuple[int, int, Period]]:
    members = Membership._base_manager.filter(**lookups).values_list(
        "gos", "dso", "first", "last", "station__closed_on"
    )
    for gos, dso, first, last, closed_on in members.distinct():
        if period := Period(first, last).shared_with(Period(first, closed_on - DAY) if closed_on else ALWAYS):
            yield gos, dso, period


def activity(**lookups: Any) -> dict[tuple[int, int], list[Period]]:
    """Return, by GOS and DSO, the active periods from the register and from the TSO's entries."""
    found = by_register(**lookups)
    for gos, dso, first, last in Activity._base_manager.filter(**lookups).values_list(
        "gos", "dso", "first_day", "last_day"
    ):
        found[gos, dso] = within(ALWAYS, [*found.get((gos, dso), ()), Period.of(first, last)])
    return found


def ever_active(dso_id: int) -> Q:
    """Match the GOS on which a DSO has any active period."""
    while_open = Q(station__closed_on=None) | Q(station__closed_on__gt=F("first"))
    by_station, by_entry = Membership._base_manager.filter(while_open), Activity._base_manager.all()
    return Q(Exists(by_station.filter(gos=OuterRef("pk"), dso=dso_id))) | Q(
        pk__in=by_entry.filter(dso=dso_id).values("gos")
    )


def has_station_throughout(days: Period) -> Exists:
    """Match the rows whose `dso` has one open station on their `gos` on all these days."""
    return Exists(
        Membership._base_manager.filter(
            Q(station__closed_on=None) | Q(station__closed_on__gt=days.last),
            gos=OuterRef("gos"),
            dso=OuterRef("dso"),
            first__lte=days.first,
            last__gte=days.last,
        )
    )


def active_dsos(month: date) -> dict[int, set[int]]:
    """Return, by GOS, the DSOs that are active on it for at least one day of the month."""
    found, days = defaultdict(set), Period.of_month(month)
    for (gos, dso), periods in activity().items():
        if within(days, periods):
            found[gos].add(dso)
    return dict(found)


def validity(edition: Edition) -> dict[tuple[int | None, int], list[Period]]:
    """Return, by GOS and shipper, the periods in which the shipper is both valid and an active market party.

    A GOS of None stands for every GOS, as it always does in MIG 6.
    """
    found: defaultdict[tuple[int | None, int], list[Period]] = defaultdict(list)
    per_gos = edition == Edition.MIA21
    for gos, shipper, *days in Validity._base_manager.values_list(
        "gos", "shipper", "first_day", "last_day", "shipper__active_from", "shipper__active_until"
    ):
        found[gos if per_gos else None, shipper] += within(Period.of(*days[2:]), [Period.of(*days[:2])])
    return dict(found)


class Lapses:
    """The days on which shippers are not valid. A validity can end after a message has named its shipper."""

    def __init__(self, edition: Edition) -> None:
        self._validity = validity(edition)

    def of(self, shipper_id: int, gos_id: int, days: Period) -> list[Period]:
        return days.without(each for gos in (None, gos_id) for each in self._validity.get((gos, shipper_id), ()))
