"""The rows of exports 91 to 93 as they are read, and the blocks that they become."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from common.gas_time import Clock
from formats.nps.body import repeat
from formats.nps.codes import STATUSES
from formats.nps.days import Series
from formats.nps.lines import Context
from formats.readings import MISSING, MOST_PLACES, Block, Unit

USUAL_PLACES = 2
# The status of each quality code, indexed by the code's two bytes.
STATUS_OF = np.zeros(1 << 16, np.uint8)
STATUS_OF[np.array(list(STATUSES), "S2").view("<u2")] = list(STATUSES.values())


class RowBuffer:
    """Collects rows in any order. Each keeps its own number of decimals until the blocks are made."""

    def __init__(self, clock: Clock, capacity: int) -> None:
        self.clock, self._size = clock, 0
        self._numbers: dict[Series, int] = {}
        self._facts = np.empty((5, capacity), np.int64)
        self._values = np.empty((capacity, clock.slots), np.int64)
        self._quality = np.empty((capacity, clock.slots), "S2")

    def number_of(self, series: Series) -> int:
        return self._numbers.setdefault(series, len(self._numbers))

    def add(self, facts: NDArray[np.int64], values: NDArray[np.int64], quality: NDArray[np.bytes_]) -> None:
        """Add rows.

        `facts` has five rows: the row in the file, series, day, calorific value in millionths, and decimals.
        """
        new = slice(self._size, self._size + len(values))
        self._facts[:, new], self._values[new], self._quality[new] = facts, values, quality
        self._size = new.stop

    def blocks(self, context: Context) -> tuple[list[Block], int]:
        """Return a block for each unit, and the number of rows that only repeat another."""
        lines, numbers, days, factors, places = self._facts[:, : self._size]
        values, quality, series = self._values[: self._size], self._quality[: self._size], list(self._numbers)
        most = int(places.max(initial=USUAL_PLACES))
        if (places < most).any():
            np.multiply(values, 10 ** (most - places)[:, None], out=values, where=values != MISSING)

        order = np.argsort(lines, kind="stable")
        for row in order[np.sort(np.unique(numbers[order], return_index=True)[1])]:
            for ean in (series[numbers[row]].point.ean, series[numbers[row]].point.gos):
                context.check_digit(ean, int(lines[row]))

        # A description may change from row to row, and the series is still the same.
        known: dict[tuple[str, str, Unit], int] = {}
        same = [known.setdefault((each.point.ean, each.register, each.unit), len(known)) for each in series]
        keys = (np.array(same, np.int64)[numbers] << 32 | days)[order]
        _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        original, repeats = order[firsts[which]], 0
        for row, first in np.column_stack((order, original))[original != order].tolist():
            identical = all(np.array_equal(each[row], each[first]) for each in (values, quality, factors))
            repeat(context, int(lines[row]), int(lines[first]), identical=identical)
            repeats += identical

        kept, units, blocks = order[original == order], np.array([each.unit.value for each in series]), []
        points, registers = [each.point for each in series], [each.register for each in series]
        for unit in map(Unit, dict.fromkeys(units[numbers[kept]].tolist())):
            chosen = kept[units[numbers[kept]] == unit.value]
            # The usual file is one block as it stands, and is not copied.
            rows = slice(None) if np.array_equal(chosen, np.arange(self._size)) else chosen
            arrays, decimals, own = {unit: values[rows]}, {unit: most}, numbers[rows].tolist()
            if (factors[rows] != MISSING).any():
                arrays[Unit.GCV], decimals[Unit.GCV] = _per_interval(factors[rows], arrays[unit])
            names = [points[each] for each in own], [registers[each] for each in own]
            codes = quality[rows]
            blocks.append(
                Block(
                    self.clock, *names, days[rows], lines[rows], arrays, decimals, STATUS_OF[codes.view("<u2")], codes
                )
            )
        return blocks, repeats


def scaled(value: Decimal | None, places: int = MOST_PLACES) -> int:
    return MISSING if value is None else int(value.scaleb(places))


def _per_interval(factors: NDArray[np.int64], values: NDArray[np.int64]) -> tuple[NDArray[np.int64], int]:
    """Put the day's calorific value beside each value, with no more decimals than it needs."""
    given = factors != MISSING
    places = next(
        n for n in range(USUAL_PLACES, MOST_PLACES + 1) if not (factors[given] % 10 ** (MOST_PLACES - n)).any()
    )
    factors = np.where(given, factors // 10 ** (MOST_PLACES - places), MISSING)
    return np.where(values == MISSING, MISSING, factors[:, None]), places
