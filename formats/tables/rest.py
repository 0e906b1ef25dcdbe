"""The rows of a file that were not loaded: kept as JSON, and handed back as a workbook with their faults marked."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from common.faults import BadValue, Fault, Place, at_each_cell
from common.messages import Message, Translator
from formats.tables.dates import proves_month_first, read_date
from formats.tables.kinds import Date
from formats.tables.layout import MARKS, Layout
from formats.tables.rough_dates import split_remark
from formats.tables.sheet import Cell, as_text
from formats.tables.style import Style
from formats.tables.writers import sheet_name, write_cell

MOST_ROWS = 20_000

_DAY_OR_MONTH_FIRST = re.compile(r"\d\d? ?[-/. ] ?\d\d? ?[-/. ]")


def rest_of(
    layout: Layout, aside: set[Place], errors: Iterable[Fault], month_first: bool, today: date
) -> dict[str, Any]:
    """Return a sheet with its header and the rows that are set aside, so that its mapping still fits."""
    sheet, top = layout.sheet, layout.sheet.rows[: layout.header_index + 1]
    marked = next((position for position, cell in enumerate(top[-1]) if cell == MARKS), None)
    width = min(layout.added, default=None) if marked is None else marked
    positions = {layout.headers[column.name]: position for position, column in layout.columns.items()}
    faults = defaultdict(list)
    for fault in (
        each for each in at_each_cell(errors) if (each.place.file, each.place.sheet) == (sheet.file, sheet.name)
    ):
        about = {"column": fault.place.column, "position": positions.get(fault.place.column)}
        faults[fault.place.row].append(about | {"message": fault.message.to_json()})
    dates = [position for position, column in layout.columns.items() if isinstance(column.kind, Date)]
    rows = []
    for number, row in (each for each in layout.rows if sheet.place(each[0]) in aside):
        cells = list(row)
        for position in dates if month_first else ():
            cells[position] = _in_iso(cells[position], Style(today, month_first))
        rows.append({"cells": list(map(_to_json, cells[:width])), "faults": faults[number]})
    units = sorted({number for number, _ in layout.units.values() if number > len(top)})
    above = [[_to_json(cell) for cell in row[:width]] for row in (*top, *(sheet.rows[each - 1] for each in units))]
    return {"name": sheet.title, "above": above, "header_index": layout.header_index, "rows": rows}


def write_rest(sheets: list[dict[str, Any]], words: Translator) -> bytes:
    import xlsxwriter

    data, names = io.BytesIO(), set[str]()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:

        def formats(**look: Any) -> dict[Any, Any]:
            kinds = {str: {"num_format": "@"}, date: {"num_format": "yyyy-mm-dd"}, float: {}}
            return {kind: workbook.add_format(own | look) for kind, own in kinds.items()}

        plain, bold, wrong = formats(), formats(bold=True), formats(bg_color="#FDECEA", font_color="#B3261E")
        for each in sheets:
            sheet, above = workbook.add_worksheet(sheet_name(each["name"], names)), each["above"]
            last = max(map(len, (*above, *(row["cells"] for row in each["rows"]))))
            for number, cells in enumerate(above):
                _write_row(sheet, number, cells, [bold] * len(cells))
            write_cell(sheet, each["header_index"], last, MARKS, bold)
            for number, row in enumerate(each["rows"], len(above)):
                at_fault = {fault["position"] for fault in row["faults"]}
                _write_row(sheet, number, row["cells"], [wrong if x in at_fault else plain for x in range(last)])
                told = ((fault["column"], words(Message.from_json(fault["message"]))) for fault in row["faults"])
                write_cell(sheet, number, last, " ".join(": ".join(filter(None, pair)) for pair in told), plain)
            sheet.set_column(0, last, 16)
            sheet.set_column(last, last, 100)
            sheet.freeze_panes(len(above), 1)
    return data.getvalue()


def _write_row(sheet: Any, number: int, cells: list[Any], looks: list[dict[Any, Any]]) -> None:
    for position, (cell, look) in enumerate(zip(cells, looks, strict=False)):
        if isinstance(cell, int | float):
            sheet.write_number(number, position, cell, look[float])
        elif cell == "":
            sheet.write_blank(number, position, None, look[float])
        else:
            write_cell(
                sheet, number, position, date.fromisoformat(cell["date"]) if isinstance(cell, dict) else cell, look
            )


def _in_iso(cell: Cell, style: Style) -> Cell:
    """Rewrite a date that has its month first. The rows that prove that order may not be among the rest."""
    if isinstance(cell, str) and _DAY_OR_MONTH_FIRST.match(cell) and proves_month_first(cell) is not False:
        text, remark = split_remark(cell)
        with suppress(BadValue):
            return f"{read_date(text, style, any_time=True)}{f' ({remark})' if remark else ''}"
    return cell


def _to_json(cell: Cell) -> Any:
    if type(cell) in (int, float):
        return cell
    is_day = isinstance(cell, date) and as_text(cell) == cell.isoformat()[:10]
    return {"date": as_text(cell)} if is_day else cell if isinstance(cell, str) and "\n" in cell else as_text(cell)
