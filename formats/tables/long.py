"""A table of millions of rows. Its text goes through the usual reader a piece at a time, and is kept as codes.

What takes the whole file to tell, such as the decimal mark, is settled afterwards from the distinct cells.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.dates import today
from common.faults import Fault, Refused
from common.messages import say
from formats.tables import limits
from formats.tables.book import header_test, lay_out_sheets
from formats.tables.conventions import Marks, is_month_first, shapes_of
from formats.tables.delimited import read_pieces
from formats.tables.kinds import Date, Number, Whole
from formats.tables.layout import Layout, Numbered, data_rows, filled_rows
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.schema import Table
from formats.tables.sheet import Cell, Sheet
from formats.tables.sources import Source, is_text, long_files, read_sheets
from formats.tables.style import Style

PIECE_BYTES = limits.MIB
# Past this, a column hardly repeats itself, and looking a cell up costs more than it saves.
_REMEMBERED = 100_000


@dataclass(slots=True)
class LongSheet:
    """`layout` has no rows. By a column's position: its cells, mostly distinct, and each row's index into them."""

    layout: Layout
    numbers: NDArray[np.int64]
    cells: dict[int, list[Cell]]
    codes: dict[int, NDArray[Any]]


def read_long(origin: Source | Path, table: Table, faults: list[Fault]) -> list[LongSheet]:
    """The sheets and files that hold rows of the table. A workbook has the usual limits. May raise `Refused`."""
    is_header, budget, found = header_test([table]), limits.Budget.long(origin.name), []
    for source in long_files(origin, faults):
        if is_text(source):
            found.append(
                _gathered(read_pieces(source.name, source.data, is_header, budget, PIECE_BYTES), table, faults)
            )
            continue
        sheets, about_files = read_sheets(source, is_header)
        faults += about_files
        budget.spend_rows(sum(len(sheet.rows) for sheet in sheets))
        found += [_gathered(iter([(sheet, True)]), table, faults) for sheet in sheets]
    return [sheet for sheet in found if sheet]


def styles_of(sheets: list[LongSheet], decimal: str | None, faults: list[Fault]) -> list[dict[int, Style]]:
    """For each sheet, by a column's position."""
    samples = [{position: _sample(sheet, position) for position in sheet.cells} for sheet in sheets]
    layouts = [layout for own in samples for layout in own.values()]
    month_first, marks = is_month_first(layouts, faults), Marks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    return [
        {place: Style(today(), month_first, marks.of(each, 0), each.sheet.day_zero) for place, each in own.items()}
        for own in samples
    ]


class _Codes(dict[Cell, int]):
    def __init__(self) -> None:
        self.cells: list[Cell] = []
        self.pieces: list[NDArray[Any]] = []

    def __missing__(self, cell: Cell) -> int:
        self[cell] = code = len(self.cells)
        self.cells.append(cell)
        return code

    def add(self, cells: Iterator[Cell], count: int) -> None:
        codes = np.fromiter(map(self.__getitem__, cells), np.int64, count)
        self.pieces.append(codes.astype(np.min_scalar_type(len(self.cells))))
        if len(self) > _REMEMBERED:
            self.clear()


def _gathered(pieces: Iterator[tuple[Sheet, bool]], table: Table, faults: list[Fault]) -> LongSheet | None:
    sheet, is_last = next(pieces)
    if not (layout := next(iter(lay_out_sheets([sheet], [table], faults, is_last)), None)):
        return None
    columns, numbers = {position: _Codes() for position in layout.columns}, []

    def add(numbered: Numbered) -> None:
        numbers.append(np.fromiter(map(itemgetter(0), numbered), np.int64, len(numbered)))
        rows = list(map(itemgetter(1), numbered))
        for position, codes in columns.items():
            codes.add(map(itemgetter(position), rows), len(rows))

    add(layout.rows)
    before = len(sheet.rows)
    for piece, is_last in pieces:
        if sum(fault.level == "error" for fault in faults) > limits.FAULTS_PER_COLUMN:
            raise Refused([Fault(say("There are too many faults to read on from here."), sheet.place(before + 1))])
        add(data_rows(layout, filled_rows(piece.rows, before + 1), faults, is_last))
        before += len(piece.rows)
    if not any(map(len, numbers)):
        return None
    return LongSheet(
        replace(layout, sheet=replace(sheet, rows=[]), rows=[]),
        np.concatenate(numbers),
        {position: codes.cells for position, codes in columns.items()},
        {position: np.concatenate(codes.pieces) for position, codes in columns.items()},
    )


def _sample(sheet: LongSheet, position: int) -> Layout:
    """One column, with just the cells that tell how its dates or numbers are written."""
    column, cells = sheet.layout.columns[position], sheet.cells[position]
    rows: Numbered = []
    if isinstance(column.kind, Date):
        firsts = sheet.numbers[np.unique(sheet.codes[position], return_index=True)[1]]
        rows = [(number, [cell]) for number, cell in zip(firsts.tolist(), cells, strict=True)]
    elif isinstance(column.kind, Number | Whole):
        rows = [(0, [shape]) for shape in shapes_of(cells)]
    units = {0: unit} if (unit := sheet.layout.units.get(position)) else {}
    return replace(sheet.layout, columns={0: column}, rows=rows, units=units)
