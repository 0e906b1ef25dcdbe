"""Writes tables as CSV or as a workbook. Users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import IO, Any

from common.rough_dates import RoughDate
from formats.tables.identifiers import SPREADSHEET_DIGITS
from formats.tables.kinds import FORMULA_START, FORMULA_WITHIN, GUARD_WITHIN

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\]")
# Not before a plain number after a space, as in the test point “80; -1.5”.
_PLACES_TO_GUARD = re.compile(FORMULA_WITHIN.pattern + r"(?! -[0-9.]+(?:[;\n]|\Z))")
_TEMPLATE_ROWS = 2_000


@dataclass(frozen=True, slots=True)
class Output:
    """A table to write.

    By position: `text_columns` stay text when someone types digits in them; `choices` become drop-down lists.
    `narrow_columns` are not for people to read.
    """

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    text_columns: Sequence[int] = ()
    choices: dict[int, list[str]] = field(default_factory=dict)
    narrow_columns: Sequence[int] = ()


def to_csv(table: Output) -> bytes:
    write_csv(table, data := io.BytesIO())
    return data.getvalue()


def write_csv(table: Output, file: IO[bytes]) -> None:
    """Write comma-separated UTF-8 with a BOM, which Excel needs, and with ISO dates and decimal points."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, table.header))
    writer.writerows([_csv_cell(value) for value in row] for row in table.rows)
    text.detach()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return ("'" if _needs_guard(value) else "") + _PLACES_TO_GUARD.sub("'", value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:f}" if isinstance(value, Decimal) else value


def _needs_guard(text: str) -> bool:
    """Tell whether text needs an apostrophe before it: it would start a formula, or lose its own when read back."""
    return bool(FORMULA_START.match(text.lstrip())) or (text.startswith("'") and text.lstrip("'").isdigit())


def to_xlsx(tables: Iterable[Output]) -> bytes:
    write_xlsx(tables, data := io.BytesIO())
    return data.getvalue()


def write_xlsx(tables: Iterable[Output], file: IO[bytes]) -> None:
    """Write a workbook, holding one row in memory at a time."""
    import xlsxwriter

    settings = {"constant_memory": True, "remove_timezone": True}
    with TemporaryDirectory() as scratch, xlsxwriter.Workbook(file, settings | {"tmpdir": scratch}) as workbook:
        bold = workbook.add_format({"bold": True, "bg_color": "#E3ECF2", "bottom": 1})
        formats = {
            str: workbook.add_format({"num_format": "@"}),
            Decimal: workbook.add_format({"num_format": "0.00"}),
            date: workbook.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        # Filled, the text stays within its cell.
        narrow = formats | {str: workbook.add_format({"num_format": "@", "font_color": "#767676", "align": "fill"})}
        names: set[str] = set()
        for table in tables:
            sheet = workbook.add_worksheet(sheet_name(table.name, names))
            widths = [len(title) + 3 for title in table.header]
            for column, title in enumerate(table.header):
                sheet.write_string(0, column, title, bold)
            number = 0
            for number, row in enumerate(table.rows, 1):
                for column, value in enumerate(row):
                    if column in table.narrow_columns:
                        write_cell(sheet, number, column, value, narrow)
                    elif value is not None and value != "":
                        write_cell(sheet, number, column, value, formats)
                        widths[column] = max(widths[column], len(str(value)))
            for column, width in enumerate(widths):
                sheet.set_column(
                    column, column, min(width + 2, 90), formats[str] if column in table.text_columns else None
                )
            for column, options in table.choices.items():
                sheet.data_validation(1, column, _TEMPLATE_ROWS, column, {"validate": "list", "source": options})
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, number, len(table.header) - 1)


def sheet_name(title: str, taken: set[str]) -> str:
    """Return a name that a workbook accepts and does not have yet, and add it to `taken`."""
    name = _NOT_IN_SHEET_NAME.sub(" ", title)[:31].strip("' ")
    name = f"{name[:27]} {len(taken) + 1}".strip() if name.casefold() in taken else name
    taken.add(name.casefold())
    return name


def write_cell(sheet: Any, row: int, column: int, value: Any, formats: dict[Any, Any]) -> None:
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take such text for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], formats[str])
    elif isinstance(value, str):
        guard = "'" if value.startswith(("'", '="')) and _needs_guard(value) else ""
        sheet.write_string(
            row, column, guard + (GUARD_WITHIN.sub("''", value) if "'" in value else value), formats[str]
        )
    elif isinstance(value, RoughDate):
        sheet.write_string(row, column, str(value), formats[str])
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, formats[type(value)])
    elif isinstance(value, bool) or (isinstance(value, Decimal) and len(value.as_tuple().digits) > SPREADSHEET_DIGITS):
        sheet.write_string(row, column, _csv_cell(value))
    else:
        has_two_decimals = isinstance(value, Decimal) and value.as_tuple().exponent == -2
        sheet.write_number(row, column, value, formats[Decimal] if has_two_decimals else None)
