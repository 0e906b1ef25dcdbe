"""One gas month of a group of stations, read for review."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS, last_of_month
from formats.readings import MOST_PLACES, Unit
from formats.tables.kinds import trimmed
from metering.corrected import amounts_in, corrected
from metering.review.stretches import Stretches, StretchKind, hour_of, make
from metering.spans import Span
from metering.station_values import StationValues, read_stations
from metering.summing import Flow
from metering.values import Grid


def exact(millionths: int) -> Decimal:
    return trimmed(Decimal(int(millionths)).scaleb(-MOST_PLACES))


def _is_the_tsos(grid: Grid) -> bool:
    """Tell whether every value that holds, and every day that a file has, is from the TSO."""
    layers = grid.layers.values()
    if not layers or any((layer.present != layer.by_tso).any() for layer in layers):
        return False
    hours = np.logical_or.reduce([layer.by_tso for layer in layers])
    return np.array_equal(np.logical_or.reduceat(hours, grid.span.day_starts, axis=1), grid.reported)


class Month:
    """A month's values. `values` are those that hold, and `tso_values` those of the TSO's files alone."""

    def __init__(self, stations: Sequence[int], first: date) -> None:
        self.span = Span(first, last_of_month(first))
        self.values = self.tso_values = read_stations(stations, self.span)
        if not _is_the_tsos(self.values.grid):
            self.tso_values = read_stations(stations, self.span, tso_only=True)

        series_keys = self.values.series_keys
        self.stations = np.array([series_key.station for series_key in series_keys], np.int64)
        self.lines = np.array(
            [series_key.line or -1 - zlib.crc32(series_key.node.encode()) for series_key in series_keys], np.int64
        )
        self.first_hour = hour_of(GAS.start(first))

        reported = set(self.stations[self.values.grid.reported.any(axis=1)].tolist())
        self.rows: defaultdict[int, list[int]] = defaultdict(list)
        for row, series_key in enumerate(series_keys):
            if series_key.station in reported:
                self.rows[series_key.station].append(row)
        self.totals = self._totals(self.values)

    def corrected_totals(self) -> tuple[dict[int, Flow], dict[int, Flow]]:
        """Return each station's corrected volume: by the TSO's files, and by all. All else is as measured."""
        amounts = amounts_in(self.span, self.values.series_keys)
        totals = self._totals(corrected(self.values, amounts)) if amounts else self.totals
        return totals if self.tso_values is self.values else self._totals(corrected(self.tso_values, amounts)), totals

    def _totals(self, values: StationValues) -> dict[int, Flow]:
        return {station: values.total(rows, Unit.D90) for station, rows in self.rows.items()}

    def stretches(
        self, kind: StretchKind, rows: NDArray[Any], start: NDArray[Any], end: NDArray[Any] | None = None, **fields: Any
    ) -> Stretches:
        """Make stretches from rows and columns of the grid. Without `end`, each is one hour."""
        about = {"kind": kind, "station": self.stations[rows], "line": self.lines[rows]}
        return make(self.first_hour + start, self.first_hour + (start + 1 if end is None else end), **about | fields)
