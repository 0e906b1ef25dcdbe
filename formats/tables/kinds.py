"""The basic cell types. A file's cell, a form's field and a payload's value all go through `CellType.read`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from functools import cached_property
from typing import Any, ClassVar

from common.faults import BadValue
from common.messages import Message, say
from common.rough_dates import RoughDate
from common.text import fold, shorten, tidy
from formats.tables.dates import is_open_end, read_date
from formats.tables.numbers import read_number
from formats.tables.placeholders import is_sign_for_nothing, is_word_for_unknown
from formats.tables.rough_dates import read_rough_date, split_remark
from formats.tables.sheet import SPREADSHEET_ERROR, UNCALCULATED, Cell
from formats.tables.style import Style

# Folding drops signs, and with them the difference between “yes” and “yes?”, or 1 and -1, .1 or <1.
_DOUBT = re.compile(r"[?<>≠±~%]|^[-−–.,]")
_TEXT_FORMULA = re.compile(r'="(.*)"|=([0-9]+)', re.DOTALL)
# Most of a long table's numbers. Three decimals after fewer than four digits could be thousands.
_PLAIN_NUMBER = re.compile(r"(?!\d{1,3}[.,]\d{3}$)(\d{1,15})(?:[.,](\d*))?", re.ASCII)
# A spreadsheet would run a cell that starts so. Writers put an apostrophe before it, and `unwrap` takes that off.
FORMULA_START = re.compile(r"'*[=+\-@]")
# A spreadsheet that expects another separator than the file's starts a new cell at these places within a text.
FORMULA_WITHIN = re.compile(r"""(?<=[;\t\r\n])(?=['" ]*+[=+\-@])""")
GUARD_WITHIN = re.compile(FORMULA_WITHIN.pattern + "'")


def unwrap(text: str) -> str:
    """Return the text that a cell stands for: `="00731"`, `=00731` and `'00731` are all 00731."""
    text = GUARD_WITHIN.sub("", text.strip()) if "'" in text else text.strip()
    if text.startswith("=") and (match := _TEXT_FORMULA.fullmatch(text)):
        return match[2] or match[1]
    if text.startswith("'") and (
        FORMULA_START.match(text, 1) or (bare := text.lstrip("'")).isdigit() or is_word_for_unknown(bare)
    ):
        return text[1:]
    return text


def is_placeholder(text: str) -> bool:
    """Tell whether text such as `n/a` or `?` is written, which is no value."""
    return (inner := tidy(unwrap(text))) != "" and (is_sign_for_nothing(inner) or is_word_for_unknown(tidy(text)))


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


@dataclass(frozen=True)
class Number(CellType):
    """An exact decimal. With `rounds`, further decimals are dropped; without, they are an error."""

    places: int
    minimum: Decimal | int
    maximum: Decimal | int
    rounds: bool = False
    percentage: bool = False

    def plain(self, cell: Cell) -> Decimal | None:
        text = repr(cell) if isinstance(cell, float) else cell
        if not (isinstance(text, str) and len(text) <= 15 and (match := _PLAIN_NUMBER.fullmatch(text))):
            return None
        fraction = (match[2] or "").rstrip("0")
        number = Decimal(f"{match[1]}.{fraction}")
        return number if len(fraction) <= self.places and self.minimum <= number <= self.maximum else None

    def parse(self, cell: Cell, style: Style) -> Decimal:
        if isinstance(cell, str) and cell.endswith("%") and not self.percentage:
            raise BadValue(say("The cell holds a percentage, which this column does not take."))
        number = _read_within(cell, style, self.minimum, self.maximum)
        rounded = number.quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_EVEN)
        if rounded != number and not self.rounds:
            raise BadValue(say("{value} has more than {places} decimals.", value=number, places=self.places))
        return trimmed(rounded)


@dataclass(frozen=True)
class Whole(CellType):
    """A whole number. From `round_up_from` on, a fraction is rounded up, which keeps every “more than” true."""

    minimum: int
    maximum: int
    round_up_from: int | None = None

    def plain(self, cell: Cell) -> int | None:
        if (isinstance(cell, str) and cell.isascii() and cell.isdigit() and len(cell) < 16) or (
            isinstance(cell, float) and cell.is_integer()
        ):
            return number if self.minimum <= (number := int(cell)) <= self.maximum else None
        return None

    def parse(self, cell: Cell, style: Style) -> int:
        if isinstance(cell, str) and cell.endswith("%"):
            raise BadValue(say("The cell holds a percentage, which this column does not take."))
        number = _read_within(cell, style, self.minimum, self.maximum, whole=True)
        whole = number.to_integral_value(ROUND_CEILING)
        if whole != number:
            if self.round_up_from is None or number < self.round_up_from:
                raise BadValue(say("{value} is not a whole number.", value=number))
            style.warnings.append(say("{value} is rounded up to a whole number.", value=number))
        return int(whole)


@dataclass(frozen=True)
class Year(Whole):
    """A year up to the current one."""

    minimum: int = 1920
    maximum: int = 9999

    def plain(self, cell: Cell) -> None:
        return None

    def parse(self, cell: Cell, style: Style) -> int:
        year = Whole.parse(_ANY_YEAR, cell, style)
        if not self.minimum <= year <= style.today.year:
            message = say(
                "{value} is not a year from {first} to {last}.", value=year, first=self.minimum, last=style.today.year
            )
            raise BadValue(message)
        return year


_ANY_YEAR = Whole(0, 10**12)


@dataclass(frozen=True)
class Option:
    """One option of a `Choice`. `spellings` are the other ways to write it, in any language, with `|` between them."""

    value: Any
    label: Message
    spellings: str = ""


@dataclass(frozen=True)
class Choice(CellType):
    """One of a list of options. With `open`, a file's other text is passed on as it is, for the caller to resolve."""

    options: tuple[Option, ...]
    open: bool = False
    empty = ""

    @cached_property
    def labels(self) -> dict[Any, Message]:
        return {option.value: option.label for option in self.options}

    @cached_property
    def _by_spelling(self) -> dict[str, Any]:
        return {
            fold(spelling): option.value
            for option in self.options
            for spelling in (str(option.value), option.label.text, *option.spellings.split("|"))
            if spelling
        }

    def takes_word(self, word: str, style: Style) -> bool:
        return style.typed or fold(word) in self._by_spelling

    def parse(self, cell: Cell, style: Style) -> Any:
        text = f"{cell:g}" if isinstance(cell, float) else str(cell)
        if len(text) < 200 and not _DOUBT.search(text) and fold(text) in self._by_spelling:
            return self._by_spelling[fold(text)]
        if self.open and not style.typed:
            return text
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options=self.spelled()))

    def spelled(self) -> str:
        return ", ".join(map(str, self.labels))


@dataclass(frozen=True)
class YesNo(Choice):
    options: tuple[Option, ...] = (
        Option(True, say("Yes"), "y|ja|j|oui|o|1|x|waar|vrai"),
        Option(False, say("No"), "n|nee|neen|non|0|onwaar|faux|none|geen|aucun|aucune|néant"),
    )
    empty: ClassVar[Any] = None

    def spelled(self) -> str:
        return "yes, no"


def trimmed(number: Decimal) -> Decimal:
    """Drop a number's trailing zeros, without giving it an exponent."""
    return Decimal(int(number)) if number == int(number) else number.normalize()


def _read_within(
    cell: Cell, style: Style, minimum: Decimal | int, maximum: Decimal | int, whole: bool = False
) -> Decimal:
    number = read_number(cell, style, lambda reading: minimum <= reading <= maximum, whole)
    if minimum <= number <= maximum:
        return number
    if number <= 0 < minimum < 1:
        raise BadValue(say("{value} is not above zero.", value=number))
    message = say(
        "{value} is outside the range of {minimum} to {maximum}.",
        value=number,
        minimum=Decimal(minimum),
        maximum=Decimal(maximum),
    )
    raise BadValue(message)
