"""A small table of numbers in one cell or field, typed or pasted from a spreadsheet."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from common.faults import BadValue
from common.messages import Message, listed, say
from common.text import shorten, tidy
from formats.tables.kinds import CellType
from formats.tables.layout import column_for
from formats.tables.numbers import decimal_marks, format_unambiguously
from formats.tables.schema import Column, Table
from formats.tables.stated_units import wrong_unit
from formats.tables.style import Style

_MOST_CHARACTERS = 20_000
_WITH_UNIT = re.compile(r"([^(\[%]+)[(\[]?((?<=[(\[]).*(?=[)\]])|%)[)\]]?")
_SPACED_THOUSANDS = re.compile(r"\d{1,3} \d{3}(?!\d)")


@dataclass(frozen=True)
class NumberRows(CellType):
    """A small table of numbers.

    Its value is text: a line per row in rising order, with `; ` between the numbers. `rows` takes that apart.
    """

    table: Table
    most: int = 50
    empty = ""

    def tidy(self, text: str) -> str:
        return text if text.strip() else ""

    def parse(self, cell: Any, style: Style) -> str:
        if isinstance(cell, str) and len(cell) > _MOST_CHARACTERS:
            raise self._too_many()
        given = self._from_text(cell) if isinstance(cell, str) else self._from_objects(cell)
        if isinstance(cell, str) and not given:
            raise BadValue(self._expected())
        if len(given) > self.most:
            raise self._too_many()
        marks = decimal_marks((text for row in given.values() for text in row.values()), whole=False)
        if style.typed and marks - {style.decimal_mark}:
            # A typed line proves nothing about the next: 1,600 may be copied from a certificate, beside one's own 1,4.
            style = replace(style, decimal_mark="" if isinstance(cell, str) else style.decimal_mark)
        elif marks and not style.typed:
            # With both marks in use, nothing tells what 1.600 is.
            style = replace(style, decimal_mark=min(marks) if len(marks) == 1 else "", typed=len(marks) > 1)
        rows = sorted((self._read(number, row, style) for number, row in given.items()), key=lambda row: row[0])
        return "\n".join("; ".join(map(_written, row)).rstrip("; ") for row in rows)

    def rows(self, value: str) -> list[dict[str, Any]]:
        lines = ([*line.split("; "), *[""] * len(self.table.columns)] for line in value.splitlines())
        return [
            {name: _trimmed(text) if text else None for name, text in zip(self.table.by_name, line, strict=False)}
            for line in lines
        ]

    def _from_text(self, text: str) -> dict[int, dict[str, str]]:
        lines = {
            number: _cells(number, line) for number, line in enumerate(text.splitlines(), 1) if tidy(line).strip("; ")
        }
        names = list(self.table.by_name)
        first = min(lines, default=0)
        if lines and lines[first][0][:1].isalpha():
            names = [self._column(first, title).name for title in lines.pop(first)]
            if len(set(names)) < len(names):
                raise _at(first, self._expected())
        for number, cells in lines.items():
            if any(cells[len(names) :]):
                raise _at(number, self._expected())
        return {number: dict(zip(names, cells, strict=False)) for number, cells in lines.items()}

    def _from_objects(self, items: Any) -> dict[int, dict[str, str]]:
        if not isinstance(items, list) or not all(
            isinstance(each, dict) and each.keys() <= self.table.by_name.keys() for each in items
        ):
            raise BadValue(say("Give a list of objects with: {names}.", names=", ".join(self.table.by_name)))
        return {
            number: {name: str(value) for name, value in item.items() if value is not None}
            for number, item in enumerate(items, 1)
        }

    def _column(self, number: int, title: str) -> Column:
        name, unit = match.groups() if (match := _WITH_UNIT.fullmatch(title)) else (title, "")
        if (column := column_for(name, self.table)) is None:
            message = say(
                "“{value}” is not a known column. {expected}", value=shorten(title), expected=self._expected()
            )
            raise _at(number, message)
        if unit and (complaint := wrong_unit(column, unit)):
            raise _at(number, complaint)
        return column

    def _read(self, number: int, row: dict[str, str], style: Style) -> list[Any]:
        try:
            values = [
                column.kind.read(_figure(column, row.get(column.name, "")), replace(style, unit=column.read_in))
                for column in self.table.columns
            ]
        except BadValue as error:
            raise _at(number, error.message) from None
        if any(column.required and value is None for column, value in zip(self.table.columns, values, strict=True)):
            raise _at(number, self._expected())
        return values

    def _expected(self) -> Message:
        columns = self.table.columns
        if columns[-1].required:
            *others, last = (column.label for column in columns)
            return say("A line holds: {first}; and {last}.", first=listed(others), last=last)
        first, second, third = (column.label for column in columns)
        return say("A line holds: {first}; {second}; and, if known, {third}.", first=first, second=second, third=third)

    def _too_many(self) -> BadValue:
        return BadValue(say("At most {limit} lines fit here.", limit=self.most))


def _cells(number: int, line: str) -> list[str]:
    for separator in ("\t", ";", ", "):
        if separator in line:
            cells = [tidy(cell) for cell in line.split(separator)]
            return cells[: max(index for index, cell in enumerate(cells) if cell or not index) + 1]
    if _SPACED_THOUSANDS.match(line := tidy(line)):
        raise _at(number, say("Spaces do not tell where a number ends here. Put semicolons between the numbers."))
    return line.replace(" %", "%").split()


def _figure(column: Column, text: str) -> str:
    """Drop a ± before an optional column, which is a margin. A ± elsewhere means that a column is missing."""
    return text if column.required else text.lstrip("± ")


def _at(number: int, message: Message) -> BadValue:
    return BadValue(say("Line {number}: {message}", number=number, message=message))


def _written(number: Decimal | None) -> str:
    return "" if number is None else format_unambiguously(number)


def _trimmed(text: str) -> Decimal:
    return Decimal(text.rstrip("0") if "." in text else text)
