"""A table of millions of rows. Its text goes through the usual reader a piece at a time, and is kept as codes.

What takes the whole file to tell, such as the decimal mark, is settled afterwards from the distinct cells.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from common.dates import today
from common.faults import Fault, Refused
from formats.tables import limits
from formats.tables.book import header_test, lay_out_sheets
from formats.tables.conventions import Marks, is_month_first, shapes_of
from formats.tables.delimited import first_piece, rows_of, text_chunks
from formats.tables.gathering import Gathering, LongSheet
from formats.tables.kinds import Date, Number, Whole
from formats.tables.layout import Layout, Numbered, data_rows, filled_rows
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.schema import Table
from formats.tables.sources import InputFile, is_text, long_files, read_sheets
from formats.tables.style import Style

PIECE_BYTES = 2 * limits.MIB


def read_long(origin: InputFile | Path, table: Table, faults: list[Fault]) -> list[LongSheet]:
    """The sheets and files that hold rows of the table. A workbook has the usual limits. May raise `Refused`."""
    budget, found = limits.Budget.long(origin.name), []
    for source in long_files(origin, faults):
        if is_text(source):
            found.append(_of_text(source, table, budget, faults))
            continue
        sheets, about_files = read_sheets(source, header_test([table]))
        faults += about_files
        budget.spend_rows(sum(len(sheet.rows) for sheet in sheets))
        found += [Gathering(layout).sheet() for layout in lay_out_sheets(sheets, [table], faults)]
    return [sheet for sheet in found if sheet and len(sheet.numbers)]


def styles_of(sheets: list[LongSheet], decimal: str | None, faults: list[Fault]) -> list[dict[int, Style]]:
    """For each sheet, by a column's position."""
    samples = [{position: _sample(sheet, position) for position in sheet.cells} for sheet in sheets]
    layouts = [layout for own in samples for layout in own.values()]
    month_first, marks = is_month_first(layouts, faults), Marks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    return [
        {place: Style(today(), month_first, marks.of(each, 0), each.sheet.day_zero) for place, each in own.items()}
        for own in samples
    ]


def _of_text(source: InputFile, table: Table, budget: limits.Budget, faults: list[Fault]) -> LongSheet | None:
    texts = text_chunks(source.name, source.data, PIECE_BYTES)
    text, is_last = next(texts)
    sheet = first_piece(source.name, text, header_test([table]), budget)
    if not (layout := next(iter(lay_out_sheets([sheet], [table], faults, is_last)), None)):
        return None
    gathering, before = Gathering(layout), len(sheet.rows)
    for text, is_last in texts:
        if sum(fault.level == "error" for fault in faults) > limits.FAULTS_PER_COLUMN:
            raise Refused([Fault(limits.TOO_MANY_FAULTS, sheet.place(before + 1))])
        if not is_last and (count := gathering.add_plain(text, before + 1)):
            budget.spend_rows(count)
            before += count
        else:
            rows = rows_of(source.name, text, sheet.separator, budget, before)
            gathering.add(data_rows(layout, filled_rows(rows, before + 1), faults, is_last))
            before += len(rows)
    return gathering.sheet()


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
