"""A sheet's columns as arrays, with a mask of the rows that have not been refused."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from common.faults import Fault, Level, Refused
from common.messages import Message, say
from formats.tables import limits
from formats.tables.layout import Layout
from formats.tables.reader import UNREADABLE, read_column
from formats.tables.style import Style

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class EncodedColumn:
    """A column's distinct values, None for an unreadable one, and each row's index into them."""

    values: list[Any]
    codes: Ints
    readable: Mask

    def array(self, convert: Callable[[Any], Any]) -> Ints:
        converted: Ints = np.array([convert(value) for value in self.values], np.int64)[self.codes]
        return converted


class Grid:
    def __init__(self, layout: Layout, styles: dict[int, Style], faults: list[Fault]) -> None:
        self.layout, self._faults = layout, faults
        self.numbers = np.array([number for number, _ in layout.rows], np.int64)
        self.good = np.ones(len(self), np.bool_)
        self.columns: dict[str, EncodedColumn] = {}
        for position, column in layout.columns.items():
            cells, meanings = read_column(layout, position, styles[position], faults, set())
            index = dict(zip(meanings, range(len(meanings)), strict=True))
            codes = np.fromiter(map(index.__getitem__, cells), np.int64, len(cells))
            readable = np.array([value is not UNREADABLE for value in meanings.values()])[codes]
            values = [None if value is UNREADABLE else value for value in meanings.values()]
            self.columns[column.name] = EncodedColumn(values, codes, readable)
            self.good &= readable

    def __len__(self) -> int:
        return len(self.numbers)

    def unit_of(self, name: str) -> str:
        """Return the text in brackets after the column's header, or in a row of units under it."""
        position = next(position for position, column in self.layout.columns.items() if column.name == name)
        return self.layout.units.get(position, (0, ""))[1]

    def fault(self, message: Message, index: int | None = None, name: str = "", level: Level = "error") -> Fault:
        row = None if index is None else int(self.numbers[index])
        return Fault(message, self.layout.sheet.place(row, self.layout.headers.get(name, "")), level)

    def refusal(self, message: Message, rows: Mask | None = None, name: str = "") -> Refused:
        """Make a refusal of the whole file, placed at the first of these rows."""
        return Refused([self.fault(message, None if rows is None else int(rows.argmax()), name)])

    def refuse_rows(self, rows: Mask, message: Message, name: str = "") -> None:
        indexes = np.flatnonzero(rows & self.good)
        self.good &= ~rows
        self._faults += [self.fault(message, index, name) for index in indexes[: limits.FAULTS_PER_COLUMN]]
        if len(rest := indexes[limits.FAULTS_PER_COLUMN :]):
            more = say("Further rows with this fault, from this row on: {count}.", count=len(rest))
            self._faults.append(self.fault(more, rest[0], name))

    def warn(self, rows: Mask, message: Message, name: str = "") -> None:
        if (rows := rows & self.good).any():
            self._faults.append(self.fault(message, int(rows.argmax()), name, "warning"))


def combine(first: Ints, *others: Ints) -> Ints:
    """Number the distinct combinations of these columns from 0. The columns must hold small numbers from 0."""
    for other in others:
        first = np.unique(first * (int(other.max(initial=0)) + 1) + other, return_inverse=True)[1]
    return first
