"""A subject's values for each interval: as a whole, and each of its parts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from common.gas_time import HOUR
from common.messages import Message, verbatim
from formats.readings import MISSING, MOST_PLACES, Unit
from metering import values
from metering.corrected import UNITS, read_corrected
from metering.data.periods import Period
from metering.data.quantities import QUANTITIES
from metering.data.subjects import Subject, SubjectKind
from metering.queries.unlinked import intervals_of, waiting_days
from metering.station_values import StationValues
from metering.summing import Flow, add

POWER_OF = {Unit.KWH: Unit.KWT, Unit.KRH: Unit.KVR}


class Series:
    """One row of a grid or, with `total`, the sum of several rows. `corrected` is the source, if it has corrections."""

    def __init__(
        self,
        grid: values.Grid,
        rows: Sequence[int],
        total: Callable[[Unit], Flow] | None = None,
        corrected: StationValues | None = None,
    ) -> None:
        self.grid, self.rows, self.total, self._corrected = grid, list(rows), total, corrected
        self._flows: dict[Unit, Flow] = {}

    @cached_property
    def units(self) -> list[Unit]:
        """The units in which the series can have a value, given or derived."""
        units = {unit for unit in self.grid.layers if unit.is_measured or not self.total}
        units |= {energy for energy, power in POWER_OF.items() if power in units}
        if {Unit.D90, Unit.KWH} <= units:
            units.add(Unit.GCV)
        return [unit for unit in QUANTITIES if unit in units]

    def places(self, unit: Unit) -> int:
        """Return the decimals of a unit's values. Energy derived from a quarter-hour's power takes two more."""
        return MOST_PLACES + 2 * (POWER_OF.get(unit) in self.grid.layers)

    def flow(self, unit: Unit) -> Flow:
        if unit not in self._flows:
            flow = self._given(unit)
            self._flows[unit] = self._or_from_power(flow, POWER_OF[unit]) if self.places(unit) > MOST_PLACES else flow
        return self._flows[unit]

    @cached_property
    def paired(self) -> NDArray[np.bool_]:
        """The intervals whose volume and energy are of the same gas: no line has one without the other."""
        volume, energy = (self.flow(unit).values != MISSING for unit in (Unit.D90, Unit.KWH))
        paired: NDArray[np.bool_] = volume & energy
        if self.total:
            alike = (self.grid[Unit.D90].present == self.grid[Unit.KWH].present)[self.rows].all(axis=0)
            paired &= alike | self.flow(Unit.D90).whole & self.flow(Unit.KWH).whole
        return paired

    @property
    def is_corrected(self) -> NDArray[np.bool_]:
        """The intervals that a correction has changed."""
        changed = np.zeros(self.grid.span.size, bool)
        if source := self._corrected:
            for station in {source.series_keys[row].station for row in self.rows}:
                rows = [row for row in self.rows if source.series_keys[row].station == station]
                for unit in UNITS:
                    changed |= source.added(rows, unit) != 0
        return changed

    def _given(self, unit: Unit) -> Flow:
        if self.total:
            return self.total(unit)
        layer, row = self.grid[unit], self.rows[0]
        return Flow(layer.values[row], layer.status[row], layer.values[row] != MISSING)

    def _or_from_power(self, energy: Flow, unit: Unit) -> Flow:
        power = self._given(unit)
        derived = (power.values != MISSING) & ((energy.values == MISSING) | (power.status > energy.status))
        chosen = np.where(derived, power.values, energy.values)
        scaled = chosen * np.where(derived, 100 * self.grid.span.clock.interval // HOUR, 100)
        return Flow(
            np.where(chosen == MISSING, MISSING, scaled),
            np.where(derived, power.status, energy.status),
            np.where(derived, power.whole, energy.whole),
        )


class SubjectValues:
    """A subject's values over a period."""

    def __init__(self, subject: Subject, period: Period, *, bare: bool = False) -> None:
        """Read the values. With `bare`, a sum's lines are read without their details: see `values.read`."""
        self.subject = subject
        self._corrected: StationValues | None = None
        if subject.topology and period.is_corrected:
            self._corrected = read_corrected(subject.topology, period.span, bare=bare and subject.is_sum)
        if subject.topology and subject.is_sum:
            self._stations = self._corrected or subject.topology.read(period.span, bare=bare)
            self.grid = self._stations.grid
            self.whole = Series(self.grid, range(len(subject.series_keys)), self._total, self._corrected)
        elif self._corrected and subject.series_keys:
            self.grid = self._corrected.grid
            self.whole = self.line(0)
        else:
            self.grid = values.read(subject.series_of, 1, period.span, period.register)
            self.whole = Series(self.grid, [0])

    def line(self, row: int) -> Series:
        return Series(self.grid, [row], corrected=self._corrected)

    def parts(self) -> list[tuple[Message, Series]]:
        """Return the stations of a GOS, or the lines of a station or a node."""
        subject = self.subject
        if subject.kind is not SubjectKind.GOS:
            series_keys = subject.series_keys if subject.is_sum else []
            return [(subject.label(series_key), self.line(row)) for row, series_key in enumerate(series_keys)]
        return [
            (verbatim(station.title), Series(self.grid, rows, partial(self._stations.total, rows)))
            for station in subject.stations.values()
            if (rows := self._stations.rows_of(station.pk))
        ]

    def _total(self, unit: Unit) -> Flow:
        of = self._stations
        flow = add((of.total(of.rows_of(station), unit) for station in self.subject.stations), of.grid.span.size)
        return replace(flow, whole=flow.whole & ~self._unlinked) if self.subject.kind is SubjectKind.GOS else flow

    @cached_property
    def _unlinked(self) -> NDArray[np.bool_]:
        return intervals_of(waiting_days(int(self.subject.key), self.grid.span), self.grid.span)
