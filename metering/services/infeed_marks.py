"""Marking each GOS whose infeed a write may change, in that write's transaction. The allocation handles the marks."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Max, Min

from core.database import chunks
from core.edits import Edit
from core.scope import Viewer
from metering.models import DayValues, InfeedMark, Point
from metering.queries.unlinked import candidate_goses
from stations.models import Change, Gos, Line, Membership, Placement, Station

# The fields that decide which values a GOS's sum takes, which it expects, and which waiting points are its own.
_READ: dict[Any, set[str]] = {
    Gos: {"ean"},
    Station: {"gos", "code", "ean", "node", "closed_on"},
    Change: {"gos", "leaves_gos", "since"},
    Line: {"ean"},
    Placement: {"station", "line", "installed_on", "removed_on"},
    Point: {"station", "line", "node", "access_point", "set_aside"},
}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Mark the GOS that an edit to the register, or to a point's link, affects."""
    goses, stations, points = set[int](), set[int | None](), []
    for edit in edits:
        row = edit.instance
        if _READ.get(type(row), set()).isdisjoint(edit.new or edit.old):
            continue
        if isinstance(row, Point):
            if row.sender_id is not None and not (row.station_id or edit.old.get("station")):
                continue
            points.append(row)
        for named in (row, *edit.old.values()):
            if isinstance(named, Gos):
                goses.add(named.pk)
            elif isinstance(named, Station):
                stations.add(named.pk)
        stations.add(getattr(row, "station_id", None))
    # A GOS that the same write has removed needs no mark.
    goses = {pk for ids in chunks(goses) for pk in Gos.objects.filter(pk__in=ids).values_list("pk", flat=True)}
    _mark(goses | _goses_of(stations - {None}, points), date.min, date.max)


def after_delivery(delivery: int) -> None:
    """Mark the GOS and the days that a file from the TSO has values for."""
    rows = DayValues._base_manager.filter(delivery=delivery)
    days = rows.aggregate(first=Min("day"), last=Max("day"))
    if days["first"]:
        points = Point._base_manager.filter(pk__in=rows.values("point"), access_point=None, set_aside=False)
        stations = set(points.exclude(station=None).values_list("station", flat=True))
        _mark(_goses_of(stations, list(points.filter(station=None))), **days)


def after_correction(station: int, first: date, last: date) -> None:
    members = Membership._base_manager.filter(station=station, first__lte=last, last__gte=first)
    _mark(set(members.values_list("gos", flat=True)), first, last)


def after_topology_change(stations: Collection[int]) -> None:
    _mark(_goses_of(stations, []), date.min, date.max)


def _goses_of(stations: Collection[Any], points: list[Point]) -> set[int]:
    members = (Membership._base_manager.filter(station__in=ids) for ids in chunks(stations))
    possible = {each.gos for candidates in candidate_goses(points).values() for each in candidates}
    return possible.union(*(some.values_list("gos", flat=True) for some in members))


def _mark(goses: set[int], first: date, last: date) -> None:
    InfeedMark._base_manager.bulk_create(InfeedMark(gos_id=gos, first=first, last=last) for gos in sorted(goses))
