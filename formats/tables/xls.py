"""Reads Excel 97-2003 workbooks with xlrd, which gives error cells, number formats and fonts."""

import io
from datetime import date
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc, CompDocError
from xlrd.formatting import std_format_strings

from common.faults import Refused
from common.messages import say
from formats.tables import limits
from formats.tables.number_formats import as_shown, changes_meaning
from formats.tables.sheet import UNCALCULATED, Cell, Run, Sheet
from formats.tables.xls_formulas import uncalculated

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
# The reader's own currency, which xlrd spells with a dollar sign where the file does not spell it out.
_LOCAL_CURRENCY = {(key, std_format_strings[key]) for key in (5, 6, 7, 8, 42, 44)}


def read_xls(file: str, data: bytes, budget: limits.Budget) -> list[Sheet]:
    if _ENCRYPTED_XLSX in data:
        raise Refused.because(say("The file is protected by a password. Save it without one."), file=file)
    document: Any = CompDoc(data, logfile=io.StringIO())
    _check_short_chains(document)
    book: Any = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    limits.check_sheets(book.nsheets, file)
    codes = (getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list)
    formats = {
        index: code
        for index, code in enumerate(codes)
        if changes_meaning(code) and (book.xf_list[index].format_key, code) not in _LOCAL_CURRENCY
    }
    struck_fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    struck = {index for index, style in enumerate(book.xf_list) if style.font_index in struck_fonts}
    without_result = uncalculated(document.get_named_stream("Workbook") or document.get_named_stream("Book") or b"")

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_900_000:
            moment: date = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return as_shown(moment, formats[cell.xf_index]) if cell.xf_index in formats else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.xf_index in formats:
            return as_shown(cell.value, formats[cell.xf_index])
        plain: Cell = cell.value
        return plain

    sheets = []
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        budget.spend_rows(source.nrows)
        budget.spend_cells(source.nrows * source.ncols)
        sheet = Sheet(file, source.name, [[value(cell) for cell in row] for row in source.get_rows()])
        sheet.hidden = bool(source.visibility)
        sheet.has_formats = bool(formats)
        sheet.hidden_rows = {row for row, about in source.rowinfo_map.items() if about.hidden or not about.height}
        sheet.hidden_columns = {at for at, about in source.colinfo_map.items() if about.hidden or not about.width}
        for row, column in without_result.get(index, ()):
            sheet.rows[row][column] = UNCALCULATED
        if struck_fonts:
            _strike(sheet, source, struck, struck_fonts)
        if book.datemode:
            sheet.day_zero = date(1904, 1, 1)
        sheet.fill_merged((first, end - 1, column) for first, end, column, _ in source.merged_cells)
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _strike(sheet: Sheet, source: Any, styles: set[int], fonts: set[int]) -> None:
    for row, cells in enumerate(source.get_rows()):
        for column, cell in enumerate(cells):
            runs = []
            if changes := source.rich_text_runlist_map.get((row, column)):
                starts = [(0, None), *((offset, font in fonts) for offset, font in changes)]
                ends = [*(offset for offset, _ in changes), None]
                runs = [Run(cell.value[start:end], each) for (start, each), end in zip(starts, ends, strict=True)]
            if runs or cell.xf_index in styles:
                sheet.strike(row, column, cell.xf_index in styles, runs)


def _check_short_chains(document: Any) -> None:
    """Refuse a small workbook whose sectors form a loop, which xlrd would follow for ever."""
    seen = set()
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise CompDocError("loop of sectors")
                seen.add(sector)
                sector = document.SSAT[sector]
