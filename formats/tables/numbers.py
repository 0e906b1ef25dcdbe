"""Numbers with a decimal comma or point, an exponent, and thousands marked in any of four ways."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal

from common.faults import BadValue
from common.messages import say
from common.text import shorten, tidy
from formats.tables.sheet import Cell
from formats.tables.style import Style
from formats.tables.units import means, other_unit

AMBIGUOUS = "ambiguous_number"

_UNITS = r"€|euro?|%|bar[ag]?|(?-i:mm)|°c?|n?m[³3](?: ?\(n\))?(?:/[hu])?"
_UNIT = re.compile(rf"^(?:€|eur) ?| ?(?:{_UNITS})$", re.IGNORECASE)
_UNIT_ANYWHERE = re.compile(_UNITS, re.IGNORECASE)
_UNGROUPED = re.compile(r"(?P<whole>\d*)(?:(?P<mark>[.,])(?P<fraction>\d*))?(?P<exponent>[eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[., '’])\d{3}(?:(?P=group)\d{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<fraction>\d*))?",
    re.ASCII,
)
_LIKE_THOUSANDS = re.compile(r"[.,](?<!\d{4}.)\d{3}(?!\d)")
_OTHER = {".": ",", ",": "."}


def read_number(cell: Cell, style: Style, fits: Callable[[Decimal], bool], whole: bool = False) -> Decimal:
    """Read a cell as a number.

    `fits` tells whether a number is in range, so that a typed value with only one possible reading needs no question.
    """
    if isinstance(cell, int) or (isinstance(cell, Decimal) and cell.is_finite()):
        return Decimal(cell)
    if isinstance(cell, float) and math.isfinite(cell):
        return Decimal(f"{cell:.15g}")  # the digits that a spreadsheet shows; the rest is binary noise
    readings = _readings(cell) if isinstance(cell, str) else {}
    if not readings:
        raise BadValue(say("“{value}” is not a number.", value=shorten(str(cell))))
    for unit in _UNIT_ANYWHERE.findall(str(cell)) if style.unit else ():
        if not means(unit, style.unit):
            raise BadValue(other_unit(style.unit, unit))
    if len(readings) == 1:
        return readings.popitem()[1]
    as_decimal, as_thousands = sorted(readings, key=lambda mark: abs(readings[mark]))
    small, large = readings[as_decimal], readings[as_thousands]
    if whole and (not style.typed or style.decimal_mark or small != int(small) or not fits(large)):
        return large
    if style.decimal_mark == as_decimal or (style.decimal_mark and not style.typed):
        return readings[style.decimal_mark]
    if style.typed:
        if not fits(large):
            return small
        message = say(
            "“{value}” can be read in two ways. Type {small} if its mark is a decimal mark, or {large} if it marks "
            "thousands.",
            value=str(cell),
            small=format_unambiguously(small.normalize()).replace(".", as_decimal),
            large=f"{large:f}",
        )
        raise BadValue(message)
    message = say(
        "“{value}” can be read in two ways, and the file does not tell which. Say whether the decimal mark is a point "
        "or a comma: in the preview, or with --decimal.",
        value=str(cell),
    )
    raise BadValue(message, AMBIGUOUS)


def possible_values(text: str) -> Iterable[Decimal]:
    return _readings(text).values()


def format_unambiguously(number: Decimal) -> str:
    """Write a number, but never with exactly three decimals, which could be read back as thousands."""
    return f"{number:f}" + ("0" if number.as_tuple().exponent == -3 else "")


def may_be_ambiguous(cells: Iterable[Cell]) -> bool:
    return bool(_LIKE_THOUSANDS.search(tidy(" ".join([cell for cell in cells if isinstance(cell, str)]))))


def decimal_marks(texts: Iterable[str], whole: bool) -> set[str]:
    """Return the decimal marks that these texts prove: `1,5` proves a comma, and so does `5.000.001`."""
    marks: set[str] = set()
    for text in texts:
        if ("." in text or "," in text) and not text.endswith(_SHOWN_PERCENTAGE):
            readings = _readings(text)
            if len(readings) == 1:
                marks.update(readings)
            elif readings and whole:
                marks.add(max(readings, key=lambda mark: abs(readings[mark])))
    return marks - {""}


# `number_formats.as_percentage` writes these; they say nothing about what the file's author types.
_SHOWN_PERCENTAGE = tuple(f"E{sign}0{digit}%" for sign in "+-" for digit in range(10))


def _readings(text: str) -> dict[str, Decimal]:
    """Return each way to read the text, by the decimal mark that it implies. The key is empty if it implies none."""
    if len(text) > 60:
        return {}
    text = _UNIT.sub("", text.replace("−", "-").replace("–", "-").strip())
    negative = text.startswith("(") and text.endswith(")")
    if negative:
        text = text[1:-1]
    elif text.startswith("-") or text.endswith("-"):
        negative, text = True, text[1:] if text.startswith("-") else text[:-1]
    text = _UNIT.sub("", text.removeprefix("+").strip())

    readings = {}
    sign = "-" if negative else ""
    if (match := _UNGROUPED.fullmatch(text)) and (match["whole"] or match["fraction"]):
        number = f"{sign}{match['whole']}.{match['fraction'] or ''}{match['exponent'] or ''}"
        readings[match["mark"] or ""] = Decimal(number)
    if match := _GROUPED.fullmatch(text):
        number = f"{sign}{match['whole'].replace(match['group'], '')}.{match['fraction'] or ''}"
        readings[match["mark"] or _OTHER.get(match["group"], "")] = Decimal(number)
    return readings
