"""A long sheet's rows, gathered piece by piece as codes for its distinct cells."""

from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.tables.kinds import Number
from formats.tables.layout import Layout, Numbered
from formats.tables.scan import LONGEST_TEXT, Ints, Irregular, Scan
from formats.tables.sheet import Cell

# Past this, a column hardly repeats itself, and looking a cell up costs more than it saves.
_REMEMBERED = 100_000
# A scan leaves out the lines near its end.
_PADDING = b" " * 2 * LONGEST_TEXT


@dataclass(slots=True)
class LongSheet:
    """`layout` has no rows. By a column's position: its cells, mostly distinct, and each row's index into them."""

    layout: Layout
    numbers: NDArray[np.int64]
    cells: dict[int, list[Cell]]
    codes: dict[int, NDArray[Any]]


class _Codes(dict[Cell, int]):
    def __init__(self) -> None:
        self.cells: list[Cell] = []
        self.pieces: list[NDArray[Any]] = []

    def __missing__(self, cell: Cell) -> int:
        self[cell] = code = len(self.cells)
        self.cells.append(cell)
        return code

    def of(self, cells: list[Any]) -> Ints:
        if len(self) > _REMEMBERED:
            self.clear()
        return np.fromiter(map(self.__getitem__, cells), np.int64, len(cells))

    def as_new(self, cells: list[Any]) -> Ints:
        self.cells += cells
        return np.arange(len(self.cells) - len(cells), len(self.cells))

    def add(self, codes: Ints) -> None:
        self.pieces.append(codes.astype(np.min_scalar_type(len(self.cells))))


class Gathering:
    """It starts with the rows of the layout."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._columns = layout, {position: _Codes() for position in layout.columns}
        self._numbers: list[Ints] = []
        self.add(layout.rows)

    def add(self, numbered: Numbered) -> None:
        self._numbers.append(np.fromiter(map(itemgetter(0), numbered), np.int64, len(numbered)))
        rows = list(map(itemgetter(1), numbered))
        for position, column in self._columns.items():
            column.add(column.of(list(map(itemgetter(position), rows))))

    def add_plain(self, text: str, first_number: int) -> int:
        """A short cut for text in which each line is a row of data. It gives their count, or else adds nothing."""
        if (found := _plain_columns(text, self._layout)) is None:
            return 0
        for position, column in self._columns.items():
            cells, indexes = found[position]
            is_number = isinstance(self._layout.columns[position].kind, Number)
            column.add((column.as_new(cells) if is_number else column.of(cells))[indexes])
        self._numbers.append(np.arange(len(indexes)) + first_number)
        return len(indexes)

    def sheet(self) -> LongSheet:
        return LongSheet(
            replace(self._layout, sheet=replace(self._layout.sheet, rows=[]), rows=[]),
            np.concatenate(self._numbers),
            {position: column.cells for position, column in self._columns.items()},
            {position: np.concatenate(column.pieces) for position, column in self._columns.items()},
        )


def _plain_columns(text: str, layout: Layout) -> list[tuple[list[str], Ints]] | None:
    """Each column's distinct cells, and each line's index into them. None if any line needs the usual reader."""
    header = [str(cell) for cell in layout.sheet.rows[layout.header_index]]
    data = text.encode()
    try:
        scan = Scan(data + _PADDING, layout.sheet.separator, len(header))
    except Irregular:
        return None
    count = len(scan.lines)
    if not count or count != len(scan.edges) - 1 or ("\r" in text and data.count(b"\r") != data.count(b"\r\n")):
        return None
    columns, lines = [], np.arange(count)
    for position, title in enumerate(header):
        firsts, is_short = scan.alike(position, np.ones(count, np.bool_))
        if not is_short.all():
            return None
        is_first = firsts == lines
        cells = scan.texts(position, lines[is_first])
        joined = "\n" + "\n".join(cells)
        if '"' in joined or (not title.strip() and joined.strip()):
            return None
        columns.append(
            ([cell.lstrip(" ") for cell in cells] if "\n " in joined else cells, is_first.cumsum()[firsts] - 1)
        )
    # No line may be empty, or repeat the header.
    has_data = (
        title not in cells and all(cell[:1].isalnum() for cell in cells)
        for title, (cells, _) in zip(header, columns, strict=True)
    )
    return columns if any(has_data) else None
