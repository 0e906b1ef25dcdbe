"""Excel's number formats, as far as they change what a cell means: `"T-"0000`, `0%`, `0" mio m³"`, `#,##0,`."""

import operator
import re
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Self

from common.rough_dates import Precision, RoughDate
from formats.tables.sheet import Cell

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|standaard|standard|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<>|[<>]=?|=)(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_GENERAL = ("general", "standaard", "standard")
_DIGITS = ("0", "#", "?")


class Formatted(float):
    """A number, with the text that its format makes of it. Only its column can tell which of the two is meant.

    `unit` is the text beside the digits. They stand for the number divided by ten to the `power`.
    """

    __slots__ = ("power", "shown", "unit")
    shown: str
    unit: str
    power: int

    @classmethod
    def of(cls, number: float, shown: str, unit: str, power: int = 0) -> Self:
        cell = cls(number)
        cell.shown, cell.unit, cell.power = shown.strip(), unit.strip(), power
        return cell


class PartlyShown(datetime):
    """A date whose format leaves out its day. Only its column can tell whether it is meant as it is `shown`."""

    shown: RoughDate


def partly_shown(day: date, precision: Precision) -> date:
    cell = PartlyShown.combine(day, day.time() if isinstance(day, datetime) else time())
    cell.shown = RoughDate.around(day, precision)
    return cell


@dataclass(frozen=True, slots=True)
class _Section:
    """One section of a number format.

    `parts` are its texts and its places for digits, in order, each with whether it is such a place.
    """

    parts: tuple[tuple[bool, str], ...]
    condition: tuple[str, float] | None
    power: int
    is_percentage: bool
    is_date: bool
    precision: Precision

    @property
    def places(self) -> str:
        return "".join(part for is_place, part in self.parts if is_place)

    @property
    def text(self) -> str:
        return "".join(part for is_place, part in self.parts if not is_place)

    @property
    def is_plain(self) -> bool:
        is_blank = not self.places and not self.text.strip()
        is_padded = self.places.partition(".")[0].count("0") > 1
        inner = "".join(part if is_place else " " for is_place, part in self.parts).strip()
        has_text = bool(self.text.strip(" ()+-\xa0")) or (" " in inner and bool(self.text.strip()))
        return self.is_date or not (is_blank or is_padded or has_text or self.power or self.is_percentage)


def changes_meaning(code: str) -> bool:
    """Tell whether a cell in this format may not be what its reader sees."""
    return bool(code) and not all(each.is_plain and each.precision == Precision.DAY for each in _sections(code))


def as_shown(cell: Cell, code: str) -> Cell:
    sections = _sections(code)
    if isinstance(cell, date) and sections[0].precision != Precision.DAY:
        return partly_shown(cell, sections[0].precision)
    if isinstance(cell, int | float) and abs(cell) < 1e15 and "@" in sections[0].places and sections[0].text.strip():
        cell = f"{cell:.15g}"
    if isinstance(cell, str):
        section = next((each for each in sections if "@" in each.places), None)
        return "".join(cell if is_place else part for is_place, part in section.parts) if section and cell else cell
    if not isinstance(cell, int | float) or (section := _section_for(cell, sections)) is None or section.is_plain:
        return cell
    if cell and not section.places and not section.text.strip():
        return cell
    if section.is_percentage:
        return as_percentage(cell)
    # A spreadsheet has lost the end of a longer number, which its column must be able to tell.
    shown = _render(abs(cell), section) if abs(cell) < 1e15 else f"{cell:.5E}"
    return Formatted.of(
        cell, f"-{shown}" if cell < 0 and section is sections[0] else shown, section.text, section.power
    )


def as_percentage(number: float) -> str:
    return f"{number * 100:.12E}%"  # with an exponent, no mark in it can be taken for thousands


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(map(_section, groups))


def _section(tokens: list[str]) -> _Section:
    parts: list[tuple[bool, str]] = []
    condition, power, before = None, 0, ""
    for token in tokens:
        if token in _DIGITS:
            parts.append((True, token))
            power = 0
        elif token == "," and before in (*_DIGITS, ",", "."):
            power += 3  # unless more digits follow: then it only marks the thousands
        elif token.lower() in (*_GENERAL, "e+", "e-"):
            parts.append((True, "G"))
        elif token == "@" or (token == "." and (before in (*_DIGITS, ",") or not parts)):
            parts.append((True, token))
        elif match := _CONDITION.fullmatch(token):
            condition = match[1], float(match[2])
        elif token.startswith("[$"):
            parts.append((False, token[2:].rstrip("]").partition("-")[0]))
        elif token[0] not in "[_*":
            parts.append((False, token[1:] if token[0] == "\\" else token.strip('"')))
        before = token
    is_date = any(token.lower() in ("d", "m", "y", "h", "s", "[h]", "[hh]") for token in tokens)
    return _Section(
        tuple(parts), condition, power, "%" in tokens, is_date, _precision({each.lower() for each in tokens})
    )


def _precision(tokens: set[str]) -> Precision:
    if "y" not in tokens or "d" in tokens:
        return Precision.DAY
    return Precision.MONTH if "m" in tokens else Precision.YEAR


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section | None:
    own = [section for section in sections[:3] if "@" not in section.places]
    if any(section.condition for section in own):
        fitting = (each for each in own if not each.condition or _COMPARE[each.condition[0]](number, each.condition[1]))
        return next(fitting, None)
    index = 1 if number < 0 else 2 if number == 0 else 0
    return own[index] if index < len(own) else next(iter(own), None)


def _render(number: float, section: _Section) -> str:
    if "G" in section.places:
        first = next(index for index, (is_place, _) in enumerate(section.parts) if is_place)
        texts = ["" if is_place else part for is_place, part in section.parts]
        return "".join([*texts[:first], f"{number:.15g}", *texts[first:]])
    whole_places, _, fraction_places = section.places.partition(".")
    decimals = min(len(fraction_places), 12)
    value = Decimal(f"{number:.15g}").scaleb(-section.power).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    whole, _, fraction = f"{value:f}".partition(".")
    whole = whole.lstrip("0").zfill(len(whole_places.lstrip("#?")))
    fraction = fraction.rstrip("0").ljust(len(fraction_places.rstrip("#?")), "0")
    # The first place takes all digits for which there is no place of their own.
    spare = len(whole) - len(whole_places)
    digits = [whole[: spare + 1], *whole[spare + 1 :]] if spare >= 0 else [*[""] * -spare, *whole]
    filling = iter([*digits, ".", *fraction] if whole_places else [f"{whole}.", *fraction])
    return "".join(next(filling, "") if is_place else part for is_place, part in section.parts)
