"""Reads some months of any year, as in `10-3`, `okt-maart` or `1, 2, 11, 12`."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten
from formats.tables.dates import MONTHS
from formats.tables.kinds import Text
from formats.tables.sheet import Cell
from formats.tables.style import Style

_NAMES = {
    "en": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "nl": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "fr": "janv févr mars avr mai juin juil août sept oct nov déc",
}
_EVERY_MONTH = frozenset(range(1, 13))
_NUMBERS = {text: month for month in _EVERY_MONTH for text in (str(month), f"{month:02}")}
_WHOLE_YEAR = re.compile(r"all(year|months|e|emaanden)?|always|altijd|(het)?helejaar|heelhetjaar|tous|toutelannee")
_FROM = re.compile(r"\b(?:from|van|vanaf|de|d['’])(?:\b|\s)", re.IGNORECASE)
_THROUGH = re.compile(
    r"\s*(?:[-–—…]|\.{2,3}|\b(?:to|through|until|t/m|tot en met|t\.?e\.?m\b\.?|tot|à|a|au)(?!\w))\s*", re.IGNORECASE
)
_AND = re.compile(r"[\s,;+&|]+|(?<!\d)/(?!\d)|\b(?:and|en|et)\b", re.IGNORECASE)


@dataclass(frozen=True)
class MonthSet(Text):
    """Months, as text in one spelling. That has names, because a spreadsheet takes `10-3` for a date."""

    def parse(self, cell: Cell, style: Style) -> str:
        if isinstance(cell, date) or (isinstance(cell, float) and not cell.is_integer()):
            raise _converted(super().parse(cell, style))
        return written(months_in(super().parse(cell, style)))


@lru_cache(maxsize=256)
def months_in(text: str) -> frozenset[int]:
    """Return the numbers of the months, and none for empty text. Raises `BadValue`."""
    if _WHOLE_YEAR.fullmatch(fold(text)):
        return _EVERY_MONTH
    months: set[int] = set()
    for part in filter(None, _AND.split(_THROUGH.sub("-", _FROM.sub("", text)))):
        ends = [end.removesuffix(".") for end in part.split("-")]
        numbers = [_NUMBERS.get(end) or MONTHS.get(fold(end), 0) for end in ends]
        if len(ends) > 2 or not all(numbers):
            raise _not_months(text)
        if ends[0].isdigit() != ends[-1].isdigit():
            raise _converted(text)
        first, last = numbers[0], numbers[-1]
        months.update((first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1))
    if text and not months:
        raise _not_months(text)
    return frozenset(months)


def in_language(text: str, language: str) -> str:
    """Return stored months as a reader of that language writes them, which `months_in` reads back."""
    return written(months_in(text), language)


def written(months: frozenset[int], language: str = "en") -> str:
    """Write months as `May, Oct-Mar`."""
    names = _NAMES[language].split()
    if months == _EVERY_MONTH:
        return f"{names[0]}-{names[-1]}"
    runs = []
    for first in sorted(month for month in months if (month - 2) % 12 + 1 not in months):
        last = first
        while last % 12 + 1 in months:
            last = last % 12 + 1
        runs.append(names[first - 1] if last == first else f"{names[first - 1]}-{names[last - 1]}")
    return ", ".join(runs)


def _not_months(text: str) -> BadValue:
    return BadValue(say("“{value}” is not a list of months. Write it as Oct-Mar, or as 1, 2, 12.", value=shorten(text)))


def _converted(text: str) -> BadValue:
    message = say(
        "“{value}” looks like months that a spreadsheet took for a date or a number. Write their names, as in Oct-Mar.",
        value=shorten(text),
    )
    return BadValue(message)
