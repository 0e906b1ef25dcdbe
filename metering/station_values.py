"""Reading the values of stations: those of each line, and their sum."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from django.db import models
from numpy.typing import NDArray

from core.reuse import reuse
from core.scope import current_viewer
from formats.readings import MISSING, Unit
from metering import values
from metering.models import Point
from metering.models.points import stations_open_to
from metering.nodes import name_key, node_meant, nodes_in
from metering.spans import Span
from metering.summing import Flow, Nodes, add, best_of, station_sum
from stations.models import Membership, Placement


class SeriesKey(NamedTuple):
    """Identifies one series of a station: a line, a node's total (no `line`), or the station's total (neither)."""

    station: int
    line: int | None
    node: str
    is_assumed: bool = False  # the files put this line at no node, or at more than one


@dataclass(frozen=True, slots=True)
class StationValues:
    """The values of some stations, with a row per series. A line with a meter has a row even if no file names it."""

    series_keys: list[SeriesKey]
    grid: values.Grid
    has_meter: NDArray[np.bool_]  # by day
    is_open: NDArray[np.bool_]  # by day: the station has not been closed
    nodes: dict[int, str]  # by station, as in the register

    def rows_of(self, station: int) -> list[int]:
        return [row for row, series_key in enumerate(self.series_keys) if series_key.station == station]

    def expected(self, row: int) -> NDArray[np.bool_]:
        """Mark the intervals in which a series should have a value: a meter is in service, or a file has that day."""
        days = self.has_meter[row] & self.is_open[row] | self.grid.reported[row]
        return np.repeat(days, self.grid.span.lengths)

    def flow(self, row: int, unit: Unit) -> Flow:
        if (layer := self.grid.layers.get(unit)) is None:
            return _nothing(self.grid.span.size, ~self.expected(row))
        return Flow(layer.values[row], layer.status[row], (layer.values[row] != MISSING) | ~self.expected(row))

    def added(self, rows: Sequence[int], unit: Unit) -> NDArray[np.int64]:
        """Return how much of `total` is due to corrections, which `metering.corrected` adds."""
        return np.zeros(self.grid.span.size, np.int64)

    def total(self, rows: Sequence[int], unit: Unit) -> Flow:
        """Add up the rows of one station, with its gas counted once."""
        size, series_keys = self.grid.span.size, [self.series_keys[row] for row in rows]
        if all(series_key.line for series_key in series_keys):
            return add((self.flow(row, unit) for row in rows), size)
        registered = self.nodes.get(series_keys[0].station, "")
        lines: defaultdict[Nodes, list[Flow]] = defaultdict(list)
        totals: dict[Nodes, Flow] = {}
        for row, series_key in zip(rows, series_keys, strict=True):
            nodes, flow = node_keys("" if series_key.is_assumed else series_key.node, registered), self.flow(row, unit)
            if series_key.line:
                lines[nodes if len(nodes) == 1 else Nodes()].append(flow)
            else:
                totals[nodes] = best_of(totals[nodes], flow) if nodes in totals else flow
        placed = {nodes: add(flows, size) for nodes, flows in lines.items()}
        unplaced, of_station = placed.pop(Nodes(), None), totals.pop(Nodes(), None)
        return best_of(station_sum(placed, unplaced, totals, node_keys(registered, registered), size), of_station)


@lru_cache(maxsize=4096)
def node_keys(nodes: str, registered: str) -> Nodes:
    """Return comparable keys for a point's nodes.

    The point keeps the names that they had when it was linked, and the register may have changed since.
    """
    return Nodes(name_key(node_meant(registered, node) or node) for node in nodes_in(nodes))


def _nothing(size: int, whole: NDArray[np.bool_]) -> Flow:
    return Flow(np.full(size, MISSING), np.zeros(size, np.uint8), whole)


@dataclass(frozen=True, slots=True)
class Topology:
    """The series, points and meter placements of some stations, as known before any value is read."""

    series_keys: list[SeriesKey]
    points: dict[int, SeriesKey]
    placements: list[tuple[SeriesKey, date | None, date | None]]
    line_names: dict[int, str]
    closed_on: dict[int, date]  # by station
    nodes: dict[int, str]  # by station, as in the register
    # For a GOS, by station: the first and the last day of each period in which it counts.
    member_days: dict[int, list[tuple[date, date]]] = field(default_factory=dict)
    # After `only`, the series as they were before it.
    every_key: list[SeriesKey] = field(default_factory=list)

    @property
    def series_of(self) -> dict[int, int]:
        rows = {series_key: row for row, series_key in enumerate(self.series_keys)}
        return {point: rows[series_key] for point, series_key in self.points.items()}

    def counts_on(self, station: int, day: date) -> bool:
        return any(first <= day <= last for first, last in self.member_days.get(station, [(day, day)]))

    def only(self, wanted: Callable[[SeriesKey], bool]) -> "Topology":
        return replace(
            self,
            every_key=self.every_key or self.series_keys,
            series_keys=list(filter(wanted, self.series_keys)),
            points={point: series_key for point, series_key in self.points.items() if wanted(series_key)},
            placements=[placement for placement in self.placements if wanted(placement[0])],
        )

    def read(self, span: Span, *, tso_only: bool = False, bare: bool = False) -> StationValues:
        def column(day: date | None) -> int | None:
            return None if day is None else max((day - span.first).days, 0)

        rows = {series_key: row for row, series_key in enumerate(self.series_keys)}
        has_meter, is_open = np.zeros((2, len(rows), span.day_count), bool)
        for series_key, installed_on, removed_on in self.placements:
            has_meter[rows[series_key], column(installed_on) : column(removed_on)] = True
        for series_key, row in rows.items():
            is_open[row, : column(self.closed_on.get(series_key.station))] = True
        grid = values.read(self.series_of, len(rows), span, tso_only=tso_only, bare=bare)
        for series_key, row in rows.items():
            if self.member_days.get(series_key.station) not in (None, [(date.min, date.max)]):
                excluded = np.array([not self.counts_on(series_key.station, day) for day in span.days])
                has_meter[row, excluded] = False
                grid.clear(row, excluded)
        return StationValues(self.series_keys, grid, has_meter, is_open, self.nodes)


def _points() -> models.QuerySet:
    """Return the points. The TSO's come last, so that the node that it gives a line wins."""
    points = Point.objects.order_by(models.F("sender").asc(nulls_last=True), "pk")
    return points.values_list("pk", "station", "line", "node", "station__node", "line__name")


