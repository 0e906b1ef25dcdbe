"""Each station's GOS over time: derived from its changes, and stored because the scope and the sums read it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

from django.db.models import Q, QuerySet

from common.dates import today
from parties.database import chunks, snapshot
from parties.edits import Edit
from parties.scope import Viewer, unscoped
from stations.models import Change, Membership, Station
from stations.services.current import gos_on

ABOUT_GOS = Q(gos__isnull=False) | Q(leaves_gos=True)
_DATED_BY = {"gos", "leaves_gos", "since"}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    stations = {
        getattr(edit.instance, "station_id", edit.instance.pk)
        for edit in edits
        if isinstance(edit.instance, Station | Change) and not _DATED_BY.isdisjoint(edit.new or edit.old)
    }
    for ids in chunks(stations):
        Membership.objects.filter(station__in=ids).delete()
        Membership.objects.bulk_create(
            Membership(station_id=station, gos_id=gos, first=first, last=last)
            for station, gos, first, last in _derived(Station.objects.filter(pk__in=ids))
        )


def differences() -> Iterator[str]:
    """Where what is stored does not follow from the stations and their changes."""
    with snapshot(), unscoped():
        stored = set(Membership.objects.values_list("station", "gos", "first", "last"))
        differing = {row[0] for row in stored ^ set(_derived(Station.objects.all()))}
        rows = list(Station.objects.order_by("code").values_list("pk", "code", "current_gos", gos_on(today())))
    for pk, code, kept, fresh in rows:
        if pk in differing or kept != fresh:
            yield f"The stored GOS of station {code} differs from what its changes give."


def _derived(stations: QuerySet[Station]) -> Iterator[tuple[int, int, date, date]]:
    changes = defaultdict(list)
    dated = Change.objects.filter(ABOUT_GOS, station__in=stations).order_by("since")
    for station, since, gos in dated.values_list("station", "since", "gos"):
        changes[station].append((since, gos))
    for station, at_first in stations.values_list("pk", "gos"):
        starts = [next(same) for _gos, same in groupby([(date.min, at_first), *changes[station]], lambda x: x[1])]
        ends = [*(since - timedelta(1) for since, _gos in starts[1:]), date.max]
        yield from ((station, gos, first, last) for (first, gos), last in zip(starts, ends, strict=True) if gos)
