"""Laying the approved corrections over values that have been read. An amount is added only where there is a value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, MOST_PLACES, Unit
from metering.models import Adjustment
from metering.spans import Span
from metering.station_values import SeriesKey, StationValues, Topology, node_keys
from metering.summing import Flow, Nodes, add
from metering.values import Grid

UNITS = Unit.D90, Unit.KWH
_GCV_STEP = 10 ** (MOST_PLACES - 4)


class Amounts(NamedTuple):
    """What one correction adds to a line, in millionths, for some `hours` of a span."""

    correction: int
    station: int
    line: int
    hours: slice
    of: dict[Unit, NDArray[np.int64]]


def amounts_in(span: Span, series_keys: Sequence[SeriesKey]) -> list[Amounts]:
    """Return the amounts for the stations of these series.

    It is unscoped: they reach only values that the viewer has read, and so only the days that it may see.
    """
    stored = Adjustment._base_manager.filter(
        station__id__in={each.station for each in series_keys},
        start__lt=span.start_of(span.size),
        end__gt=span.start_of(0),
    )
    found = []
    for each in stored.order_by("start", "pk"):
        begins = span.index(each.start)
        first, last = max(begins, 0), min(span.index(each.end), span.size)
        packed = {Unit.D90: each.volume, Unit.KWH: each.energy}
        of = {unit: np.frombuffer(data, "<i8")[first - begins : last - begins] for unit, data in packed.items()}
        found.append(Amounts(each.correction, each.station_id, each.line_id, slice(first, last), of))
    return found


class Corrections:
    """Tells which amounts reach a series or a sum. `every_key` has all series of the stations, read or not."""

    def __init__(self, measured: StationValues, amounts: Sequence[Amounts], every_key: Sequence[SeriesKey]) -> None:
        self.measured, self._every_key = measured, every_key
        self.by_station: defaultdict[int, list[Amounts]] = defaultdict(list)
        for each in amounts:
            self.by_station[each.station].append(each)

    def added(self, rows: Sequence[int], unit: Unit) -> NDArray[np.int64]:
        """Return what is added to each hour of the sum of some rows of one station."""
        added = np.zeros(self.measured.grid.span.size, np.int64)
        for each, reaching in self.reaching(rows, unit):
            added[each.hours] += reaching
        return added

    def reaching(self, rows: Sequence[int], unit: Unit) -> Iterator[tuple[Amounts, NDArray[np.int64]]]:
        """Yield each correction's amounts, with 0 for the hours in which its line's gas is not in the rows' sum."""
        measured, keys = self.measured, self.measured.series_keys
        if not (rows and unit in UNITS and (own := self.by_station.get(keys[rows[0]].station))):
            return
        lines = {keys[row].line: measured.flow(row, unit) for row in rows if keys[row].line}
        totals = [row for row in rows if not keys[row].line]
        from_total = np.zeros(measured.grid.span.size, bool)
        if totals:
            from_total = measured.total(rows, unit).values != add(lines.values(), len(from_total)).values
        for each in own:
            is_in = from_total & self._covered(each, totals, unit)
            if each.line in lines:
                is_in |= lines[each.line].values != MISSING
            yield each, np.where(is_in[each.hours], each.of[unit], 0)

    def _covered(self, amounts: Amounts, totals: Sequence[int], unit: Unit) -> NDArray[np.bool_]:
        """Mark the hours in which these totals surely hold the line's gas. A line without a node may be at any."""
        measured, registered = self.measured, self.measured.nodes.get(amounts.station, "")
        own = [each for each in self._every_key if each.station == amounts.station]
        placed = (node_keys(each.node, registered) for each in own if each.line == amounts.line and not each.is_assumed)
        named = Nodes().union(*(node_keys(each.node, registered) for each in own if not each.line))
        nothing = np.zeros(measured.grid.span.size, bool)
        of_station, of_node = (
            nothing,
            dict.fromkeys(next(placed, frozenset()) or node_keys(registered, registered) or named, nothing),
        )
        for row in totals:
            present = measured.flow(row, unit).values != MISSING
            if nodes := node_keys(measured.series_keys[row].node, registered):
                of_node |= {node: of_node[node] | present for node in nodes & of_node.keys()}
            else:
                of_station = of_station | present
        return of_station | np.logical_and.reduce(list(of_node.values())) if of_node else of_station


@dataclass(frozen=True, slots=True)
class CorrectedValues(StationValues):
    """Values with their corrections. A sum chooses between lines and totals as measured, and is corrected after."""

    corrections: Corrections

    def total(self, rows: Sequence[int], unit: Unit) -> Flow:
        flow = self.corrections.measured.total(rows, unit)
        return replace(flow, values=flow.values + self.corrections.added(rows, unit))

    def added(self, rows: Sequence[int], unit: Unit) -> NDArray[np.int64]:
        return self.corrections.added(rows, unit)


def corrected(
    measured: StationValues, amounts: Sequence[Amounts], every_key: Sequence[SeriesKey] = ()
) -> StationValues:
    """Return the values with these amounts added. `measured` stays as it is."""
    if not amounts:
        return measured
    corrections, old = Corrections(measured, amounts, every_key or measured.series_keys), measured.grid
    changing = [unit for unit in (*UNITS, Unit.GCV) if unit in old.layers]
    copies = {unit: replace(old[unit], values=old[unit].values.copy()) for unit in changing}
    grid = replace(old, layers=old.layers | copies)
    for row, series_key in enumerate(measured.series_keys):
        if series_key.station in corrections.by_station:
            for unit in copies.keys() & UNITS:
                grid[unit].values[row] += corrections.added([row], unit)
            if copies.keys() >= {Unit.GCV, Unit.KWH}:
                _follow_energy(old, grid, row)
    return CorrectedValues(
        measured.series_keys, grid, measured.has_meter, measured.is_open, measured.nodes, corrections
    )


def read_corrected(topology: Topology, span: Span, *, tso_only: bool = False, bare: bool = False) -> StationValues:
    measured = topology.read(span, tso_only=tso_only, bare=bare)
    return corrected(measured, amounts_in(span, topology.series_keys), topology.every_key)


def _follow_energy(old: Grid, new: Grid, row: int) -> None:
    """Change a given calorific value as energy over volume has changed. Without a volume that is not known."""
    gcv = new[Unit.GCV].values[row]
    volume, energy, new_volume, new_energy = (grid[unit].values[row] for grid in (old, new) for unit in UNITS)
    gcv[(energy != new_energy) & (volume == MISSING)] = MISSING
    at = (energy != new_energy) & (gcv != MISSING) & (energy != 0) & (volume != 0) & (new_volume != 0)
    scaled = gcv[at] * (new_energy[at] / energy[at]) * (volume[at] / new_volume[at])
    gcv[at] = np.where(abs(scaled - gcv[at]) < _GCV_STEP / 2, gcv[at], (scaled / _GCV_STEP).round() * _GCV_STEP)
