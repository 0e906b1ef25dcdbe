"""Dates that give only a month, a quarter or a year, and dates with a remark after them."""

import re
from contextlib import suppress
from datetime import date

from common.dates import LATEST, plausible
from common.faults import BadValue
from common.rough_dates import Precision, RoughDate
from common.text import fold, tidy
from formats.tables.dates import MONTHS, date_of, read_date
from formats.tables.sheet import Cell
from formats.tables.style import Style

_LONGEST = 80
_LONGEST_WITH_REMARK = 400
_ABOUT = (
    r"circa|ca|c|approx(?:imately)?|about|around|abt|omstreeks|omstr|ongeveer|ong|rond|omtrent|zowat|plusminus"
    r"|vers|environ|env|autour de|aux alentours de|±|\+/?-|~|≈"
)
_CIRCA = re.compile(rf"(?:{_ABOUT})\.? ?(?P<a>.+)|(?P<b>.+?) ?(?:\?|\(\?\)|\(?(?:{_ABOUT})\.?\)?)", re.IGNORECASE)
# These narrow a period down, but not to one that has a first day.
_PART = re.compile(
    r"(?:in|en|anno|(?:in de loop van|courant|during)|early|mid|late|(?:start|beginning|end) of|spring|summer|autumn"
    r"|begin|medio|midden|half|einde?|voorjaar|najaar|lente|zomer|herfst|d[ée]but|mi|fin|printemps|[ée]t[ée]|automne)"
    r"[ -](?:de |d['’])?",
    re.IGNORECASE,
)
_YEAR = r"(?P<year>\d{4})"
_QUARTER = r"(?:[qkt]|kw\.?|kwartaal|quarter|trim\.?|trimestre) ?(?P<quarter>[1-4])"
_PERIODS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:(?:\?\??|00|xx)[-/.]){{0,2}}{_YEAR}(?:[.,]0+)?",
        rf"(?:(?:\?\??|00|xx)[-/.])?(?P<month>\d\d?) ?[-/. ] ?{_YEAR}",
        # Not 2026.1, which may be an October that a spreadsheet took for a number.
        rf"{_YEAR}(?:[-/]|\.(?=\d\d))(?P<month>\d\d?)",
        rf"(?P<name>[^\W\d]+)[-/., ]*{_YEAR}",
        r"(?P<name>[^\W\d]+)\.?(?:-| ?['’])(?P<year>\d\d)",
        rf"{_YEAR}[-/, ]+(?P<name>[^\W\d]+)\.?",
        rf"{_QUARTER}[-/ ]+{_YEAR}",
        rf"{_YEAR}[-/ ]*{_QUARTER}",
        rf"(?P<quarter>[1-4])(?:e|er|ste|de|[èe]me|st|nd|rd|th)? ?(?:kwartaal|quarter|trimestre) {_YEAR}",
    )
]
_REMARK = re.compile(r"(?: ?[,;:] ?| [-–—/] | |(?=[(\[]))(?=[(\[]|[^\W\d])")
# What follows is a second date or turns the first into a limit: “2015 of 2016”, “2015 or earlier”.
_CONTINUES = re.compile(r"(?:or|of|ou|to|tot|t/m|à|au|and|en|et)\b", re.IGNORECASE)


def read_rough_date(cell: Cell, style: Style, any_time: bool = False) -> date:
    """Read a date that may be rough. One that gives its day is an ordinary `date`."""
    if isinstance(cell, RoughDate):
        return plausible(cell)
    text = f"{cell:.0f}" if isinstance(cell, int | float) and cell % 1 == 0 else cell
    if isinstance(text, str) and len(text) <= _LONGEST and (rough := _period(text, style)):
        return rough
    return read_date(cell, style, any_time=any_time)


def _period(original: str, style: Style) -> RoughDate | None:
    circa = _CIRCA.fullmatch(original)
    text = circa["a"] or circa["b"] if circa else original
    text = text[part.end() :] if (part := _PART.match(text)) else text
    if not (match := next(filter(None, (pattern.fullmatch(text) for pattern in _PERIODS)), None)):
        return None
    found = match.groupdict()
    if "quarter" in found:
        month, precision = int(found["quarter"]) * 3, Precision.QUARTER
    elif "month" in found or "name" in found:
        month = int(found["month"]) if "month" in found else MONTHS.get(fold(found["name"]), 0)
        precision = Precision.MONTH
    else:
        month, precision = 1, Precision.CIRCA if circa else Precision.YEAR
    if not 1 <= month <= 12:
        return None
    return RoughDate.around(plausible(date_of(original, found["year"], month, 1, style)), precision)


def split_remark(text: str) -> tuple[str, str]:
    """Split `2016 (rev.)` into `2016` and `rev.`. Text that is no date with a remark comes back whole, with ""."""
    if text.isascii() and text.replace("-", "").isdigit():
        return text, ""
    text = tidy(text)
    cuts = list(_REMARK.finditer(text, 1, _LONGEST)) if len(text) <= _LONGEST_WITH_REMARK else []
    for cut in reversed(cuts) if cuts and not _is_date(text) else ():
        if _is_date(day := text[: cut.start()]):
            remark = text[cut.end() :]
            if re.fullmatch(r"\([^()]*\)|\[[^\[\]]*\]", remark):
                remark = remark[1:-1].strip()
            return (text, "") if _CONTINUES.match(remark) else (day, remark)
    return text, ""


def _is_date(text: str) -> bool:
    for month_first in (False, True):
        with suppress(BadValue):
            read_rough_date(text, Style(LATEST.replace(year=2099), month_first), any_time=True)
            return True
    return False
