"""Stations' values: each line's, and their sum."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
from django.db import models
from numpy.typing import NDArray

from formats.readings import MISSING, Status, Unit
from metering import values
from metering.fetching import prepared_if_short
from metering.models import Point
from metering.models.points import nodes_in
from metering.spans import Span
from stations.models import Placement


class Strand(NamedTuple):
    """A line; or, without one, a total that a file gives for a node, or with no node either for the whole station."""

    station: int
    line: int | None
    node: str


@dataclass(frozen=True, slots=True)
class Flow:
    """One unit for each interval. Where it is not `whole`, something that should have a value has none."""

    values: NDArray[np.int64]  # in millionths
    status: NDArray[np.uint8]  # the lowest of the parts that have a value
    whole: NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class StationValues:
    """Each array has a row for each strand. A line with a meter is a strand even if no file names it."""

    strands: list[Strand]
    grid: values.Grid
    has_meter: NDArray[np.bool_]  # by day
    is_open: NDArray[np.bool_]  # by day: the station has not been closed

    def rows_of(self, station: int) -> list[int]:
        return [row for row, strand in enumerate(self.strands) if strand.station == station]

    def expected(self, row: int) -> NDArray[np.bool_]:
        """The intervals in which a strand should have a value: a meter is in service on it, or a file has its day."""
        days = self.has_meter[row] & self.is_open[row] | self.grid.reported[row]
        return np.repeat(days, self.grid.span.lengths)

    def flow(self, row: int, unit: Unit) -> Flow:
        if (layer := self.grid.layers.get(unit)) is None:
            return _nothing(self.grid.span.size, ~self.expected(row))
        return Flow(layer.values[row], layer.status[row], (layer.values[row] != MISSING) | ~self.expected(row))

    def total(self, rows: Sequence[int], unit: Unit) -> Flow:
        """Of one station's strands. A total from a file and its parts are two accounts of the same gas: one counts."""
        nodes: defaultdict[str, list[int]] = defaultdict(list)
        given = {}
        for row in rows:
            if (strand := self.strands[row]).line is None:
                given[strand.node] = self.flow(row, unit)
            else:
                nodes[strand.node].append(row)
        size, of_station = self.grid.span.size, given.pop("", None)
        lines = {node: add((self.flow(row, unit) for row in nodes[node]), size) for node in {*nodes, *given}}
        parts = {node: _better(flow, given.get(node)) for node, flow in lines.items()}
        # A line that no file puts at a node has all its station's nodes. It is within their totals, taken together.
        for several in [node for node in lines if len(nodes_in(node)) > 1]:
            if totals := [node for node in dict.fromkeys(nodes_in(several)) if node in given and node in parts]:
                together = add([parts.pop(node) for node in totals], size)
                if len(totals) < len(set(nodes_in(several))):
                    together = replace(together, whole=np.zeros(size, bool))
                parts[several] = _better(add([parts[several], *(lines[node] for node in totals)], size), together)
        return _better(add(parts.values(), size), of_station)


def add(flows: Iterable[Flow], size: int) -> Flow:
    flows = list(flows)
    if len(flows) == 1:
        return flows[0]
    total, status, whole = np.zeros(size, np.int64), np.full(size, Status.VALIDATED, np.uint8), np.ones(size, bool)
    any_value = np.zeros(size, bool)
    for flow in flows:
        present = flow.values != MISSING
        np.add(total, flow.values, out=total, where=present)
        np.minimum(status, flow.status, out=status, where=present)
        any_value |= present
        whole &= flow.whole
    total[~any_value], status[~any_value] = MISSING, Status.NO_DATA
    return Flow(total, status, whole)


def _nothing(size: int, whole: NDArray[np.bool_]) -> Flow:
    return Flow(np.full(size, MISSING), np.zeros(size, np.uint8), whole)


