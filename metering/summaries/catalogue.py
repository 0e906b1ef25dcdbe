"""Deriving which stations, nodes, lines, access points and waiting points have data, and of which days.

It runs unscoped.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.db.models import OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from core.database import advisory_lock, chunks, filter_in
from core.edits import Edit
from core.scope import Viewer
from core.ui.rows import Row
from metering.data.periods import day_with_values
from metering.data.subjects import SubjectKind
from metering.models import AccessPoint, CatalogueEntry, Point, Total
from metering.models.points import CLOCKS, METERING_LOCK, UNLINKED
from metering.queries.periods import days_from
from metering.review.changes import Changes
from stations.models import Station

_KEY = "kind", "station_id", "node", "line_id", "access_point_id", "point_id"


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    points, stations, access_points = set[int](), set[int](), set[int]()
    for edit in edits:
        match edit.instance:
            case Point() as point:
                points.add(point.pk)
                for name, ids in (("station", stations), ("access_point", access_points)):
                    ids.update([edit.old[name].pk] if edit.old.get(name) else [])
            case Station() as station if "node" in edit.old and edit.new:
                stations.add(station.pk)
            case AccessPoint() as access_point if "dso" in edit.old and edit.new:
                access_points.add(access_point.pk)
    if points or stations or access_points:
        advisory_lock(METERING_LOCK)
        rewrite(points, stations, access_points)


def rewrite(points: Iterable[int], stations: Iterable[int] = (), access_points: Iterable[int] = ()) -> None:
    """Rewrite the entries of these points and of what they are linked to, and of these stations and access points."""
    points, linked = set(points), {"station": set(stations), "access_point": set(access_points)}
    for link in filter_in(Point.objects.values(*linked), "pk", points):
        for name, ids in linked.items():
            ids.update([link[name]] if link[name] else [])
    for some in chunks(points):
        _changes(Q(UNLINKED, pk__in=some), Q(UNLINKED, point__in=some)).write()
    for name, ids in linked.items():
        for some in chunks(ids):
            of_those = Q(**{f"{name}__in": some})
            _changes(of_those, of_those).write()


def all_changes() -> Changes:
    return _changes(Q(), Q())


def _changes(of_points: Q, of_entries: Q) -> Changes:
    return Changes.between(CatalogueEntry, CatalogueEntry.objects.filter(of_entries).values(), _fresh(of_points), _KEY)


def _fresh(of_points: Q) -> Iterable[Row]:
    points = _points(of_points)
    # As in `metering.station_values`, a line is on the node that its latest point names, or else on its station's.
    nodes = {point["line"]: point["node"] for point in points if point["line"] and point["node"]}
    entries: dict[tuple[Any, ...], Row] = {}
    for point in points:
        if not (days := _days(point)):
            continue
        shared = {"station_id": point["station"], "node": "", "line_id": None, "access_point_id": point["access_point"]}
        shared |= {
            "point_id": point["pk"],
            "commodity": point["commodity"],
            "first_day": date.max,
            "last_day": date.min,
        }
        shared["dso_id"] = None if point["station"] else point["dso"]
        for kind, key, own in _subjects(point, nodes):
            entry = entries.setdefault((kind, key), shared | own | {"kind": kind.value})
            entry["first_day"], entry["last_day"] = min(entry["first_day"], *days), max(entry["last_day"], *days)
    return entries.values()


def _points(of_points: Q) -> list[Any]:
    totals = Total.objects.filter(point=OuterRef("pk"), delivery__published=True)
    points = Point.objects.filter(of_points).order_by("pk")
    return list(
        points.values(
            *("pk", "commodity", "station", "station__node", "line", "node", "access_point"),
            dso=Coalesce("access_point__dso", "sender"),
            first=day_with_values(None, "day"),
            last=day_with_values(None, "-day"),
            totals_start=Subquery(totals.order_by("start").values("start")[:1]),
            totals_end=Subquery(totals.order_by("-end").values("end")[:1]),
        )
    )


def _days(point: Row) -> list[date]:
    days = [point["first"], point["last"]] if point["first"] else []
    if point["totals_start"] and not point["station"]:
        days += days_from(CLOCKS[point["commodity"]], point["totals_start"], point["totals_end"])
    return days


def _subjects(point: Row, nodes: dict[int, str]) -> Iterator[tuple[SubjectKind, Any, Row]]:
    """Yield each subject that a point counts in: its kind, its key, and the fields that only this kind has."""
    station, line = point["station"], point["line"]
    if point["access_point"]:
        yield SubjectKind.ACCESS_POINT, point["access_point"], {}
    elif not station:
        yield SubjectKind.POINT, point["pk"], {}
    else:
        yield SubjectKind.STATION, station, {}
        if line:
            yield SubjectKind.LINE, (station, line), {"line_id": line}
        if node := nodes.get(line, point["station__node"]) if line else point["node"]:
            yield SubjectKind.NODE, (station, node), {"node": node}
