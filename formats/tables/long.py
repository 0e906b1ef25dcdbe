"""Reads tables of millions of rows, and keeps each column as its distinct cells with a code for each row.

A long CSV file is read in chunks. Arrow parses those that hold nothing but regular rows. The first, the last and any
odd one go through the same code as a short file, so titles, totals and faults are treated alike. What takes the whole
file to tell, such as the decimal mark, is settled afterwards from the distinct cells.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.dates import today
from common.faults import Fault, Refused
from formats.tables import limits
from formats.tables.book import header_test, lay_out_sheets
from formats.tables.conventions import DecimalMarks, is_month_first, shapes_of
from formats.tables.delimited import parse_rows, read_first_chunk, text_chunks
from formats.tables.kinds import Date, Number, Whole
from formats.tables.layout import Layout, NumberedRows, data_rows, filled_rows
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.schema import Table
from formats.tables.sheet import Cell
from formats.tables.sources import InputFile, is_text, long_files, read_sheets
from formats.tables.style import Style

CHUNK_BYTES = limits.MIB


@dataclass(slots=True)
class LongSheet:
    """A sheet held by column. `numbers` are its row numbers, and `layout` has no rows.

    For each column's position, `cells` has the distinct cells, and `codes` each row's index into them.
    """

    layout: Layout
    numbers: NDArray[np.int64]
    cells: dict[int, list[Cell]]
    codes: dict[int, NDArray[Any]]


def read_long(
    origin: InputFile | Path, tables: Sequence[Table], faults: list[Fault], budget: limits.Budget | None = None
) -> list[LongSheet]:
    """Read each sheet or file that holds one of the tables, also if it has no rows. May raise `Refused`.

    A workbook has the usual limits.
    """
    budget, found = budget or limits.Budget.long(origin.name), []
    for source in long_files(origin, faults, budget):
        try:
            read = _read_in_chunks if is_text(source) and len(source.data) > 2 * CHUNK_BYTES else _read_whole
            found += read(source, tables, budget, faults)
        except Refused as refusal:
            # A fault in one file of a folder or a .zip does not keep the others from being checked.
            if source.name == origin.name or refusal.faults[0].place.file != source.name:
                raise
            faults += refusal.faults
    return found


def styles_of(sheets: list[LongSheet], decimal: str | None, faults: list[Fault]) -> list[dict[int, Style]]:
    """Work out how dates and numbers are written, for each sheet and each column's position."""
    samples = [{position: _sample(sheet, position) for position in sheet.cells} for sheet in sheets]
    layouts = [layout for own in samples for layout in own.values()]
    month_first, marks = (
        is_month_first(layouts, faults),
        DecimalMarks(layouts, DECIMAL_MARKS[decimal] if decimal else ""),
    )
    return [
        {place: Style(today(), month_first, marks.of(each, 0), each.sheet.day_zero) for place, each in own.items()}
        for own in samples
    ]


def _read_whole(
    source: InputFile, tables: Sequence[Table], budget: limits.Budget, faults: list[Fault]
) -> list[LongSheet]:
    sheets, about_files = read_sheets(source, header_test(tables))
    faults += about_files
    budget.spend_rows(sum(len(sheet.rows) for sheet in sheets))
    return [
        _long_sheet(layout, np.array([number for number, _ in layout.rows], np.int64), partial(_encode, layout))
        for layout in lay_out_sheets(sheets, tables, faults)
    ]


def _encode(layout: Layout, position: int) -> tuple[list[Cell], NDArray[Any]]:
    code_of: dict[Cell, int] = {}
    codes = [code_of.setdefault(row[position], len(code_of)) for _, row in layout.rows]
    return list(code_of), np.array(codes, np.min_scalar_type(len(code_of)))


def _read_in_chunks(
    source: InputFile, tables: Sequence[Table], budget: limits.Budget, faults: list[Fault]
) -> list[LongSheet]:
    # Arrow is imported here, so that only a process that meets a long file pays for its memory. Its own allocator
    # would keep freed memory to itself, and raise the peak for a large file by a third.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    from formats.tables.arrow_columns import ArrowColumns

    chunks = text_chunks(source.name, source.data, CHUNK_BYTES)
    text, is_last = next(chunks)
    sheet = read_first_chunk(source.name, text, header_test(tables), budget)
    if all(len(row) < 2 for row in sheet.rows):  # a spreadsheet may have put each line in one cell
        return _read_whole(source, tables, budget, faults)
    if not (layout := next(iter(lay_out_sheets([sheet], tables, faults, is_last)), None)):
        return []
    columns, before = ArrowColumns(layout), len(sheet.rows)
    for text, is_last in chunks:
        if sum(fault.level == "error" for fault in faults) > limits.FAULTS_PER_COLUMN:
            raise Refused([Fault(limits.TOO_MANY_FAULTS, sheet.place(before + 1))])
        if not is_last and (count := columns.add_text(text, before + 1)):
            budget.spend_rows(count)
            before += count
        else:
            rows = parse_rows(source.name, text, sheet.separator, budget, before)
            columns.add_rows(data_rows(layout, filled_rows(rows, before + 1), faults, is_last))
            before += len(rows)
    return [_long_sheet(layout, columns.row_numbers(), columns.pop)]


def _long_sheet(
    layout: Layout, numbers: NDArray[np.int64], encode: Callable[[int], tuple[list[Cell], NDArray[Any]]]
) -> LongSheet:
    sheet = LongSheet(replace(layout, sheet=replace(layout.sheet, rows=[]), rows=[]), numbers, {}, {})
    for position in layout.columns:
        sheet.cells[position], sheet.codes[position] = encode(position)
    return sheet


def _sample(sheet: LongSheet, position: int) -> Layout:
    """Make a layout of one column, with just the cells that tell how its dates or numbers are written."""
    column, cells = sheet.layout.columns[position], sheet.cells[position]
    rows: NumberedRows = []
    if isinstance(column.kind, Date):
        firsts = sheet.numbers[np.unique(sheet.codes[position], return_index=True)[1]]
        rows = [(number, [cell]) for number, cell in zip(firsts.tolist(), cells, strict=True)]
    elif isinstance(column.kind, Number | Whole):
        rows = [(0, [shape]) for shape in shapes_of(cells)]
    units = {0: unit} if (unit := sheet.layout.units.get(position)) else {}
    return replace(sheet.layout, columns={0: column}, rows=rows, units=units)
