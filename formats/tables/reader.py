"""Reads the cells of laid-out sheets into typed rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import repeat
from typing import Any

from common import progress
from common.faults import BadValue, Fault, Place
from common.messages import Message, say
from common.progress import Step
from formats.tables import limits
from formats.tables.conventions import DecimalMarks, is_month_first
from formats.tables.kinds import Date, Whole, unwrap
from formats.tables.layout import Layout
from formats.tables.rough_dates import split_remark
from formats.tables.schema import Column
from formats.tables.sheet import Cell
from formats.tables.style import Style

DECIMAL_MARKS = {"point": ".", "comma": ","}

UNREADABLE = object()
_EXACT = 10**15 - 1  # as far as a spreadsheet's numbers go
_AT_ONCE = 1_000


@dataclass(slots=True)
class Row:
    """One row of a table.

    `values` has an entry for each column that the file has. A `broken` row lacks those that were at fault.
    """

    values: dict[str, Any]
    number: int
    layout: Layout
    broken: bool = False

    def place(self, column: str = "") -> Place:
        return self.layout.sheet.place(self.number, self.layout.headers.get(column, column))


def read_rows(layouts: list[Layout], today: date, decimal: str | None, faults: list[Fault]) -> list[list[Row]]:
    """Read the rows of each layout. `decimal` is `point` or `comma`, for numbers that can be read in two ways."""
    month_first = is_month_first(layouts, faults)
    marks = DecimalMarks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    result = []
    progress.begin(Step.READING, sum(len(layout.columns) * len(layout.rows) for layout in layouts))
    for layout in layouts:
        broken: set[int] = set()
        by_column = []
        for position in progress.counted(layout.columns, each=len(layout.rows)):
            style = Style(today, month_first, marks.of(layout, position), layout.sheet.day_zero)
            if (values := _plain_wholes(layout, position)) is None:
                cells, meanings = read_column(layout, position, style, faults, broken)
                values = list(map(meanings.__getitem__, cells))
            by_column.append(values)
        names = [column.name for column in layout.columns.values()]
        named = map(dict, map(zip, repeat(names), zip(*by_column, strict=True)))
        rows = [Row(values, number, layout) for (number, _), values in zip(layout.rows, named, strict=True)]
        for row in rows if broken else ():
            if row.number in broken:
                row.broken = True
                row.values = {name: value for name, value in row.values.items() if value is not UNREADABLE}
        _keep_remarks(layout, rows)
        result.append(rows)
    return result


def _keep_remarks(layout: Layout, rows: list[Row]) -> None:
    """Add the remarks that stand after dates to their rows."""
    for position, column in layout.columns.items():
        if not (isinstance(column.kind, Date) and (name := column.kind.remark_in)):
            continue
        texts = {cell for _, cells in layout.rows if isinstance(cell := cells[position], str)}
        remarks: dict[Cell, str] = {text: after for text in texts if (after := split_remark(unwrap(text))[1])}
        for row, (_, cells) in zip(rows, layout.rows, strict=True) if remarks else ():
            if (remark := remarks.get(cells[position])) and remark not in (own := row.values.get(name, "")):
                row.values[name] = f"{own}; {remark}" if own else remark


def _plain_wholes(layout: Layout, position: int) -> list[Any] | None:
    """Quickly read a column of nothing but bare whole numbers in range. Return None for any other column."""
    if type(kind := layout.columns[position].kind) is not Whole:
        return None
    cells: list[Any] = [row[position] for _, row in layout.rows]
    types = set(map(type, cells))
    if types == {str}:
        is_bare = (text := "".join(cells)).isascii() and text.replace("-", "").isdigit()
    else:
        is_bare = types == {float} and all(map(float.is_integer, cells))
    try:
        numbers = list(map(int, cells)) if is_bare else []
    except ValueError:
        return None
    lowest, highest = max(kind.minimum, -_EXACT), min(kind.maximum, _EXACT)
    return numbers if numbers and lowest <= min(numbers) and max(numbers) <= highest else None


def read_column(
    layout: Layout, position: int, style: Style, faults: list[Fault], broken: set[int]
) -> tuple[list[Cell], dict[Cell, Any]]:
    """Return a column's cells, and the value of each distinct one. A long column repeats itself a lot."""
    column = layout.columns[position]
    cells = [row[position] for _, row in layout.rows]
    distinct = list(set(cells))
    values, errors, warnings = read_cells(column, distinct, style)
    if errors or warnings:
        index = {cell: code for code, cell in enumerate(distinct)}
        coded = [(number, index[cell]) for (number, _), cell in zip(layout.rows, cells, strict=True)]
        at_fault = [(number, code) for number, code in coded if code in errors]
        broken.update(number for number, _ in at_fault)
        faults += cell_errors(layout, column, at_fault, errors, len(at_fault))
        warned = [(number, warnings[code], 1) for number, code in coded if code in warnings]
        faults += cell_warnings(layout, column, warned)
    return cells, dict(zip(distinct, values, strict=True))


def read_cells(
    column: Column, cells: Sequence[Cell], style: Style, most_errors: int | None = None
) -> tuple[list[Any], dict[int, BadValue], dict[int, Message]]:
    """Read cells, and return their values, with the errors and the warnings by a cell's index.

    It stops early past `most_errors`.
    """
    values: list[Any] = []
    errors: dict[int, BadValue] = {}
    warnings: dict[int, Message] = {}
    style.unit = column.read_in
    read, empty, must_be_filled = column.kind.read, column.kind.empty, column.must_be_filled
    for some in (cells[start : start + _AT_ONCE] for start in range(0, len(cells), _AT_ONCE)):
        if most_errors is not None and len(errors) > most_errors:
            break
        if plain := column.kind.read_many(some, style):
            values += plain
            continue
        for cell in some:
            try:
                value = read(cell, style)
                if must_be_filled and (not value and value == empty):
                    raise BadValue(say("A value is required here."))
                if style.warnings:
                    warnings[len(values)] = style.warnings.pop()
            except BadValue as error:
                value, errors[len(values)] = UNREADABLE, BadValue(error.message, error.code)
                style.warnings.clear()
            values.append(value)
    return values, errors, warnings


def cell_errors(
    layout: Layout, column: Column, found: Sequence[tuple[int, int]], errors: dict[int, BadValue], count: int
) -> Iterator[Fault]:
    """Report a column's errors, up to the limit.

    `count` rows are at fault. `found` has the first of them, each with its key in `errors`, and needs only one more
    than is listed.
    """
    most, header = limits.FAULTS_PER_COLUMN, layout.headers[column.name]
    for number, key in found[:most]:
        yield Fault(errors[key].message, layout.sheet.place(number, header), code=errors[key].code)
    if count > most:
        message = say("Further cells at fault in this column, from this row on: {count}.", count=count - most)
        yield Fault(message, layout.sheet.place(found[most][0], header))


def cell_warnings(layout: Layout, column: Column, found: list[tuple[int, Message, int]]) -> Iterator[Fault]:
    """Report each sort of warning once, at its first cell.

    Each entry of `found` has a row, its warning, and how many cells it stands for.
    """
    alike: dict[str, list[tuple[int, Message, int]]] = {}
    for each in found:
        alike.setdefault(each[1].text, []).append(each)
    for own in alike.values():
        number, message, _ = own[0]
        if others := sum(count for _, _, count in own) - 1:
            message = say("{warning} Other such cells in this column: {count}.", warning=message, count=others)
        yield Fault(message, layout.sheet.place(number, layout.headers[column.name]), "warning")
