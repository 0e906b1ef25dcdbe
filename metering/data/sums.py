"""Summing a series into rows, exactly, with the status and the completeness of each row."""

from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, Status, Unit
from metering.data.quantities import QUANTITIES, decimal
from metering.data.series import POWER_OF, Series
from metering.summing import Flow

_GCV_PLACES = QUANTITIES[Unit.GCV].places
_NO_STATUS = Status.VALIDATED + 1


class Sums:
    """The sums of a series. Row n has the intervals from `edges[n]` up to `edges[n + 1]`, and the rows cover it all."""

    def __init__(self, series: Series, edges: NDArray[np.int64]) -> None:
        self.series, self.starts, self.sizes = series, edges[:-1], edges[1:] - edges[:-1]
        self.is_finest = len(self.starts) == edges[-1]
        self.units = [unit for unit in series.units if self.is_finest or unit is not Unit.WEIGHT]

    def exact(self, unit: Unit) -> list[Decimal | None]:
        if unit not in self.units:
            return [None] * len(self.starts)
        if unit is not Unit.GCV:
            return self._summed(unit)
        volumes, energies = (self._added(each, self.series.paired) for each in (Unit.D90, Unit.KWH))
        scale = 10 ** (self.series.places(Unit.KWH) - self.series.places(Unit.D90))
        ratios = [
            decimal(_rounded(energy * 10**_GCV_PLACES, volume * scale), _GCV_PLACES, unit) if volume else None
            for volume, energy in zip(volumes, energies, strict=True)
        ]
        if self.series.total or not self.is_finest:
            return ratios
        return [ratio if given is None else given for given, ratio in zip(self._summed(unit), ratios, strict=True)]

    def drawn(self, unit: Unit) -> NDArray[np.float64]:
        """Return the figures of `exact` as floats, with NaN for no value."""
        if not self.is_finest or unit not in self.units:
            return np.array(self.exact(unit), np.float64)
        if unit is not Unit.GCV:
            return self._floats(unit)
        volume, energy = self._floats(Unit.D90), self._floats(Unit.KWH)
        ratio = np.divide(energy, volume, out=np.full(len(volume), np.nan), where=self.series.paired & (volume != 0))
        given = np.nan if self.series.total else self._floats(unit)
        return np.where(np.isnan(given), ratio.round(_GCV_PLACES), given)

    @cached_property
    def status(self) -> NDArray[np.uint8]:
        """The lowest status of the values in each row."""
        lowest = np.full(self.series.grid.span.size, _NO_STATUS, np.uint8)
        for flow in self._measured or [self.series.flow(unit) for unit in self.units]:
            np.minimum(lowest, flow.status, out=lowest, where=flow.values != MISSING)
        lowest = lowest if self.is_finest else np.minimum.reduceat(lowest, self.starts)
        lowest[lowest == _NO_STATUS] = Status.NO_DATA
        return lowest

    @cached_property
    def missing(self) -> NDArray[np.int64]:
        """How many intervals each row lacks, in the unit that lacks most. A unit without any value does not count."""
        least = self.sizes + 1
        for flow in self._measured:
            counts = self._count(flow.values != MISSING)
            np.minimum(least, counts, out=least, where=counts > 0)
        return np.where(least > self.sizes, self.sizes, self.sizes - least)

    @cached_property
    def partial(self) -> NDArray[np.int64]:
        """How many intervals of each row have a value that lacks a line."""
        lacking = np.zeros(self.series.grid.span.size, bool)
        for flow in self._measured:
            lacking |= (flow.values != MISSING) & ~flow.whole
        return self._count(lacking)

    @property
    def corrected(self) -> NDArray[np.int64]:
        """How many intervals of each row a correction has changed."""
        return self._count(self.series.is_corrected)

    @property
    def _measured(self) -> list[Flow]:
        return [self.series.flow(unit) for unit in self.units if unit.is_measured]

    def _summed(self, unit: Unit) -> list[Decimal | None]:
        present, places = self.series.flow(unit).values != MISSING, self.series.places(unit)
        pairs = zip(self._added(unit, present), self._count(present).tolist(), strict=True)
        if unit in POWER_OF.values():
            return [decimal(_rounded(total, count), places, unit) if count else None for total, count in pairs]
        return [decimal(total, places, unit) if count else None for total, count in pairs]

    def _added(self, unit: Unit, counted: NDArray[np.bool_]) -> list[int]:
        values = np.where(counted, self.series.flow(unit).values, 0)
        # The values are added in two halves, because a long sum of millionths does not fit in 64 bits.
        high, low = (np.add.reduceat(half, self.starts).tolist() for half in (values >> 32, values & 0xFFFF_FFFF))
        return [(upper << 32) + lower for upper, lower in zip(high, low, strict=True)]

    def _count(self, marks: NDArray[np.bool_]) -> NDArray[Any]:
        return marks.astype(np.int64) if self.is_finest else np.add.reduceat(marks, self.starts, dtype=np.int64)

    def _floats(self, unit: Unit) -> NDArray[np.float64]:
        values = self.series.flow(unit).values
        floats: NDArray[np.float64] = values / 10 ** self.series.places(unit)
        floats[values == MISSING] = np.nan
        return floats


def _rounded(dividend: int, divisor: int) -> int:
    """Divide, and round halves away from zero."""
    size = (2 * abs(dividend) + abs(divisor)) // (2 * abs(divisor))
    return size if (dividend < 0) == (divisor < 0) else -size
