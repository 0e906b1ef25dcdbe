"""Excel workbooks.

calamine reads the values. It shows an error cell as empty, ignores number formats, and allocates a sheet's whole
grid, so a sheet that may have any such cell is first walked through here.
"""

import io
import re
import zipfile
from datetime import date, time, timedelta
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from formats.tables import limits
from formats.tables.packed import elements, walk_xml
from formats.tables.sheet import UNCALCULATED, Cell, Sheet, as_shown, changes_meaning

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_ORDINARY_CELL = re.compile(rb'<c r="[A-Z]1?\d{1,5}"')
_ORDINARY_CELL_OF_LONG_SHEET = re.compile(rb'<c r="[A-J][1-4]?\d{1,5}"')
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_NOT_CELLS = {bool, time, timedelta}


def read_xlsx(file: str, parts: dict[str, bytes], budget: limits.Budget) -> list[Sheet]:
    formats = _telling_formats(parts.get("xl/styles.xml", b"<styleSheet/>"))
    shared = parts.get("xl/sharedStrings.xml", b"")
    limits.check_texts(shared.count(b"si>") // 2 + shared.count(b"si/>"), file)
    strings = shared.split(b"si>")[1::2]
    longest = max(map(len, strings), default=0)
    listing = elements(parts["xl/workbook.xml"])
    from_1904 = any(tag == "workbookPr" and each.get("date1904") in ("1", "true") for tag, each in listing)

    # Libraries that cannot calculate save 0 as every formula's result, and ask for a calculation on opening.
    stale = any(tag == "calcPr" and each.get("fullCalcOnLoad") in ("1", "true") for tag, each in listing)
    limits.check_sheets(sum(tag == "sheet" for tag, _ in listing), file)

    corrections = {}
    for name, xml in _sheet_parts(parts, listing).items():
        if (rows := xml.count(b"<row ")) > budget.rows:
            budget.spend_rows(min(rows, xml.count(b"</row>")))
        body = xml[xml.find(b"sheetData") : xml.rfind(b"sheetData")]
        cells = body.count(b"<c")
        if formats or cells * longest > limits.UNPACKED_BYTES or not _is_ordinary(body, cells, rows):
            walk = _Walk(formats, strings, stale, budget)
            walk_xml(xml, walk.start, walk.end, walk.text)
            limits.check_grid(walk.last_row, walk.last_column, file, name)
            if walk.last_row > budget.rows:
                budget.spend_rows(walk.last_row)
            corrections[name] = walk.corrections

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
            _correct(sheet, corrections.get(about.name, {}))
            sheet.fill_merged((first[0], last[0], first[1]) for first, last in source.merged_cell_ranges or ())
            sheets.append(sheet)
    return sheets


def _is_ordinary(xml: bytes, cells: int, rows: int) -> bool:
    """Whether every cell is a plain value in columns A to Z and rows under 200,000, or in A to J and under 500,000."""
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


def _telling_formats(styles: bytes) -> dict[str, str]:
    """The number formats that change a value's meaning, by the index that cells use."""
    codes = dict(_BUILT_IN_FORMATS)
    used: list[str] = []
    section = ""
    for tag, attributes in elements(styles):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(codes.get(attributes.get("numFmtId", ""), ""))
    return {str(index): code for index, code in enumerate(used) if changes_meaning(code)}


class _Walk:
    """Finds a sheet's extent, and the cells that calamine would not give as their reader sees them."""

    def __init__(self, formats: dict[str, str], strings: list[bytes], stale: bool, budget: limits.Budget) -> None:
        self.corrections: dict[tuple[int, int], Cell] = {}
        self.last_row = self.last_column = 0
        self._formats, self._strings, self._budget = formats, strings, budget
        self._no_result = (None, "", "0") if stale else (None, "")
        self._row = self._column = 0
        self._cell: dict[str, str] = {}
        self._inside = ""
        self._holds: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._inside = tag
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._cell, self._holds = attributes, {}
            self._column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "").upper()):
                self._row, self._column = int(reference[2]), 0
                for letter in reference[1]:
                    self._column = self._column * 26 + ord(letter) - ord("A") + 1
            elif "r" in attributes:
                raise ValueError("cell reference")
        elif tag in ("v", "f", "is"):
            self._holds[tag] = ""

    def text(self, text: str) -> None:
        if self._inside == "v":
            self._holds["v"] += text

    def end(self, tag: str) -> None:
        self._inside = ""
        if tag != "c" or not self._holds:
            return
        self.last_row, self.last_column = max(self.last_row, self._row), max(self.last_column, self._column)
        kind, value, position = self._cell.get("t", "n"), self._holds.get("v", ""), (self._row - 1, self._column - 1)
        if kind == "inlineStr":
            return
        if kind == "e":
            self.corrections[position] = value or "#VALUE!"
        elif kind == "s" and value:
            self._budget.spend_bytes(len(self._strings[int(value)]) if int(value) < len(self._strings) else 0)
        elif "f" in self._holds and self._holds.get("v") in (self._no_result if kind == "n" else (None,)):
            self.corrections[position] = UNCALCULATED
        elif kind == "n" and value and (code := self._formats.get(self._cell.get("s", "0"))):
            self.corrections[position] = as_shown(float(value), code)


def _repack(parts: dict[str, bytes]) -> io.BytesIO:
    """calamine gets the very bytes that were checked, not an archive that may unpack to more."""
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


def _correct(sheet: Sheet, corrections: dict[tuple[int, int], Cell]) -> None:
    for (row, column), cell in corrections.items():
        sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
        sheet.rows[row].extend([""] * (column + 1 - len(sheet.rows[row])))
        sheet.rows[row][column] = cell
