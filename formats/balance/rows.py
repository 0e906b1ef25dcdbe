"""A table's readable rows as arrays of whole numbers, over all its sheets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.faults import Fault, Level, Place
from common.messages import Message, say, verbatim
from formats.balance.columns import SEGMENTS, Energy
from formats.hourly.grid import Grid, Ints, Mask
from formats.hourly.repeated_hour import resolve_repeated_hour
from formats.hourly.times import read_start
from formats.hourly.timestamps import HOUR
from formats.hourly.values import ValueColumn
from formats.tables import limits
from formats.tables.schema import Table

NAMED = ("gos", "dso", "shipper")


class Names:
    """Numbers the names of one column in alphabetical order. Of spellings that differ in case, the first is kept."""

    def __init__(self, grids: Iterable[Grid], column: str) -> None:
        first: dict[str, str] = {}
        for coded in (grid.columns[column] for grid in grids if column in grid.columns):
            for name in filter(None, coded.values):
                first.setdefault(name.casefold(), name)
        self._numbers = {key: number for number, key in enumerate(sorted(first))}
        self.spellings = [first[key] for key in self._numbers]

    def number(self, name: str | None) -> int:
        return self._numbers[name.casefold()] if name else 0


@dataclass(frozen=True, slots=True)
class Rows:
    """The readable rows of one table, by column.

    A name is held as its number in `Names`, a segment as its index, and `start` as hours in UTC since the day with
    ordinal 0.
    """

    columns: dict[str, NDArray[Any]]
    grids: Sequence[Grid]

    @classmethod
    def of(cls, table: Table, grids: Sequence[Grid], names: dict[str, Names]) -> "Rows":
        own = [grid for grid in grids if grid.layout.table is table]
        parts = [_readable(grid, names) for grid in own] or [{}]
        nothing = np.empty(0, np.int64)
        columns = {name: np.concatenate([part.get(name, nothing) for part in parts]) for name in table.by_name}
        return cls(columns, own)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def places(self, indexes: Ints) -> list[Place]:
        numbers = np.concatenate([grid.numbers[grid.good] for grid in self.grids])[indexes]
        sheets = np.searchsorted(np.cumsum([grid.good.sum() for grid in self.grids]), indexes, side="right")
        pairs = zip(sheets.tolist(), numbers.tolist(), strict=True)
        return [self.grids[sheet].layout.sheet.place(number) for sheet, number in pairs]

    def faults(self, rows: Mask, message: Message, level: Level = "error") -> list[Fault]:
        """Report an error for each of these rows, up to the limit, or a warning for the first."""
        if not rows.any():
            return []
        indexes, most = np.flatnonzero(rows), limits.FAULTS_PER_COLUMN if level == "error" else 1
        more = say("Further rows with this fault, from this row on: {count}.", count=len(indexes) - most)
        places = self.places(indexes[: most + 1])
        return [Fault(message if index < most else more, place, level) for index, place in enumerate(places)]

    def repeats(self, keys: Ints) -> list[Fault]:
        ordered = np.sort(keys)
        if not (ordered[1:] == ordered[:-1]).any():
            return []
        _keys, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
        again = firsts[codes] != np.arange(len(keys))
        faults = self.faults(again, verbatim(""))  # each gets its own text, which names the first row
        for index, place in enumerate(self.places(firsts[codes[again][: limits.FAULTS_PER_COLUMN]])):
            message = say("This is a duplicate of {place}. Give each once, or add them up.", place=place.describe())
            faults[index] = replace(faults[index], message=message)
        return faults


def _readable(grid: Grid, names: dict[str, Names]) -> dict[str, NDArray[Any]]:
    columns: dict[str, NDArray[Any]] = {
        name: grid.columns[name].array(names[name].number) for name in NAMED if name in grid.columns
    }
    if "segment" in grid.columns:
        volumes = grid.columns["yearly_volume"]
        columns["segment"] = grid.columns["segment"].array(lambda name: SEGMENTS.index(name) if name else 0)
        columns["yearly_volume"] = np.array(volumes.values, object)[volumes.codes]
    else:
        columns = _hourly(grid, columns, names)
    return columns if grid.good.all() else {name: values[grid.good] for name, values in columns.items()}


def _hourly(grid: Grid, columns: dict[str, Ints], names: dict[str, Names]) -> dict[str, Ints]:
    energies = [column.name for column in grid.layout.columns.values() if isinstance(column.kind, Energy)]
    columns |= {name: grid.columns[name].array(lambda value: value or 0) for name in energies}
    start = read_start(grid)
    grid.refuse_rows(start.early % HOUR != 0, say("This is not the start of an hour."), start.name)
    moments = start.early
    if (start.early < start.late).any():
        series = columns["gos"]
        for name in (name for name in NAMED[1:] if name in columns):
            series = series * len(names[name].spellings) + columns[name]
        written = replace(start, known=start.known & grid.good)
        values = [ValueColumn(name, np.zeros(1, np.int64), columns[name]) for name in energies]
        moments = resolve_repeated_hour(grid, written, None, series, values, HOUR)
    return columns | {"start": moments // HOUR}
