"""The subjects of the data pages, such as a station or a line. One outside the viewer's scope is a 404."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from django.db import models
from django.http import Http404

from common.gas_time import GAS, Clock
from common.messages import Message, say
from common.text import tidy
from core.reuse import reuse
from core.scope import current_viewer
from core.ui.cells import url
from metering.models import AccessPoint, Point
from metering.models.points import CLOCKS, stations_open_to
from metering.station_values import SeriesKey, Topology, topology_of, topology_of_gos
from stations.models import Gos, Line, Station


class SubjectKind(StrEnum):
    GOS = "gos"
    STATION = "station"
    NODE = "node"
    LINE = "line"
    ACCESS_POINT = "access-point"
    POINT = "point"


KIND_NAMES = {
    SubjectKind.GOS: say("Aggregated station (GOS)"),
    SubjectKind.STATION: say("Station"),
    SubjectKind.NODE: say("Node"),
    SubjectKind.LINE: say("Line"),
    SubjectKind.ACCESS_POINT: say("Access point"),
    SubjectKind.POINT: say("Waiting to be linked"),
}


class OpenStation(NamedTuple):
    """A station whose hourly data the viewer may read. Another DSO's is shown by its number alone."""

    pk: int
    code: str
    name: str
    dso: int
    gos: int | None
    gos_name: str | None

    @property
    def is_own(self) -> bool:
        return current_viewer().acts_for(self.dso)

    @property
    def title(self) -> str:
        return f"{self.code} {self.name}".strip() if self.is_own else self.code


@dataclass(frozen=True)
class Subject:
    """What a data page is about.

    `names` are the cells that identify it in an export, by header. `series_of` maps each point's id to its row among
    the values.
    """

    kind: SubjectKind
    key: int | str
    title: Message
    names: dict[str, str]
    series_of: dict[int, int]
    clock: Clock = GAS
    topology: Topology | None = None
    stations: dict[int, OpenStation] = field(default_factory=dict)

    @property
    def is_sum(self) -> bool:
        return self.kind in (SubjectKind.GOS, SubjectKind.STATION, SubjectKind.NODE)

    @property
    def series_keys(self) -> list[SeriesKey]:
        return self.topology.series_keys if self.topology else []

    def url(self, page: str = "data") -> str:
        return url(f"{self.kind}-{page}", self.key)

    def line_name(self, series_key: SeriesKey) -> str:
        return self.topology.line_names[series_key.line] if self.topology and series_key.line else ""

    def label(self, series_key: SeriesKey) -> Message:
        if series_key.line:
            label = say("Line {line}", line=self.line_name(series_key))
        else:
            label = say("Total sent for node {node}", node=series_key.node) if series_key.node else say("Total as sent")
        if self.kind is SubjectKind.GOS:
            return say("{whole} · {part}", whole=self.stations[series_key.station].code, part=label)
        return label


def subject_or_404(kind: SubjectKind, key: int | str) -> Subject:
    """Find a subject: a station by its number, a node by the id of any of its points, and the others by their id."""
    text = str(key)
    if text != tidy(text) or not (
        kind is SubjectKind.STATION or (text.isascii() and text.isdigit() and len(text) < 10)
    ):
        raise Http404
    return _FINDERS[kind](text if kind is SubjectKind.STATION else int(text))


def _open_stations(**lookups: Any) -> models.QuerySet:
    return reuse(_all_open_stations).filter(**lookups)


def _all_open_stations() -> models.QuerySet:
    """Select the fields of an `OpenStation`.

    Its GOS is read through the scope, because another DSO's station may have moved to a GOS that the viewer must not
    learn of.
    """
    dso, gos = current_viewer().dso_id, Gos.objects.filter(pk=models.OuterRef("current_gos"))
    stations = Station.objects.all() if dso is None else stations_open_to(dso)
    of_gos = (models.Subquery(gos.values(name)) for name in ("pk", "name"))
    return stations.order_by("code").values_list("pk", "code", "name", "current_dso", *of_gos)


def _first(rows: Sequence[Any] | models.QuerySet) -> Any:
    if not rows:
        raise Http404
    return rows[0]


def _station_subject(
    kind: SubjectKind, key: int | str, title: Message, names: dict[str, str], topology: Topology, *of: OpenStation
) -> Subject:
    return Subject(kind, key, title, names, topology.series_of, GAS, topology, {station.pk: station for station in of})


def _gos(pk: int) -> Subject:
    gos = _first(Gos.objects.filter(pk=pk))
    topology = topology_of_gos(pk)
    stations = [OpenStation(*row) for row in _open_stations(pk__in=topology.member_days)]
    return _station_subject(
        SubjectKind.GOS, pk, say("GOS {name}", name=gos.name), {"GOS": gos.name}, topology, *stations
    )


def _station(code: str) -> Subject:
    station = OpenStation(*_first(_open_stations(code=code)))
    title = say("Station {station}", station=station.title)
    return _station_subject(SubjectKind.STATION, code, title, {"Station": code}, topology_of([station.pk]), station)


def _node(point: int) -> Subject:
    station = OpenStation(*_first(_open_stations(pk__in=Point.objects.filter(pk=point).values("station"))))
    topology = topology_of([station.pk])
    if not (node := topology.points[point].node):
        raise Http404
    title = say("Node {node} of {station}", node=node, station=station.title)
    names = {"Station": station.code, "Node": node}
    return _station_subject(
        SubjectKind.NODE, point, title, names, topology.only(lambda series_key: series_key.node == node), station
    )


def _line(pk: int) -> Subject:
    station = OpenStation(*_first(_open_stations(lines=pk)))
    topology = topology_of([station.pk]).only(lambda series_key: series_key.line == pk)
    name = topology.line_names.get(pk) or Line._base_manager.get(pk=pk).name
    title = say("Line {line} of {station}", line=name, station=station.title)
    return _station_subject(SubjectKind.LINE, pk, title, {"Station": station.code, "Line": name}, topology, station)


def _access_point(pk: int) -> Subject:
    access_point = _first(AccessPoint.objects.filter(pk=pk))
    points = dict.fromkeys(access_point.points.values_list("pk", flat=True), 0)
    title = say("Access point {name}", name=str(access_point))
    return Subject(
        SubjectKind.ACCESS_POINT, pk, title, {"EAN": access_point.ean}, points, CLOCKS[access_point.commodity]
    )


def _point(pk: int) -> Subject:
    point = _first(Point.objects.filter(pk=pk, station=None, access_point=None))
    given = {"EAN": point.ean, "Station": point.station_name, "Node": point.node_name, "Line": point.line_name}
    title = say("Metering point {name}", name=f"{point} {point.description}".strip())
    names = {header: name for header, name in given.items() if name}
    return Subject(SubjectKind.POINT, pk, title, names, {pk: 0}, CLOCKS[point.commodity])


_FINDERS: dict[SubjectKind, Callable[[Any], Subject]] = {
    SubjectKind.GOS: _gos,
    SubjectKind.STATION: _station,
    SubjectKind.NODE: _node,
    SubjectKind.LINE: _line,
    SubjectKind.ACCESS_POINT: _access_point,
    SubjectKind.POINT: _point,
}
