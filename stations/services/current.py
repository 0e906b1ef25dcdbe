"""Today's DSO, set-up and GOS of a station, and the keeper of a meter: derived, and stored for the scope and lists."""

from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from stations.columns import TIMED
from stations.models import Change, Membership, Placement


def settle(stations: QuerySet, meters: QuerySet, today: date) -> None:
    """Bring these up to date: after a write, and when the day of a change or a placement comes."""
    timed = {f"current_{name}": Coalesce(changed_by(name, OuterRef("pk"), today), name) for name in TIMED}
    stations.update(**timed, current_gos=gos_on(today))
    stays = Placement.objects.filter(meter=OuterRef("pk")).values("station__current_dso")
    latest = stays.order_by(F("installed_on").desc(nulls_last=True), F("removed_on").desc(nulls_first=True))
    begun = latest.filter(Q(installed_on=None) | Q(installed_on__lte=today))
    meters.filter(~Exists(stays), was_spare=False).update(was_spare=True, stock=F("keeper"))
    meters.update(keeper=Coalesce(Subquery(begun[:1]), Subquery(latest[:1]), "stock"))


def changed_by(name: str, station: Any, day: Any) -> Subquery:
    """The value that the station's changes up to that day give to `name`; NULL if none does."""
    filled = Q(**{f"{name}__isnull": False}) if name in ("dso", "series") else ~Q(**{name: ""})
    return Subquery(Change.objects.filter(filled, station=station, since__lte=day).order_by("-since").values(name)[:1])


def gos_on(day: Any, station: str = "pk") -> Subquery:
    """For a query whose field `station` holds a station: its GOS on that day, or NULL."""
    covering = Membership._base_manager.filter(station=OuterRef(station), first__lte=day, last__gte=day)
    return Subquery(covering.values("gos")[:1])
