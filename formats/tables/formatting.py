"""What a workbook shows beyond its values: number formats, struck-through text, and hidden rows and columns."""

from collections import defaultdict
from itertools import groupby
from typing import TYPE_CHECKING

from common.faults import Fault
from common.messages import say
from common.text import shorten, tidy
from formats.tables import limits
from formats.tables.kinds import Date, Number, Whole
from formats.tables.number_formats import Formatted, PartlyShown
from formats.tables.sheet import Cell
from formats.tables.stated_units import format_fault

if TYPE_CHECKING:
    from formats.tables.layout import Layout


def apply_formatting(layout: "Layout", faults: list[Fault]) -> None:
    """Change the layout's rows to what a person sees there, and report what is easy to miss."""
    if layout.sheet.has_formats:
        _apply_formats(layout, faults)
    _mark_struck(layout, faults)
    _report_hidden(layout, faults)


def _apply_formats(layout: "Layout", faults: list[Fault]) -> None:
    for position, column in layout.columns.items():
        is_number, is_date = isinstance(column.kind, Number | Whole), isinstance(column.kind, Date)
        is_rough, reported = isinstance(column.kind, Date) and column.kind.rough, set()
        for number, row in layout.rows:
            if isinstance(cell := row[position], PartlyShown) and is_rough:
                row[position] = cell.shown
            if not isinstance(cell, Formatted):
                continue
            # A look-up that finds nothing gives 0, which formats often leave blank. An hour's blank 0 is a true one.
            if not cell.shown and (not is_number or (column.unit and not column.must_be_filled)):
                row[position] = ""
                continue
            is_bare = is_number or (is_date and any(map(str.isalpha, cell.unit)))
            row[position] = float(cell) if is_bare else cell.shown
            if is_number and (cell.unit, cell.power) not in reported:
                if message := format_fault(cell, layout, position, row):
                    reported.add((cell.unit, cell.power))
                    faults.append(Fault(message, layout.sheet.place(number, layout.headers[column.name])))


def _mark_struck(layout: "Layout", faults: list[Fault]) -> None:
    """Report struck-through text.

    A cell that is struck out whole reads as `?`, since an empty one may mean “passed” or “as above”.
    """
    sheet, found = layout.sheet, []
    by_row: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for (index, position), text in sorted(sheet.struck.items()):
        if index >= layout.header_index:
            by_row[index + 1][position] = text
    rows: dict[int, list[Cell]] = dict(layout.rows) if by_row else {}
    for number, cells in by_row.items():
        if number not in rows and number > layout.header_index + 1:
            found.append(Fault(say("This row is struck through, and is skipped."), sheet.place(number), "warning"))
            continue
        for position, text in cells.items():
            column = layout.columns.get(position)
            if column and number in rows and not tidy(str(rows[number][position])):
                rows[number][position] = "?"
            if column or number not in rows:
                message = say("“{value}” is struck through, and does not count.", value=shorten(tidy(text)))
                found.append(
                    Fault(message, sheet.place(number, layout.headers[column.name] if column else ""), "warning")
                )
    if sheet.strikes_by_rule:
        message = say(
            "A conditional format may strike cells through on this sheet. Such cells count: delete what should not."
        )
        faults.append(Fault(message, sheet.place(), "warning"))
    faults += found[: limits.FAULTS_PER_COLUMN]
    if rest := found[limits.FAULTS_PER_COLUMN :]:
        message = say("Further struck-through cells and rows, from this row on: {count}.", count=len(rest))
        faults.append(Fault(message, sheet.place(rest[0].place.row), "warning"))


def _report_hidden(layout: "Layout", faults: list[Fault]) -> None:
    sheet = layout.sheet
    if sheet.hidden_rows and (numbers := [number for number, _ in layout.rows if number - 1 in sheet.hidden_rows]):
        runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]))
        listed = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
        message = say("Hidden rows are read like the others: {rows}.", rows=shorten(listed, 200))
        faults.append(Fault(message, sheet.place(numbers[0]), "note"))
    for position, column in layout.columns.items():
        if position in sheet.hidden_columns:
            place = sheet.place(layout.header_index + 1, layout.headers[column.name])
            faults.append(Fault(say("This column is hidden, and is read like the others."), place, "note"))
