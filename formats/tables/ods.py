"""Reads OpenDocument spreadsheets.

Read here, not by calamine: only the XML tells a percentage or a zero-padded number from a plain one, and a few bytes of
it can repeat a cell a billion times.
"""

from datetime import datetime

from formats.tables import limits
from formats.tables.archives import walk_xml
from formats.tables.number_formats import Formatted, PartlyShown, as_percentage
from formats.tables.ods_styles import Styles, as_shown, date_as_shown
from formats.tables.sheet import SPREADSHEET_ERROR, UNCALCULATED, Cell, Run, Sheet

_CELLS = ("table-cell", "covered-table-cell")
_HIDDEN = ("collapse", "filter")


def read_ods(file: str, parts: dict[str, bytes], budget: limits.Budget) -> list[Sheet]:
    styles = Styles()
    walk_xml(parts.get("styles.xml", b"<styles/>"), styles.start)
    walk = _Walk(file, styles, budget)
    walk_xml(parts["content.xml"], walk.start, walk.end, walk.text)
    return walk.sheets


class _Walk:
    def __init__(self, file: str, styles: Styles, budget: limits.Budget) -> None:
        self.sheets: list[Sheet] = []
        self._file, self._styles, self._budget = file, styles, budget
        self._column_styles: list[str] = []
        self._row_attributes: dict[str, str] = {}
        self._spans: list[bool | None] = [None]
        self._runs: list[Run] = []
        self._struck: list[tuple[int, bool, list[Run]]] = []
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
            self._runs, self._spans = [], [None]
        elif tag == "span" and self._in_paragraph:
            own = self._styles.is_struck(attributes.get("text:style-name", ""))
            self._runs = self._runs or [Run(self._shown, None)]
            self._spans.append(self._spans[-1] if own is None else own)
        elif tag == "p":
            self._in_paragraph = True
            self.text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif tag in ("s", "tab", "line-break"):
            self.text("\n" if tag == "line-break" else " ")
        elif tag == "table-row":
            self._row, self._empty_cells, self._struck, self._row_attributes = [], 0, [], attributes
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "table-column":
            first = len(self._column_styles)
            count = min(_count(attributes, "table:number-columns-repeated"), limits.COLUMNS - first)
            self._column_styles += [attributes.get("table:default-cell-style-name", "")] * count
            if attributes.get("table:visibility") in _HIDDEN:
                self.sheets[-1].hidden_columns.update(range(first, first + count))
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table":
            limits.check_sheets(len(self.sheets) + 1, self._file)
            hidden = attributes.get("table:style-name") in self._styles.hidden_sheets
            self.sheets.append(Sheet(self._file, attributes.get("table:name", ""), [], hidden=hidden))
            self._merged, self._empty_rows, self._width, self._column_styles = [], 0, 0, []
        else:
            self._styles.start(tag, attributes)

    def text(self, text: str) -> None:
        # No column takes text this long, so the rest of it cannot matter.
        if self._in_paragraph and not self._in_comment and len(self._shown) <= limits.CELL_CHARACTERS:
            self._shown += text
            if self._runs:
                self._runs.append(Run(text, self._spans[-1]))

    def end(self, tag: str) -> None:
        if self._in_comment:
            self._in_comment = tag != "annotation"
        elif tag == "p":
            self._in_paragraph = False
        elif tag == "span" and self._spans[1:]:
            self._spans.pop()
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
        sheet.has_formats |= isinstance(value, Formatted | PartlyShown)
        own = self._cell.get("table:style-name") or self._row_attributes.get("table:default-cell-style-name")
        for position in range(column, column + repeats):
            style = own or (self._column_styles[position] if position < len(self._column_styles) else "")
            sheet.strikes_by_rule |= self._styles.may_strike(style)
            if (is_struck := bool(self._styles.is_struck(style))) or self._runs:
                self._struck.append((position, is_struck, self._runs))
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
        for row in range(len(sheet.rows) - self._row_repeats, len(sheet.rows)):
            if self._row_attributes.get("table:visibility") in _HIDDEN:
                sheet.hidden_rows.add(row)
            for struck in self._struck:
                sheet.strike(row, *struck)
        self._empty_rows = 0

    def _value(self) -> Cell:
        shown = self._shown
        if self._cell.get("calcext:value-type") == "error":
            return shown if shown.startswith("#") else "#VALUE!"
        if "table:formula" in self._cell:
            if SPREADSHEET_ERROR.fullmatch(shown) and shown.strip("#"):
                return shown
            results = (self._cell.get(f"office:{kind}value") for kind in ("", "string-", "date-", "boolean-"))
            if not self._paragraphs and all(result in (None, "", "0") for result in results):
                return UNCALCULATED
        match self._cell.get("office:value-type"):
            case "float" | "currency":
                value = self._cell["office:value"]
                if value == "0" and self._paragraphs and not shown.strip():
                    return Formatted.of(0, "", "")
                return float(value) if value == shown else as_shown(float(value), shown)
            case "percentage":
                return as_percentage(float(self._cell["office:value"]))
            case "date":
                return date_as_shown(datetime.fromisoformat(self._cell["office:date-value"]), shown)
            case "boolean":
                return self._cell["office:boolean-value"]
        return shown or self._cell.get("office:string-value", "")


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
