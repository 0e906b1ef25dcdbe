"""Reads Excel workbooks.

calamine reads the values. It shows an error cell as empty, ignores number formats and fonts, and allocates a sheet's
whole grid, so a sheet that may have any such cell is first walked through here.
"""

import io
import re
import zipfile
from datetime import date, time, timedelta
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from formats.tables import limits
from formats.tables.archives import elements, walk_xml
from formats.tables.number_formats import as_shown
from formats.tables.sheet import UNCALCULATED, Cell, Run, Sheet
from formats.tables.xlsx_styles import RichText, Styles, has_strike, read_styles, shared_runs

_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col) [^>]*?hidden=["'](?:1|true)[^>]*>""")
_SPAN = re.compile(rb""" (r|min|max)=["'](\d+)""")
_ORDINARY_CELL = re.compile(rb'<c r="[A-Z]1?\d{1,5}"')
_ORDINARY_CELL_OF_LONG_SHEET = re.compile(rb'<c r="[A-J][1-4]?\d{1,5}"')
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_NOT_CELLS = {bool, time, timedelta}


def read_xlsx(file: str, parts: dict[str, bytes], budget: limits.Budget) -> list[Sheet]:
    styles = read_styles(parts.get("xl/styles.xml", b"<styleSheet/>"))
    shared = parts.get("xl/sharedStrings.xml", b"")
    limits.check_texts(shared.count(b"si>") // 2 + shared.count(b"si/>"), file)
    strings = shared.split(b"si>")[1::2]
    longest = max(map(len, strings), default=0)
    runs = shared_runs(shared) if has_strike(shared) or (styles.struck and b"rPr" in shared) else {}
    listing = elements(parts["xl/workbook.xml"])
    from_1904 = any(tag == "workbookPr" and each.get("date1904") in ("1", "true") for tag, each in listing)

    # Libraries that cannot calculate save 0 as every formula's result, and ask for a calculation on opening.
    stale = any(tag == "calcPr" and each.get("fullCalcOnLoad") in ("1", "true") for tag, each in listing)
    limits.check_sheets(sum(tag == "sheet" for tag, _ in listing), file)

    walks, xml_of = {}, _sheet_parts(parts, listing)
    for name, xml in xml_of.items():
        if (rows := xml.count(b"<row ")) > budget.rows:
            budget.spend_rows(min(rows, xml.count(b"</row>")))
        body = xml[xml.find(b"sheetData") : xml.rfind(b"sheetData")]
        cells = body.count(b"<c")
        has_markup = bool(runs) or styles.are_used_in(body) or has_strike(body)
        if has_markup or cells * longest > limits.UNPACKED_BYTES or not _is_ordinary(body, cells, rows):
            walk = _Walk(styles, runs, strings, stale, budget)
            walk_xml(xml, walk.start, walk.end, walk.text)
            limits.check_grid(walk.last_row, walk.last_column, file, name)
            if walk.last_row > budget.rows:
                budget.spend_rows(walk.last_row)
            walks[name] = walk

    sheets = []
    with CalamineWorkbook.from_filelike(_repack(parts)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            source = workbook.get_sheet_by_name(about.name)
            if source.end:
                budget.spend_rows(source.end[0] + 1)
                budget.spend_cells((source.end[0] + 1) * (source.end[1] + 1))
            sheet = Sheet(file, about.name, _cells(source.to_python(skip_empty_area=False)) if source.height else [])
            sheet.hidden = about.visible != SheetVisibleEnum.Visible
            if from_1904:
                sheet.day_zero = date(1904, 1, 1)
            if about.name in walks:
                walks[about.name].correct(sheet)
            _note_hidden(sheet, xml_of[about.name])
            sheet.strikes_by_rule = styles.may_strike(xml_of[about.name])
            sheet.fill_merged((first[0], last[0], first[1]) for first, last in source.merged_cell_ranges or ())
            sheets.append(sheet)
    return sheets


def _is_ordinary(xml: bytes, cells: int, rows: int) -> bool:
    """Tell whether all cells are plain values, in columns A to Z up to row 199,999 or A to J up to row 499,999."""
    unusual = (b'"e"', b"'e'", b"<f", b":c")
    ordinary = _ORDINARY_CELL if rows < 200_000 else _ORDINARY_CELL_OF_LONG_SHEET
    return not any(mark in xml for mark in unusual) and len(ordinary.findall(xml)) == cells


def _sheet_parts(parts: dict[str, bytes], listing: list[tuple[str, dict[str, str]]]) -> dict[str, bytes]:
    relations = elements(parts["xl/_rels/workbook.xml.rels"])
    targets = {each["Id"]: each["Target"] for tag, each in relations if tag == "Relationship"}
    by_path = {path.lower(): data for path, data in parts.items()}
    sheets = {}
    for tag, attributes in listing:
        if tag == "sheet":
            target = targets[next(value for name, value in attributes.items() if name.endswith(":id"))]
            sheets[attributes["name"]] = by_path.pop("xl/" + target.lower().removeprefix("/").removeprefix("xl/"))
    return sheets


class _Walk:
    """Finds a sheet's extent, and the cells that calamine would not give as their reader sees them."""

    def __init__(
        self, styles: Styles, runs: dict[int, list[Run]], strings: list[bytes], stale: bool, budget: limits.Budget
    ) -> None:
        self.last_row = self.last_column = 0
        self._styles, self._runs, self._strings, self._budget = styles, runs, strings, budget
        self._corrections: dict[tuple[int, int], Cell] = {}
        self._formatted: list[tuple[int, int, str]] = []
        self._struck: list[tuple[int, int, bool, list[Run]]] = []
        self._rich: RichText | None = None
        self._no_result = (None, "", "0") if stale else (None, "")
        self._no_text = (None, "") if stale else (None,)
        self._row = self._column = 0
        self._cell: dict[str, str] = {}
        self._inside = ""
        self._holds: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._inside = tag
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._cell, self._holds, self._rich = attributes, {}, None
            self._column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "").upper()):
                self._row, self._column = int(reference[2]), 0
                for letter in reference[1]:
                    self._column = self._column * 26 + ord(letter) - ord("A") + 1
            elif "r" in attributes:
                raise ValueError("cell reference")
        elif tag in ("v", "f", "is"):
            self._holds[tag] = ""
        elif self._rich or (tag == "r" and "is" in self._holds):
            self._rich = self._rich or RichText()
            self._rich.start(tag, attributes)

    def text(self, text: str) -> None:
        if self._inside == "v":
            self._holds["v"] += text
        elif self._rich:
            self._rich.text(text)

    def end(self, tag: str) -> None:
        self._inside = ""
        if self._rich:
            self._rich.end(tag)
        if tag != "c" or not self._holds:
            return
        self.last_row, self.last_column = max(self.last_row, self._row), max(self.last_column, self._column)
        kind, value, position = self._cell.get("t", "n"), self._holds.get("v", ""), (self._row - 1, self._column - 1)
        style, runs = self._cell.get("s", "0"), self._rich.runs if self._rich else []
        if kind == "s" and value:
            self._budget.spend_bytes(len(self._strings[int(value)]) if int(value) < len(self._strings) else 0)
            runs = self._runs.get(int(value), [])
        if kind == "e":
            self._corrections[position] = value or "#VALUE!"
        elif (
            "f" in self._holds
            and "is" not in self._holds
            and self._holds.get("v") in (self._no_result if kind == "n" else self._no_text)
        ):
            self._corrections[position] = UNCALCULATED
        elif kind != "b" and (code := self._styles.formats.get(style)):
            self._formatted.append((*position, code))
        if runs or style in self._styles.struck:
            self._struck.append((*position, style in self._styles.struck, runs))

    def correct(self, sheet: Sheet) -> None:
        for (row, column), cell in self._corrections.items():
            sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
            sheet.rows[row].extend([""] * (column + 1 - len(sheet.rows[row])))
            sheet.rows[row][column] = cell
        for row, column, code in self._formatted:
            if row < len(sheet.rows) and column < len(sheet.rows[row]):
                sheet.rows[row][column] = as_shown(sheet.rows[row][column], code)
        sheet.has_formats = bool(self._formatted)
        for struck in self._struck:
            sheet.strike(*struck)


def _note_hidden(sheet: Sheet, xml: bytes) -> None:
    if b"hidden" not in xml:
        return
    for tag in _HIDDEN.finditer(xml):
        span = {name: int(number) for name, number in _SPAN.findall(tag[0])}
        if tag[1] == b"col":
            sheet.hidden_columns.update(range(span[b"min"] - 1, min(span[b"max"], limits.COLUMNS)))
        elif b"r" in span:
            sheet.hidden_rows.add(span[b"r"] - 1)


def _repack(parts: dict[str, bytes]) -> io.BytesIO:
    """Zip the checked parts again for calamine. The original archive might unpack to more than was checked."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, data in parts.items():
            archive.writestr(path, data)
    packed.seek(0)
    return packed


def _cells(rows: list[list[Any]]) -> list[list[Cell]]:
    if _NOT_CELLS.isdisjoint(map(type, chain.from_iterable(rows))):
        return rows
    return [[str(cell) if type(cell) in _NOT_CELLS else cell for cell in row] for row in rows]
