"""OpenDocument spreadsheets.

Read here, not by calamine: only the XML tells a percentage or a zero-padded number from a plain one, and a few
bytes of it can repeat a cell a billion times.
"""

import re
from datetime import datetime

from formats.tables import limits
from formats.tables.packed import walk_xml
from formats.tables.sheet import UNCALCULATED, Cell, Sheet, as_shown

_CELLS = ("table-cell", "covered-table-cell")
_ZERO_PADDED = re.compile(r"0\d+")


def read_ods(file: str, parts: dict[str, bytes], budget: limits.Budget) -> list[Sheet]:
    walk = _Walk(file, budget)
    walk_xml(parts["content.xml"], walk.start, walk.end, walk.text)
    return walk.sheets


class _Walk:
    def __init__(self, file: str, budget: limits.Budget) -> None:
        self.sheets: list[Sheet] = []
        self._file, self._budget = file, budget
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._merged: list[tuple[int, int, int]] = []
        self._row: list[Cell] = []
        self._row_repeats = 1
        # Empty rows and cells are only counted until a value follows: sheets end in a million of them.
        self._empty_rows = self._empty_cells = 0
        self._cell: dict[str, str] = {}
        self._shown = ""
        self._paragraphs = self._width = 0
        self._in_paragraph = self._in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._in_comment:
            return
        if tag in _CELLS:
            self._cell, self._shown, self._paragraphs = attributes, "", 0
        elif tag == "p":
            self._in_paragraph = True
            self.text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif tag in ("s", "tab", "line-break"):
            self.text("\n" if tag == "line-break" else " ")
        elif tag == "table-row":
            self._row, self._empty_cells = [], 0
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table":
            limits.check_sheets(len(self.sheets) + 1, self._file)
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(self._file, attributes.get("table:name", ""), [], hidden=hidden))
            self._merged, self._empty_rows, self._width = [], 0, 0
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        # No column takes text this long, so the rest of it cannot matter.
        if self._in_paragraph and not self._in_comment and len(self._shown) <= limits.CELL_CHARACTERS:
            self._shown += text

    def end(self, tag: str) -> None:
        if self._in_comment:
            self._in_comment = tag != "annotation"
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell(self.sheets[-1])
        elif tag == "table-row":
            self._end_row(self.sheets[-1])
        elif tag == "table":
            self.sheets[-1].fill_merged(self._merged)

    def _end_cell(self, sheet: Sheet) -> None:
        value, repeats = self._value(), _count(self._cell, "table:number-columns-repeated")
        if value == "":
            self._empty_cells += repeats
            return
        row, column = len(sheet.rows) + self._empty_rows, len(self._row) + self._empty_cells
        limits.check_grid(row + self._row_repeats, column + repeats, sheet.file, sheet.name)
        self._budget.spend_bytes(len(self._shown) * (repeats * self._row_repeats - 1))
        self._row += [""] * self._empty_cells + [value] * repeats
        self._empty_cells = 0
        if (span := _count(self._cell, "table:number-rows-spanned")) > 1:
            self._merged.append((row, row + span - 1, column))

    def _end_row(self, sheet: Sheet) -> None:
        if not self._row:
            self._empty_rows += self._row_repeats
            return
        self._budget.spend_rows(self._empty_rows + self._row_repeats)
        before, self._width = len(sheet.rows) * self._width, max(self._width, len(self._row))
        self._budget.spend_cells((len(sheet.rows) + self._empty_rows + self._row_repeats) * self._width - before)
        sheet.rows.extend([] for _ in range(self._empty_rows))
        sheet.rows.extend(list(self._row) for _ in range(self._row_repeats))
        self._empty_rows = 0

    def _value(self) -> Cell:
        shown = self._shown
        if self._cell.get("calcext:value-type") == "error":
            return shown if shown.startswith("#") else "#VALUE!"
        match self._cell.get("office:value-type"):
            case "float" | "currency":
                number = float(self._cell["office:value"])
                return as_shown(number, "0" * len(shown)) if _ZERO_PADDED.fullmatch(shown) else number
            case "percentage":
                return as_shown(float(self._cell["office:value"]), "%")
            case "date":
                return datetime.fromisoformat(self._cell["office:date-value"])
            case "boolean":
                return self._cell["office:boolean-value"]
            case None if not shown and "table:formula" in self._cell and not self._paragraphs:
                return UNCALCULATED
        return shown


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
