"""What a file as a whole tells about its dates and numbers, where a single cell could be read in two ways."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import Any

from common.faults import Fault, Place
from common.messages import say
from common.text import tidy
from formats.tables.dates import proves_month_first
from formats.tables.kinds import Date, Number, Whole, unwrap
from formats.tables.layout import Layout
from formats.tables.numbers import decimal_marks, may_be_ambiguous
from formats.tables.rough_dates import split_remark
from formats.tables.sheet import Cell

MIXED_DATES = "mixed_dates"

_MONTH_FIRST_PATTERN = re.compile(r"(?<![\w/.-])mm?[-/.](?:dd?|jj?)[-/.]", re.IGNORECASE)
# Which decimal mark a number proves does not depend on its digits, so 2 to 9 become 1 and few texts remain.
_SHAPE = str.maketrans("23456789", "11111111")


def is_month_first(layouts: list[Layout], faults: list[Fault]) -> bool:
    proof: dict[bool, tuple[str, Place]] = {}
    for layout, position in _columns(layouts, Date):
        header = layout.headers[layout.columns[position].name]
        found = _date_orders(layout, position)
        for order, (text, number) in found.items():
            proof.setdefault(order, (text, layout.sheet.place(number, header)))
        if found and not layout.sheet.separator and (swapped := _maybe_swapped(layout, position)):
            message = say(
                "This column mixes date cells with text, and no date cell is past the 12th. The spreadsheet may have "
                "swapped their day and month: check them."
            )
            faults.append(Fault(message, layout.sheet.place(swapped, header), "warning"))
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
        faults.append(Fault(message, place, code=MIXED_DATES))
        return False
    faults.append(Fault(say("“{value}” has its month first, so all dates are read so.", value=value), place, "warning"))
    return True


def _date_orders(layout: Layout, position: int) -> dict[bool, tuple[str, int]]:
    """Find the first text, with its row, that proves the month to come first (True) or the day (False)."""
    found: dict[bool, tuple[str, int]] = {}
    seen: set[Cell] = set()
    for number, row in layout.rows:
        if isinstance(cell := row[position], str) and not cell[:4].isdigit() and cell not in seen:
            seen.add(cell)
            if (order := proves_month_first(text := split_remark(unwrap(cell))[0])) is not None:
                found.setdefault(order, (text, number))
    number, unit = layout.units.get(position, (0, ""))
    if _MONTH_FIRST_PATTERN.search(unit) and seen - {""}:
        found.setdefault(True, (unit, number))
    return found


def _maybe_swapped(layout: Layout, position: int) -> int | None:
    """Find a row whose day and month a spreadsheet may have swapped.

    One that expects the other order converts 05/04/2019 the wrong way round, and leaves the days past the 12th as text.
    """
    days = [(number, cell) for number, row in layout.rows if isinstance(cell := row[position], date)]
    if any(day.day > 12 for _, day in days):
        return None
    return next((number for number, day in days if day.day != day.month), None)


class DecimalMarks:
    """Decides each column's decimal mark.

    The column's own cells come first, then the file's other numbers, then what the user said. Failing those, a file
    separated by commas has decimal points.
    """

    def __init__(self, layouts: list[Layout], told: str) -> None:
        self._layouts, self._told = layouts, told
        self._proven: dict[tuple[int, int], set[str]] = {}

    def of(self, layout: Layout, position: int) -> str:
        if not isinstance(layout.columns[position].kind, Number) or not may_be_ambiguous(_cells(layout, position)):
            return ""
        in_file = _columns([each for each in self._layouts if each.sheet.file == layout.sheet.file], Number | Whole)
        marks = self._in_column(layout, position) or {mark for each in in_file for mark in self._in_column(*each)}
        if len(marks) == 1:
            return next(iter(marks))
        return self._told or ("." if layout.sheet.separator == "," and not marks else "")

    def _in_column(self, layout: Layout, position: int) -> set[str]:
        if (key := (id(layout), position)) not in self._proven:
            texts = (tidy(unwrap(shape)) for shape in shapes_of(_cells(layout, position)))
            self._proven[key] = decimal_marks(texts, isinstance(layout.columns[position].kind, Whole))
        return self._proven[key]


def shapes_of(cells: Iterable[Cell]) -> set[str]:
    texts, shapes = (cell for cell in cells if isinstance(cell, str)), set()
    while some := list(islice(texts, 10_000)):
        shapes.update("\0".join(some).translate(_SHAPE).split("\0"))
    return shapes


def _cells(layout: Layout, position: int) -> set[Cell]:
    return {row[position] for _, row in layout.rows}


def _columns(layouts: list[Layout], kind: Any) -> Iterator[tuple[Layout, int]]:
    for layout in layouts:
        for position, column in layout.columns.items():
            if isinstance(column.kind, kind):
                yield layout, position
