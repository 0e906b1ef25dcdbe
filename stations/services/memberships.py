"""Each station's GOS and DSO over time: derived from its changes, and stored because the scope and the sums read it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django.db.models import Q, QuerySet

from common.dates import today
from core.database import chunks, snapshot
from core.edits import Edit
from core.scope import Viewer, unscoped
from stations.models import Change, Membership, Station
from stations.queries import gos_on

_ABOUT_THESE = Q(gos__isnull=False) | Q(leaves_gos=True) | Q(dso__isnull=False)
_DATED_BY = {"gos", "leaves_gos", "dso", "since"}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    stations = {
        getattr(edit.instance, "station_id", edit.instance.pk)
        for edit in edits
        if isinstance(edit.instance, Station | Change) and not _DATED_BY.isdisjoint(edit.new or edit.old)
    }
    rewrite(stations)


def rewrite(stations: Iterable[int]) -> None:
    for ids in chunks(stations):
        Membership.objects.filter(station__in=ids).delete()
        Membership.objects.bulk_create(
            Membership(station_id=station, gos_id=gos, dso_id=dso, first=first, last=last)
            for station, gos, dso, first, last in _derived(Station.objects.filter(pk__in=ids))
        )


def differences() -> Iterator[str]:
    """Yield a line for each station whose stored GOS does not follow from the station and its changes."""
    with snapshot(), unscoped():
        stored = set(Membership.objects.values_list("station", "gos", "dso", "first", "last"))
        differing = {row[0] for row in stored ^ set(_derived(Station.objects.all()))}
        rows = list(Station.objects.order_by("code").values_list("pk", "code", "current_gos", gos_on(today())))
    for pk, code, kept, fresh in rows:
        if pk in differing or kept != fresh:
            yield f"The stored GOS of station {code} differs from what its changes give."


def _derived(stations: QuerySet[Station]) -> Iterator[tuple[int, int, int, date, date]]:
    changes: defaultdict[int, list[Any]] = defaultdict(list)
    dated = Change.objects.filter(_ABOUT_THESE, station__in=stations).order_by("since")
    for station, *change in dated.values_list("station", "since", "gos", "leaves_gos", "dso"):
        changes[station].append(change)
    for station, gos, dso in stations.values_list("pk", "gos", "dso"):
        states: list[tuple[date, int | None, int]] = [(date.min, gos, dso)]
        for since, joins, leaves, moves_to in changes[station]:
            _since, gos_before, dso_before = states[-1]
            states.append((since, None if leaves else joins or gos_before, moves_to or dso_before))
        starts = [next(same) for _state, same in groupby(states, lambda state: state[1:])]
        ends = [*(start[0] - timedelta(1) for start in starts[1:]), date.max]
        for (first, feeds, keeper), last in zip(starts, ends, strict=True):
            if feeds:
                yield station, feeds, keeper, first, last
