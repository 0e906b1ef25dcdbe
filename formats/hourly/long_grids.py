"""Turns the sheets of the long reader into grids."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from common.faults import Fault
from formats.hourly.grid import EncodedColumn, Grid
from formats.tables import limits
from formats.tables.kinds import Number
from formats.tables.long import LongSheet, styles_of
from formats.tables.reader import UNREADABLE, cell_errors, cell_warnings, read_cells
from formats.tables.sheet import Cell
from formats.tables.style import Style

_MOST_ERRORS = 2 * limits.FAULTS_PER_COLUMN
# The values of the cells in earlier sheets, so that they are not read again, by column and a workbook's day zero.
_Known = defaultdict[tuple[str, object], dict[Cell, Any]]


def long_grids(sheets: list[LongSheet], decimal: str | None, faults: list[Fault]) -> Iterator[Grid]:
    """Yield a grid for each sheet that has rows. `sheets` is emptied on the way, to free its memory."""
    known: _Known = defaultdict(dict)
    sheets[:] = [sheet for sheet in sheets if len(sheet.numbers)]
    for styles in styles_of(sheets, decimal, faults):
        yield _LongGrid(sheets.pop(0), styles, faults, known)


class _LongGrid(Grid):
    def __init__(self, sheet: LongSheet, styles: dict[int, Style], faults: list[Fault], known: _Known) -> None:
        self.layout, self.numbers, self._faults = sheet.layout, sheet.numbers, faults
        self.good, self.columns = np.ones(len(self), np.bool_), {}
        for position, column in sheet.layout.columns.items():
            cells, codes, style = sheet.cells.pop(position), sheet.codes[position], styles[position]
            earlier = {} if isinstance(column.kind, Number) else known[column.name, style.day_zero]
            if earlier and all(cell in earlier for cell in cells):
                self.columns[column.name] = EncodedColumn(
                    [earlier[cell] for cell in cells], codes, np.ones_like(self.good)
                )
                continue
            values, errors, warnings = read_cells(column, cells, style, _MOST_ERRORS)
            readable = np.isin(codes, list(errors), invert=True)
            if errors:
                values = [None if value is UNREADABLE else value for value in values]
                rows = np.flatnonzero(~readable)
                listed = [(int(self.numbers[row]), int(codes[row])) for row in rows[: limits.FAULTS_PER_COLUMN + 1]]
                if len(values) < len(cells):
                    faults += cell_errors(self.layout, column, listed, errors, limits.FAULTS_PER_COLUMN)
                    raise self.refusal(limits.TOO_MANY_FAULTS, self.numbers == listed[-1][0], column.name)
                faults += cell_errors(self.layout, column, listed, errors, len(rows))
            elif not isinstance(column.kind, Number):
                earlier.update(zip(cells, values, strict=True))
            if warnings:
                _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
                warned = [(int(self.numbers[firsts[code]]), each, int(counts[code])) for code, each in warnings.items()]
                faults += cell_warnings(self.layout, column, warned)
            self.columns[column.name] = EncodedColumn(values, codes, readable)
            self.good &= readable
