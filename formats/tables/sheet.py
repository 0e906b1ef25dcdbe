"""A grid of cells, whatever kind of file it came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import PurePosixPath
from typing import TypeAlias

from common.faults import Place

Cell: TypeAlias = str | int | float | Decimal | date

# Stands in for a formula that was saved without its result.
UNCALCULATED = "#FORMULA!"

_PADDED = re.compile(r"0{2,}")
_LITERALS = re.compile(r'"[^"]*"|\\.')


@dataclass(slots=True)
class Sheet:
    """`rows[0]` is row 1. `separator` is set for text files; `day_zero` is where a workbook's day numbers start."""

    file: str
    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden: bool = False
    day_zero: date = date(1899, 12, 30)

    @property
    def title(self) -> str:
        return self.name or PurePosixPath(self.file).stem

    def place(self, row: int | None = None, column: str = "") -> Place:
        return Place(self.file, self.name, row, column)

    def fill_merged(self, ranges: Iterable[tuple[int, int, int]]) -> None:
        """Give each row of a merged cell its value. A range is first row, last row and column, from 0."""
        reached: dict[int, int] = {}
        for first, last, column in sorted(ranges):
            # Ranges overlap only in a damaged file, where filling them all could take hours.
            if reached.get(column, -1) < first < len(self.rows) and column < len(self.rows[first]):
                reached[column] = last
                for row in self.rows[first + 1 : last + 1]:
                    if row.count("") < len(row):
                        row.extend([""] * (column + 1 - len(row)))
                        row[column] = self.rows[first][column]


def changes_meaning(number_format: str) -> bool:
    """Whether a number in this format is not what its reader sees: 0.02 shown as 2%, or 731 as 00731."""
    return bool(_PADDED.fullmatch(number_format)) or "%" in _LITERALS.sub("", number_format)


def as_shown(number: float, number_format: str) -> Cell:
    if "%" in number_format:
        return f"{number * 100:.12E}%"  # with an exponent, no mark in it can be taken for thousands
    return str(int(number)).zfill(len(number_format)) if 0 <= number < 1e15 and number == int(number) else number
