"""Excel 97-2003 workbooks, through xlrd, which gives error cells and number formats."""

import io
from datetime import date
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from common.faults import Refused
from common.messages import say
from formats.tables import limits
from formats.tables.sheet import Cell, Sheet, as_shown, changes_meaning

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read_xls(file: str, data: bytes, budget: limits.Budget) -> list[Sheet]:
    if _ENCRYPTED_XLSX in data:
        raise Refused.because(say("The file is protected by a password. Save it without one."), file=file)
    _check_short_chains(data)
    book: Any = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    limits.check_sheets(book.nsheets, file)
    codes = (getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list)
    formats = {index: code for index, code in enumerate(codes) if changes_meaning(code)}

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_900_000:
            moment: date = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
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
        if book.datemode:
            sheet.day_zero = date(1904, 1, 1)
        sheet.fill_merged((first, end - 1, column) for first, end, column, _ in source.merged_cells)
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _check_short_chains(data: bytes) -> None:
    """xlrd would follow a small workbook's sectors for ever if damage has made a loop of them."""
    document: Any = CompDoc(data, logfile=io.StringIO())
    seen = set()
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise CompDocError("loop of sectors")
                seen.add(sector)
                sector = document.SSAT[sector]
