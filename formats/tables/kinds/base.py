"""What all cell types share, and those for text and dates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, cast

from common.dates import EARLIEST, LATEST
from common.faults import BadValue
from common.messages import say
from common.rough_dates import RoughDate
from common.text import shorten, tidy
from formats.tables.dates import is_open_end, read_date
from formats.tables.kinds.escaping import unwrap
from formats.tables.placeholders import is_sign_for_nothing, is_word_for_unknown
from formats.tables.rough_dates import read_rough_date, split_remark
from formats.tables.sheet import SPREADSHEET_ERROR, UNCALCULATED, Cell
from formats.tables.style import Style

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


class CellType:
    empty: ClassVar[Any] = None

    def read(self, cell: Cell, style: Style) -> Any:
        """Return the cell's value, or `empty`. Raises `BadValue`."""
        if (value := self.plain(cell)) is not None:
            return value
        if isinstance(cell, str):
            written, cell = cell, self.tidy(cell if style.typed else unwrap(cell))
            if is_sign_for_nothing(cell):
                return self.empty
            # After an apostrophe the word itself is meant.
            if is_word_for_unknown(cell) and not written.startswith("'") and not self.takes_word(cell, style):
                return self.empty
            if cell == UNCALCULATED:
                raise BadValue(say("This formula was saved without its result. Open the file and save it again."))
            if cell[0] in "#E" and SPREADSHEET_ERROR.fullmatch(cell):
                raise BadValue(say("The cell shows the spreadsheet error {value}.", value=shorten(cell)))
        return self.parse(cell, style)

    def plain(self, cell: Cell) -> Any:
        """Read a cell in the usual spelling quickly, with the result of `parse`. Return None for any other cell."""
        return None

    def read_many(self, cells: Sequence[Cell], style: Style) -> list[Any] | None:
        """Read many cells quickly, with the results of `read`. Return None unless all are in the usual spelling."""
        return None

    def takes_word(self, word: str, style: Style) -> bool:
        """Tell whether a word for “unknown” goes to `parse`, and is not taken for an empty cell."""
        return style.typed

    def tidy(self, text: str) -> str:
        return tidy(text)

    def parse(self, cell: Cell, style: Style) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Text(CellType):
    length: int = 100
    multiline: bool = False
    empty = ""

    def tidy(self, text: str) -> str:
        return "\n".join(map(tidy, text.splitlines())).strip() if self.multiline else tidy(text)

    def parse(self, cell: Cell, style: Style) -> str:
        if isinstance(cell, float):
            text = f"{cell:.15g}"
        else:
            text = cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
        if len(text) > self.length:
            raise BadValue(say("“{value}” is longer than {limit} characters.", value=shorten(text), limit=self.length))
        return text


@dataclass(frozen=True)
class Date(CellType):
    """A date. `any_time` drops a time of day, which a gas day cannot do. With `is_end`, the year 9999 means no end.

    With `rough`, a month, a quarter or a year will do, and gives a `RoughDate`. With `remark_in`, a file may have a
    remark after the date, which its row gets under that name.
    """

    past: bool = False
    any_time: bool = False
    is_end: bool = False
    rough: bool = False
    remark_in: str = ""

    def read_many(self, cells: Sequence[Cell], style: Style) -> list[date] | None:
        # A subclass gives its own kind of value.
        if type(self) is not Date or not all(isinstance(cell, str) and _ISO_DATE.fullmatch(cell) for cell in cells):
            return None
        try:
            days = list(map(date.fromisoformat, cast(Sequence[str], cells)))
        except ValueError:
            return None
        return days if min(days) >= EARLIEST and max(days) <= min(style.today, LATEST) else None

    def parse(self, cell: Cell, style: Style) -> date | None:
        if self.remark_in and isinstance(cell, str) and not style.typed:
            cell = split_remark(cell)[0]
        if self.is_end and is_open_end(cell):
            return None
        day = (read_rough_date if self.rough else read_date)(cell, style, self.any_time)
        if isinstance(day, RoughDate) and day > style.today:
            raise BadValue(say("{date} is in the future. Only a date in the past can be rough.", date=day))
        if self.past and day > style.today:
            raise BadValue(say("{date} is in the future. Only work that has been done can be recorded.", date=day))
        return day
