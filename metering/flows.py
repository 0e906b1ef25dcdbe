"""Stations' values: each line's, and their sum."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, Status, Unit
from metering import values
from metering.models import Point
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
    """`grid` and `has_meter` have a row for each strand. A line with a meter is a strand even if no file names it."""

    strands: list[Strand]
    grid: values.Grid
    has_meter: NDArray[np.bool_]  # by day

    def rows_of(self, station: int) -> list[int]:
        return [row for row, strand in enumerate(self.strands) if strand.station == station]

    def expected(self, row: int) -> NDArray[np.bool_]:
        """The intervals in which a strand should have a value: a meter stands on it, or a file has its day."""
        return np.repeat(self.has_meter[row] | self.grid.reported[row], self.grid.span.lengths)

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
        parts = [
            _better(add((self.flow(row, unit) for row in nodes[node]), size), given.get(node))
            for node in {*nodes, *given}
        ]
        return _better(add(parts, size), of_station)


def add(flows: Iterable[Flow], size: int) -> Flow:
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
    takes_over = (given.values != MISSING) & (~parts.whole | (given.status > parts.status))
    return Flow(
        np.where(takes_over, given.values, parts.values),
        np.where(takes_over, given.status, parts.status),
        takes_over | (parts.whole & (given.whole | (parts.values != MISSING))),
    )


def read_stations(stations: Sequence[int], span: Span, *, tso_only: bool = False) -> StationValues:
    """The caller has made sure that the viewer may read these stations' hourly data."""
    points = Point.objects.filter(station__in=stations).order_by("pk")
    named = list(points.values_list("pk", "station", "line", "node", "station__node"))
    # Past the scope, which does not widen for placements. Only whether a meter stands is taken from them.
    placements = Placement._base_manager.filter(station__in=stations)
    stays = list(placements.values_list("station", "line", "station__node", "installed_on", "removed_on"))

    of_line = {line: Strand(station, line, node) for station, line, node, *_days in stays}
    for _pk, station, line, node, stations_node in sorted(named, key=lambda point: bool(point[3])):
        if line is not None:
            of_line[line] = Strand(station, line, node or stations_node)
    of_point = {pk: of_line.get(line) or Strand(station, None, node) for pk, station, line, node, _node in named}
    strands = sorted(
        {*of_line.values(), *of_point.values()}, key=lambda each: (each.station, each.line or 0, each.node)
    )
    rows = {strand: row for row, strand in enumerate(strands)}

    has_meter = np.zeros((len(strands), len(span.days)), bool)
    for _station, line, _node, installed_on, removed_on in stays:
        since, until = (day and max((day - span.first).days, 0) for day in (installed_on, removed_on))
        has_meter[rows[of_line[line]], since:until] = True
    series_of = {pk: rows[strand] for pk, strand in of_point.items()}
    return StationValues(strands, values.read(series_of, len(strands), span, tso_only=tso_only), has_meter)
