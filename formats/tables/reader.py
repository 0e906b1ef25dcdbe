"""Typed rows from laid-out sheets."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import repeat
from typing import Any

from common.faults import BadValue, Fault, Place
from common.messages import Message, say
from formats.tables import limits
from formats.tables.conventions import Marks, is_month_first
from formats.tables.layout import Layout
from formats.tables.sheet import Cell, Sheet
from formats.tables.style import Style

DECIMAL_MARKS = {"point": ".", "comma": ","}

UNREADABLE = object()


@dataclass(slots=True)
class Row:
    """`values` has an entry for each column that the file has. A `broken` row lacks those that were at fault."""

    values: dict[str, Any]
    number: int
    layout: Layout
    broken: bool = False

    def place(self, column: str = "") -> Place:
        return self.layout.sheet.place(self.number, self.layout.headers.get(column, column))


def read_rows(layouts: list[Layout], today: date, decimal: str | None, faults: list[Fault]) -> list[list[Row]]:
    """The rows of each layout. `decimal` is `point` or `comma`, for numbers that can be read in two ways."""
    month_first = is_month_first(layouts, faults)
    marks = Marks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    result = []
    for layout in layouts:
        broken: set[int] = set()
        by_column = []
        for position in layout.columns:
            style = Style(today, month_first, marks.of(layout, position), layout.sheet.day_zero)
            cells, meanings = read_column(layout, position, style, faults, broken)
            by_column.append([meanings[cell] for cell in cells])
        names = [column.name for column in layout.columns.values()]
        named = map(dict, map(zip, repeat(names), zip(*by_column, strict=True)))
        rows = [Row(values, number, layout) for (number, _), values in zip(layout.rows, named, strict=True)]
        for row in rows if broken else ():
            if row.number in broken:
                row.broken = True
                row.values = {name: value for name, value in row.values.items() if value is not UNREADABLE}
        result.append(rows)
    return result


def read_column(
    layout: Layout, position: int, style: Style, faults: list[Fault], broken: set[int]
) -> tuple[list[Cell], dict[Cell, Any]]:
    """The cells, and the value of each distinct one: a column of a long table repeats itself a lot."""
    column = layout.columns[position]
    cells = [row[position] for _, row in layout.rows]
    values: dict[Cell, Any] = {}
    errors: dict[Cell, tuple[Message, str]] = {}
    warnings: dict[Cell, Message] = {}
    read, empty, must_be_filled = column.kind.read, column.kind.empty, column.must_be_filled
    for cell in set(cells):
        try:
            values[cell] = value = read(cell, style)
            if must_be_filled and (not value and value == empty):
                raise BadValue(say("A value is required here."))
        except BadValue as error:
            values[cell] = UNREADABLE
            errors[cell] = error.message, error.code
        if style.warnings:
            warnings[cell] = style.warnings.pop()

    if errors or warnings:
        numbered = list(zip((number for number, _ in layout.rows), cells, strict=True))
        at_fault = [(number, *errors[cell]) for number, cell in numbered if cell in errors]
        broken.update(number for number, _, _ in at_fault)
        header = layout.headers[column.name]
        faults += _errors(at_fault, layout.sheet, header)
        warned = [(number, warnings[cell]) for number, cell in numbered if cell in warnings and cell not in errors]
        faults += _warnings(warned, layout.sheet, header)
    return cells, values


def _errors(found: list[tuple[int, Message, str]], sheet: Sheet, header: str) -> Iterator[Fault]:
    for number, message, code in found[: limits.FAULTS_PER_COLUMN]:
        yield Fault(message, sheet.place(number, header), code=code)
    if rest := found[limits.FAULTS_PER_COLUMN :]:
        message = say("Further cells at fault in this column, from this row on: {count}.", count=len(rest))
        yield Fault(message, sheet.place(rest[0][0], header))


def _warnings(found: list[tuple[int, Message]], sheet: Sheet, header: str) -> Iterator[Fault]:
    """One for each sort, at its first cell."""
    alike: dict[str, list[tuple[int, Message]]] = {}
    for number, message in found:
        alike.setdefault(message.text, []).append((number, message))
    for (number, message), *others in alike.values():
        if others:
            message = say("{warning} Other such cells in this column: {count}.", warning=message, count=len(others))
        yield Fault(message, sheet.place(number, header), "warning")
