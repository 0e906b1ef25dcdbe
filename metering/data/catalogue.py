"""The list of every subject that has data, with its first and last day."""

from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

from django.db import models

from common.messages import say
from common.text import fold
from core.database import filter_in, snapshot
from core.ui.rows import Row, text
from core.ui.selection import Filter
from formats.readings import PointName
from metering.data.periods import day_with_values
from metering.data.subjects import KIND_NAMES, OpenStation, SubjectKind, station_fields
from metering.models import DayValues, Point, Total
from metering.models.points import CLOCKS
from metering.queries.periods import days_from
from stations.models import Gos, Station

KIND_FILTER = Filter("kind", say("Kind"), choices={kind.value: name for kind, name in KIND_NAMES.items()})
_LOADED = {"point": models.OuterRef("pk"), "delivery__published": True}


class _Entry(NamedTuple):
    key: int | str
    name: str
    gos: str
    points: list[int]


class Catalogue:
    """The subjects as a lazy sequence for a paginator, by kind and name. Only the rows asked for are built."""

    def __init__(self, points: list[Any], stations: list[Any], members: list[Any]) -> None:
        self._stations = {row[0]: OpenStation(*row[:-1]) for row in stations}
        self._gos_names = {gos: name for gos, name, _station in members}
        goses = defaultdict(set)
        for gos, _name, station in members:
            goses[station].add(gos)
        self._subjects = _points_by_subject(points, {row[0]: (goses[row[0]], row[-1]) for row in stations})

    def __len__(self) -> int:
        return sum(map(len, self._subjects.values()))

    def __getitem__(self, part: slice) -> list[Row]:
        start, stop, _step = part.indices(len(self))
        wanted: list[tuple[SubjectKind, _Entry]] = []
        for kind, subjects in self._subjects.items():
            if start < len(subjects) and stop > 0:
                entries = sorted(self._entries(kind), key=lambda entry: entry.name.casefold())
                wanted += [(kind, entry) for entry in entries[max(start, 0) : stop]]
            start, stop = start - len(subjects), stop - len(subjects)
        held = {pk: _held(*rest) for pk, *rest in _extents({pk for _kind, entry in wanted for pk in entry.points})}
        return [
            {"kind": kind, "key": str(key), "name": name, "gos": gos, "search_text": fold(f"{name} {gos}")}
            | {"commodity": held[points[0]][0], "first_day": min(days), "last_day": max(days)}
            for kind, (key, name, gos, points) in wanted
            if (days := [day for pk in points for day in held[pk][1]])
        ]

    def _entries(self, kind: SubjectKind) -> list[_Entry]:
        subjects, stations = self._subjects[kind], self._stations
        if kind is SubjectKind.GOS:
            return [_Entry(gos, self._gos_names[gos], "", points) for gos, points in subjects.items()]

        def at(pk: int, key: int | str, points: list[int], *part: str) -> _Entry:
            return _Entry(key, " · ".join((stations[pk].title, *part)), stations[pk].gos_name or "", points)

        if kind is SubjectKind.STATION:
            return [at(pk, stations[pk].code, points) for pk, points in subjects.items()]
        if kind is SubjectKind.NODE:
            return [at(pk, points[0], points, node) for (pk, node), points in subjects.items()]
        names = Point._base_manager.values_list("pk", *_NAMES[kind])
        named = {pk: rest for pk, *rest in filter_in(names, "pk", {points[0] for points in subjects.values()})}
        if kind is SubjectKind.LINE:
            return [at(pk, line, points, *named[points[0]]) for (pk, line), points in subjects.items()]
        if kind is SubjectKind.POINT:
            named = {pk: [str(PointName(*name)), description] for pk, (*name, description) in named.items()}
        return [_Entry(key, " ".join(named[points[0]]).strip(), "", points) for key, points in subjects.items()]


def catalogue() -> Catalogue:
    with snapshot():
        points = list(_points())
        members = list(Gos.objects.values_list("pk", "name", "memberships__station"))
        return Catalogue(points, _stations({point[1] for point in points if point[1]}), members)


def _points_by_subject(points: list[Any], stations: dict[int, Any]) -> dict[SubjectKind, dict[Any, list[int]]]:
    """Group the points' ids by kind and subject. `stations` gives each station's node and every GOS that it has fed."""
    # As in `metering.station_values`, a line is on the node that its latest point names, or else on its station's.
    nodes = {line: node for _pk, _station, line, node, *_rest in points if line and node}
    by_kind: dict[SubjectKind, dict[Any, list[int]]] = {kind: defaultdict(list) for kind in SubjectKind}
    of_gos, of_station, of_node, of_line = (
        by_kind[kind] for kind in (SubjectKind.GOS, SubjectKind.STATION, SubjectKind.NODE, SubjectKind.LINE)
    )
    for pk, station, line, own_node, access_point, has_data in points:
        if not has_data:
            continue
        if not station:
            by_kind[SubjectKind.ACCESS_POINT if access_point else SubjectKind.POINT][access_point or pk].append(pk)
            continue
        goses, stations_node = stations[station]
        of_station[station].append(pk)
        for gos in goses:
            of_gos[gos].append(pk)
        if line:
            of_line[station, line].append(pk)
        if node := (nodes.get(line) or stations_node) if line else own_node:
            of_node[station, node].append(pk)
    return by_kind


def _held(commodity: str, station: int | None, first: date | None, last: date, *totals: Any) -> tuple[str, list[date]]:
    days = [first, last] if first else []
    if totals[0] and not station:
        days += days_from(CLOCKS[commodity], *totals)
    return commodity, days


def _points() -> models.QuerySet:
    """Return the points in the viewer's scope. The other queries here are unscoped, and ask only about these."""
    values, totals = (models.Exists(model._base_manager.filter(**_LOADED)) for model in (DayValues, Total))
    has_data = models.Case(models.When(values | (models.Q(station=None) & totals), then=1))
    return Point.objects.order_by("pk").values_list("pk", "station", "line", "node", "access_point", has_data)


def _stations(ids: set[int]) -> list[Any]:
    return filter_in(Station._base_manager.values_list(*station_fields(), "node"), "pk", ids)


def _extents(ids: set[int]) -> list[Any]:
    totals = Total._base_manager.filter(**_LOADED)
    extents = Point._base_manager.values_list(
        *("pk", "commodity", "station", day_with_values(None, "day"), day_with_values(None, "-day")),
        models.Subquery(totals.order_by("start").values("start")[:1]),
        models.Subquery(totals.order_by("-end").values("end")[:1]),
    )
    return filter_in(extents, "pk", ids)


_NAMES: dict[SubjectKind, list[Any]] = {
    SubjectKind.LINE: [text("line__name")],
    SubjectKind.ACCESS_POINT: [text("access_point__ean"), text("access_point__name")],
    SubjectKind.POINT: ["ean", "station_name", "node_name", "line_name", "description"],
}
