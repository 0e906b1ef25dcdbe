"""Checks that every unit that a sheet states for a column is the one in which that column is read."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from common.faults import Fault
from common.messages import Message, say
from common.text import fold, shorten, tidy
from formats.tables import units
from formats.tables.kinds import Number, Whole
from formats.tables.number_formats import Formatted
from formats.tables.schema import Column
from formats.tables.sheet import Cell

if TYPE_CHECKING:
    from formats.tables.layout import Layout

_UNIT_HEADERS = {"unit", "units", "uom", "eenheid", "unite", "currency", "munt", "munteenheid", "valuta", "devise"}
_IN_A_TITLE = re.compile(r"(?:\b(?:in|en) |[(\[])(?=(.{1,40})$)", re.IGNORECASE)


def wrong_unit(column: Column, found: str) -> Message | None:
    if column.takes:
        is_own = any(units.means(found, each) for each in column.takes)
        return None if is_own else units.other_unit(" | ".join(column.takes), found)
    if not isinstance(column.kind, Number | Whole) or not column.unit or units.means(found, column.read_in):
        return None
    return units.other_unit(column.read_in, found)


def wrong_in_header(column: Column, found: str) -> Message | None:
    """Return the fault in a header's unit, if any. A column of bare numbers takes any remark there, but no factor."""
    is_bare = isinstance(column.kind, Number | Whole) and not (column.unit or column.takes)
    if is_bare and (units.has_scale(found) or "%" in found):
        return say("This column holds plain numbers, not “{found}”. Convert it.", found=shorten(found))
    return wrong_unit(column, found)


def format_fault(cell: Formatted, layout: "Layout", position: int, row: Sequence[Cell]) -> Message | None:
    """Return the fault in a cell's format, if any.

    9,000,000 shown as `9 mio m³` is right. 9 shown so is not, nor is 9,000,000 shown as a bare 9.
    """
    column = layout.columns[position]
    found = units.without_scale(cell.unit, cell.power) if cell.power else cell.unit
    if found is not None and column.unit:
        is_sound = units.means(found, column.read_in)
    elif found is not None:
        # Such as an hourly table's values, whose unit stands in the header, under it or in the same row.
        stated = (units.split_off(layout.headers[column.name])[1], layout.units.get(position, (0, ""))[1], *row)
        is_sound = units.normalised(found) in ("", "°") or any(
            units.means(found, each) for each in stated if isinstance(each, str)
        )
    if found is not None and is_sound:
        return None
    return say(
        "The cell’s format shows {value} as “{shown}”, which is not this column’s unit. Convert all cells with that "
        "format, and give them a plain one.",
        value=f"{cell:.15g}",
        shown=shorten(cell.shown),
    )


def stated_unit_faults(layout: "Layout") -> Iterator[Fault]:
    """Report wrong units above the header, and in a column of units."""
    with_unit = {at: each for at, each in layout.columns.items() if each.unit and isinstance(each.kind, Number | Whole)}
    if with_unit:
        yield from _faults_above(layout, with_unit)
        yield from _faults_in_column(layout, with_unit)


def unit_in_title(text: str) -> str:
    endings = (text, *(match[1].rstrip(".)]") for match in _IN_A_TITLE.finditer(text[-60:])))
    return next(filter(units.is_a_unit, endings), "")


def _faults_above(layout: "Layout", columns: dict[int, Column]) -> Iterator[Fault]:
    unstated = [
        each for position, each in columns.items() if not units.is_a_unit(layout.units.get(position, (0, ""))[1])
    ]
    for number, row in enumerate(layout.sheet.rows[: layout.header_index], 1):
        for position, text in ((at, tidy(cell)) for at, cell in enumerate(row) if isinstance(cell, str) and cell):
            if position in columns and units.is_a_unit(text):
                if message := wrong_unit(columns[position], text):
                    yield Fault(message, layout.sheet.place(number, layout.headers[columns[position].name]))
                continue
            # A title such as “Volumes in 1000 m³” holds for the columns that name no unit themselves.
            found = unit_in_title(text)
            if unstated and not any(units.means(found, each.read_in) for each in columns.values()):
                meant = [each for each in unstated if units.may_measure(found, each.read_in)]
                if meant:
                    yield Fault(units.other_unit(meant[0].read_in, found), layout.sheet.place(number))


def _faults_in_column(layout: "Layout", columns: dict[int, Column]) -> Iterator[Fault]:
    for title, firsts, nearest in unit_columns(layout, columns):
        for found, number in firsts.items():
            if message := wrong_unit(nearest, found):
                yield Fault(message, layout.sheet.place(number, title))


def unit_columns(layout: "Layout", columns: dict[int, Column]) -> Iterator[tuple[str, dict[str, int], Column]]:
    """Yield each column of units: its header, the first row of each unit, and the one of `columns` that it is about."""
    for position, title in enumerate(layout.sheet.rows[layout.header_index]):
        if isinstance(title, str) and fold(title) in _UNIT_HEADERS and position not in layout.columns:
            firsts: dict[str, int] = {}
            for number, row in layout.rows:
                if units.is_a_unit(found := tidy(str(row[position]))):
                    firsts.setdefault(found, number)
            # It is about the nearest column with a unit, and rather the one before it.
            yield tidy(title), firsts, columns[min(columns, key=lambda each: abs(each - position + 0.5))]
