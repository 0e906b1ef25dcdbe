"""A grid of cells, whatever kind of file it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import PurePosixPath
from typing import NamedTuple, TypeAlias

from common.faults import Place
from common.text import tidy

Cell: TypeAlias = str | int | float | Decimal | date

# Stands in for a formula that was saved without its result.
UNCALCULATED = "#FORMULA!"
SPREADSHEET_ERROR = re.compile(r"#(?:[A-ZÉ/0_]+[!?]|N/[AB]|NULL|GETTING_DATA|#+)|(?:Err|Fout) ?:\d{3}")
_PERCENTAGE = re.compile(r"-?\d\.\d{12}E[-+]\d\d%")  # as `number_formats.as_percentage` writes one


def as_text(cell: Cell) -> str:
    """Return a cell as a person would type it."""
    if isinstance(cell, str):
        return f"{float(cell[:-1]):.10g}%" if _PERCENTAGE.fullmatch(cell) else tidy(cell)
    if isinstance(cell, float):
        # A number with a format shows its digits that way, unless they stand for thousands or millions.
        return str(getattr(cell, "shown", f"{cell:.15g}")) if not getattr(cell, "power", 0) else f"{cell:.15g}"
    return str(cell).removesuffix(" 00:00:00")


class Run(NamedTuple):
    """A piece of a cell's text. `is_struck` is None where the cell's own font decides."""

    text: str
    is_struck: bool | None


@dataclass(slots=True)
class Sheet:
    """The cells of one sheet or text file.

    `rows[0]` is row 1. `separator` is set for text files; `day_zero` is where a workbook's day numbers start.
    Struck-through text is not in `rows` but in `struck`. That and the hidden rows and columns count from 0.
    """

    file: str
    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden: bool = False
    day_zero: date = date(1899, 12, 30)
    has_formats: bool = False
    struck: dict[tuple[int, int], str] = field(default_factory=dict)
    strikes_by_rule: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    @property
    def title(self) -> str:
        return self.name or PurePosixPath(self.file).stem

    def place(self, row: int | None = None, column: str = "") -> Place:
        return Place(self.file, self.name, row, column)

    def strike(self, row: int, column: int, is_struck: bool, runs: Sequence[Run] = ()) -> None:
        """Take the struck-through text out of a cell.

        `is_struck` says whether the cell's own font is struck through.
        """
        if row >= len(self.rows) or column >= len(self.rows[row]):
            return
        cell = self.rows[row][column]
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).removesuffix(" 00:00:00")
        pieces = [
            (run.text, is_struck if run.is_struck is None else run.is_struck) for run in runs or [Run(text, None)]
        ]
        if (struck := "".join(piece for piece, is_out in pieces if is_out)).strip():
            self.struck[row, column] = struck
            self.rows[row][column] = "".join(piece for piece, is_out in pieces if not is_out).strip()

    def fill_merged(self, ranges: Iterable[tuple[int, int, int]]) -> None:
        """Give each row of a merged cell its value. A range is first row, last row and column, from 0."""
        reached: dict[int, int] = {}
        for first, last, column in sorted(ranges):
            # Ranges overlap only in a damaged file, where filling them all could take hours.
            if reached.get(column, -1) < first < len(self.rows) and column < len(self.rows[first]):
                reached[column] = last
                for index, row in enumerate(self.rows[first + 1 : last + 1], first + 1):
                    if row.count("") < len(row):
                        row.extend([""] * (column + 1 - len(row)))
                        row[column] = self.rows[first][column]
                        if (first, column) in self.struck:
                            self.struck[index, column] = self.struck[first, column]
