"""Storing each station's current DSO, set-up and GOS, and each meter's keeper. The scope and the lists read them."""

from datetime import date

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce, ExtractYear

from stations.columns import TIMED
from stations.models import Placement
from stations.queries import changed_value, gos_on


def update_current(stations: QuerySet, meters: QuerySet, today: date) -> None:
    """Recalculate these rows' current values, after a write or when the day of a change or a placement comes."""
    timed = {f"current_{name}": Coalesce(changed_value(name, OuterRef("pk"), today), name) for name in TIMED}
    stations.update(**timed, current_gos=gos_on(today))
    placements = Placement.objects.filter(meter=OuterRef("pk")).values("station__current_dso")
    # The earliest day of a rough date can lie before the placement that it follows, but not in an earlier year.
    end = Case(When(removed_on__lt=F("installed_on"), then="installed_on"), default="removed_on")
    latest = placements.order_by(
        ExtractYear(end).desc(nulls_first=True),
        ExtractYear("installed_on").desc(nulls_last=True),
        end.desc(nulls_first=True),
        F("installed_on").desc(nulls_last=True),
    )
    begun = latest.filter(Q(installed_on=None) | Q(installed_on__lte=today))
    meters.filter(~Exists(placements), was_spare=False).update(was_spare=True, stock=F("keeper"))
    meters.update(keeper=Coalesce(Subquery(begun[:1]), Subquery(latest[:1]), "stock"))