def _placements() -> models.QuerySet:
    # Unscoped: a DSO may not read the placements of another DSO's station, so they only tell if a line has a meter.
    return Placement._base_manager.values_list(
        "station", "line", "station__node", "line__name", "station__closed_on", "installed_on", "removed_on"
    )


def topology_of(stations: Sequence[int]) -> Topology:
    """Return the topology of these stations. The caller must check that the viewer may read their hourly data."""
    ids = list(map(int, stations))
    named, placements = (list(reuse(rows).filter(station__id__in=ids)) for rows in (_points, _placements))
    of_line = {line: SeriesKey(station, line, node, True) for station, line, node, *_rest in placements}
    line_names = {line: name for _station, line, _node, name, *_rest in placements}
    given: defaultdict[int, Nodes] = defaultdict(Nodes)
    for _pk, station, line, node, stations_node, name in sorted(named, key=lambda point: bool(point[3])):
        if line is not None:
            given[line] |= node_keys(node, stations_node)
            of_line[line], line_names[line] = (
                SeriesKey(station, line, node or stations_node, len(given[line]) != 1),
                name,
            )
    points = {pk: of_line.get(line) or SeriesKey(station, None, node) for pk, station, line, node, *_rest in named}
    return Topology(
        sorted({*of_line.values(), *points.values()}, key=lambda each: (each.station, each.line or 0, each.node)),
        points,
        [(of_line[line], since, until) for _station, line, *_rest, since, until in placements],
        line_names,
        {station: closed_on for station, *_rest, closed_on, _since, _until in placements if closed_on},
        {station: nodes for _pk, station, *_rest, nodes, _name in named},
    )


def topology_of_gos(gos: int, span: Span | None = None) -> Topology:
    """Return the topology of the readable stations that feed a GOS on a day of the span, or ever."""
    memberships = Membership._base_manager.filter(gos=gos)
    if span:
        memberships = memberships.filter(first__lte=span.last, last__gte=span.first)
    if (dso_id := current_viewer().dso_id) is not None:
        memberships = memberships.filter(station__in=stations_open_to(dso_id).values("pk"))
    days = defaultdict(list)
    for station, first, last in memberships.values_list("station", "first", "last"):
        days[station].append((first, last))
    return replace(topology_of(list(days)), member_days=dict(days))


def read_stations(stations: Sequence[int], span: Span, *, tso_only: bool = False) -> StationValues:
    """Read the values of these stations. The caller must check that the viewer may read their hourly data."""
    return topology_of(stations).read(span, tso_only=tso_only)