def _better(parts: Flow, given: Flow | None) -> Flow:
    if given is None:
        return parts
    is_better = np.where(given.whole, ~parts.whole | (given.status > parts.status), parts.values == MISSING)
    takes_over = (given.values != MISSING) & is_better
    return Flow(
        np.where(takes_over, given.values, parts.values),
        np.where(takes_over, given.status, parts.status),
        np.where(takes_over, given.whole, parts.whole & (given.whole | (parts.values != MISSING))),
    )


@dataclass(frozen=True, slots=True)
class Wiring:
    """What is known of some stations before any value is read."""

    strands: list[Strand]
    points: dict[int, Strand]
    stays: list[tuple[Strand, date | None, date | None]]
    line_names: dict[int, str]
    closed_on: dict[int, date]  # by station

    @property
    def series_of(self) -> dict[int, int]:
        rows = {strand: row for row, strand in enumerate(self.strands)}
        return {point: rows[strand] for point, strand in self.points.items()}

    def only(self, wanted: Callable[[Strand], bool]) -> "Wiring":
        return replace(
            self,
            strands=list(filter(wanted, self.strands)),
            points={point: strand for point, strand in self.points.items() if wanted(strand)},
            stays=[stay for stay in self.stays if wanted(stay[0])],
        )

    def read(self, span: Span, *, tso_only: bool = False, bare: bool = False) -> StationValues:
        def column(day: date | None) -> int | None:
            return None if day is None else max((day - span.first).days, 0)

        rows = {strand: row for row, strand in enumerate(self.strands)}
        has_meter, is_open = np.zeros((2, len(rows), span.day_count), bool)
        for strand, installed_on, removed_on in self.stays:
            has_meter[rows[strand], column(installed_on) : column(removed_on)] = True
        for strand, row in rows.items():
            is_open[row, : column(self.closed_on.get(strand.station))] = True
        grid = values.read(self.series_of, len(rows), span, tso_only=tso_only, bare=bare)
        return StationValues(self.strands, grid, has_meter, is_open)


@prepared_if_short
def _points(*stations: int) -> models.QuerySet:
    """The TSO's come last, so that the node that it gives a line holds."""
    points = Point.objects.filter(station__id__in=stations).order_by(models.F("sender").asc(nulls_last=True), "pk")
    return points.values_list("pk", "station", "line", "node", "station__node", "line__name")


@prepared_if_short
def _stays(*stations: int) -> models.QuerySet:
    # Past the scope, which does not widen for placements. Only whether a meter stands is taken from them.
    return Placement._base_manager.filter(station__id__in=stations).values_list(
        "station", "line", "station__node", "line__name", "station__closed_on", "installed_on", "removed_on"
    )


def wiring_of(stations: Sequence[int]) -> Wiring:
    """The caller has made sure that the viewer may read these stations' hourly data."""
    named, stays = _points(*map(int, stations)), _stays(*map(int, stations))
    of_line = {line: Strand(station, line, node) for station, line, node, *_rest in stays}
    line_names = {line: name for _station, line, _node, name, *_rest in stays}
    for _pk, station, line, node, stations_node, name in sorted(named, key=lambda point: bool(point[3])):
        if line is not None:
            of_line[line], line_names[line] = Strand(station, line, node or stations_node), name
    points = {pk: of_line.get(line) or Strand(station, None, node) for pk, station, line, node, *_rest in named}
    return Wiring(
        sorted({*of_line.values(), *points.values()}, key=lambda each: (each.station, each.line or 0, each.node)),
        points,
        [(of_line[line], since, until) for _station, line, *_rest, since, until in stays],
        line_names,
        {station: closed_on for station, *_rest, closed_on, _since, _until in stays if closed_on},
    )


def read_stations(stations: Sequence[int], span: Span, *, tso_only: bool = False) -> StationValues:
    """The caller has made sure that the viewer may read these stations' hourly data."""
    return wiring_of(stations).read(span, tso_only=tso_only)
