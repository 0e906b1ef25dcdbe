"""Collects the columns of a long CSV file, chunk by chunk, as dictionary-encoded Arrow arrays."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute, csv

from formats.tables.layout import Layout, NumberedRows
from formats.tables.sheet import Cell

_ENCODED_TEXT = pa.dictionary(pa.int32(), pa.string())


class ArrowColumns:
    """Holds the rows read so far. It starts with those of the layout."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._chunks: dict[int, list[pa.DictionaryArray]] = {position: [] for position in layout.columns}
        self._row_numbers: list[NDArray[np.int64]] = []
        self.add_rows(layout.rows)

    def add_rows(self, rows: NumberedRows) -> None:
        self._row_numbers.append(np.array([number for number, _ in rows], np.int64))
        for position, chunks in self._chunks.items():
            chunks.append(pa.array([row[position] for _, row in rows], _ENCODED_TEXT))

    def add_text(self, text: str, first_number: int) -> int:
        """Add a chunk in which every line is a row of data, and return their count. For any other chunk, return 0."""
        if (columns := parse_regular(text, self._layout)) is None:
            return 0
        for position, chunks in self._chunks.items():
            chunks.append(columns[position])
        self._row_numbers.append(np.arange(len(columns[0])) + first_number)
        return len(columns[0])

    def row_numbers(self) -> NDArray[np.int64]:
        return np.concatenate(self._row_numbers)

    def pop(self, position: int) -> tuple[list[Cell], NDArray[Any]]:
        """Take a column out: its distinct cells in the order in which they appear, and each row's index into them."""
        column = pa.chunked_array(self._chunks.pop(position)).combine_chunks()
        pa.default_memory_pool().release_unused()
        cells = column.dictionary.to_pylist()
        return cells, column.indices.to_numpy().astype(np.min_scalar_type(len(cells)))


def parse_regular(text: str, layout: Layout) -> list[pa.DictionaryArray] | None:
    """Parse whole rows into columns. Return None if a row may have to be skipped or reported."""
    header = [str(cell) for cell in layout.sheet.rows[layout.header_index]]
    data, names = text.encode(), [str(position) for position in range(len(header))]
    if b'"' in data and not _quotes_end_cells(data, layout.sheet.separator):
        return None
    try:
        table = csv.read_csv(
            pa.py_buffer(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(delimiter=layout.sheet.separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, _ENCODED_TEXT)),
        )
    except pa.ArrowInvalid:  # a row is longer or shorter than the header
        return None

    columns, every_row_has_data = [], False
    for title, chunked in zip(header, table.columns, strict=True):
        column = chunked.chunk(0)
        cells = compute.utf8_ltrim(column.dictionary, " ")
        has_quote = b'"' in data and compute.any(compute.match_substring(cells, '"')).as_py()
        if has_quote or (not title.strip() and cells.to_pylist() != [""]):
            return None
        every_row_has_data = every_row_has_data or _are_all_data(cells, title)
        columns.append(pa.DictionaryArray.from_arrays(column.indices, cells))
    return columns if every_row_has_data else None


def _are_all_data(cells: pa.StringArray, title: str) -> bool:
    """Tell whether this column proves that no row is empty or repeats the header."""
    return all(cell[:1].isalnum() and cell != title for cell in cells.to_pylist())


def _quotes_end_cells(data: bytes, separator: str) -> bool:
    """Check that each closing quotation mark ends its cell. Arrow would read `"1"2` as 12."""
    text = np.frombuffer(data + b"\n", np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    return len(quotes) % 2 == 0 and bool(np.isin(text[quotes[1::2] + 1], list(f"{separator}\r\n".encode())).all())
