"""Typed rows from laid-out sheets. The file as a whole decides how its dates and numbers are read."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from common.faults import BadValue, Fault, Place
from common.messages import Message, say
from formats.tables.dates import proves_month_first
from formats.tables.kinds import Date, Number, Whole
from formats.tables.layout import Layout
from formats.tables.numbers import decimal_marks
from formats.tables.schema import Column
from formats.tables.sheet import Cell
from formats.tables.style import Style

DECIMAL_MARKS = {"point": ".", "comma": ","}

_UNREADABLE = object()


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
    month_first = _is_month_first(layouts, faults)
    marks = _Marks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    result = []
    for layout in layouts:
        broken: set[int] = set()
        by_column = []
        for position, column in layout.columns.items():
            style = Style(today, month_first, marks.of(layout, position), layout.sheet.day_zero)
            by_column.append(_read_column(layout, position, column, style, faults, broken))
        names = [column.name for column in layout.columns.values()]
        rows = [
            Row(dict(zip(names, values, strict=True)), number, layout)
            for (number, _), values in zip(layout.rows, zip(*by_column, strict=True), strict=True)
        ]
        for row in rows if broken else ():
            if row.number in broken:
                row.broken = True
                row.values = {name: value for name, value in row.values.items() if value is not _UNREADABLE}
        result.append(rows)
    return result


def _read_column(
    layout: Layout, position: int, column: Column, style: Style, faults: list[Fault], broken: set[int]
) -> list[Any]:
    """Each distinct cell is read once: a column of a long table repeats itself a lot."""
    cells = [row[position] for _, row in layout.rows]
    values: dict[Cell, Any] = {}
    errors: dict[Cell, BadValue] = {}
    warnings: dict[Cell, Message] = {}
    kind, must_be_filled = column.kind, column.must_be_filled
    for cell in set(cells):
        try:
            values[cell] = kind.read(cell, style)
            if must_be_filled and values[cell] == kind.empty:
                raise BadValue(say("A value is required here."))
        except BadValue as error:
            values[cell], errors[cell] = _UNREADABLE, error
        if style.warnings:
            warnings[cell] = style.warnings.pop()

    if errors or warnings:
        alike: dict[str, list[tuple[Message, Place]]] = {}
        for (number, _), cell in zip(layout.rows, cells, strict=True):
            if cell in errors:
                broken.add(number)
                place = layout.sheet.place(number, layout.headers[column.name])
                faults.append(Fault(errors[cell].message, place, code=errors[cell].code))
            elif cell in warnings:
                place = layout.sheet.place(number, layout.headers[column.name])
                alike.setdefault(warnings[cell].text, []).append((warnings[cell], place))
        for (message, place), *others in alike.values():
            if others:
                message = say("{warning} Other such cells in this column: {count}.", warning=message, count=len(others))
            faults.append(Fault(message, place, "warning"))
    return [values[cell] for cell in cells]


def _columns(layouts: list[Layout], kind: Any) -> Iterator[tuple[Layout, int, Column]]:
    for layout in layouts:
        for position, column in layout.columns.items():
            if isinstance(column.kind, kind):
                yield layout, position, column


def _is_month_first(layouts: list[Layout], faults: list[Fault]) -> bool:
    proof: dict[bool, tuple[str, Place]] = {}
    for layout, position, column in _columns(layouts, Date):
        for cell, number in {row[position]: number for number, row in reversed(layout.rows)}.items():
            order = proves_month_first(cell)
            if order is not None and (order not in proof or number < (proof[order][1].row or 0)):
                proof[order] = str(cell), layout.sheet.place(number, layout.headers[column.name])
    if True not in proof:
        return False
    value, place = proof[True]
    if False in proof:
        message = say(
            "“{value}” has its month first, but “{other}” ({place}) has its day first. Write all dates in one order.",
            value=value,
            other=proof[False][0],
            place=proof[False][1].describe(),
        )
        faults.append(Fault(message, place))
        return False
    faults.append(Fault(say("“{value}” has its month first, so all dates are read so.", value=value), place, "warning"))
    return True


class _Marks:
    """A column's decimal mark: as told, else by its own cells, the file's other numbers, or a comma as separator."""

    def __init__(self, layouts: list[Layout], told: str) -> None:
        self._told = told
        self._of_column: dict[tuple[int, int], set[str]] = {}
        self._of_file: dict[str, set[str]] = {}
        with_decimals = {layout.sheet.file for layout, _, _ in _columns(layouts, Number)}
        for layout, position, column in _columns(layouts, Number | Whole):
            if not told and layout.sheet.file in with_decimals:
                marks = decimal_marks({row[position] for _, row in layout.rows}, isinstance(column.kind, Whole))
                self._of_column[id(layout), position] = marks
                self._of_file.setdefault(layout.sheet.file, set()).update(marks)

    def of(self, layout: Layout, position: int) -> str:
        by_separator = {"."} if layout.sheet.separator == "," else set()
        marks = self._of_column.get((id(layout), position)) or self._of_file.get(layout.sheet.file) or by_separator
        return self._told or (next(iter(marks)) if len(marks) == 1 else "")
