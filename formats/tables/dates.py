"""Dates in the spellings of English, Dutch and French, as date cells, and as a workbook's day numbers."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from common.dates import BELGIUM, plausible
from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten
from formats.tables.sheet import Cell
from formats.tables.style import Style

_MONTH_NAMES = [
    "jan january januari janv janvier",
    "feb february februari febr fev fevr fevrier",
    "mar march mrt maart maa mars",
    "apr april avr avril",
    "may mei mai",
    "jun june juni juin",
    "jul july juli juil juill juillet",
    "aug august augustus aou aout",
    "sep sept september septembre",
    "oct october okt oktober octobre",
    "nov november novembre",
    "dec december decembre",
]
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_TIME = re.compile(
    r"(?:T|,? (?:(?:at|om|à|-) )?)(?P<hour>\d{1,2})(?::| ?[hu] ?)(?P<rest>\d\d(?::\d\d(?:[.,]\d+)?)?|(?<=[hu])$)"
    r" ?(?P<half>[ap]m)?(?:[hu]|uur)? ?(?P<zone>Z|UTC|GMT|CES?T|[+-]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:maan|dins|woens|donder|vrij|zater|zon)dag"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche),? ",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d)\2(\d\d)|(\d{4})([-/.])(\d\d?)\6(\d\d?)", re.ASCII)
_NUMERIC = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)", re.ASCII)
_DAY_NAME = re.compile(
    r"(?P<day>\d\d?)(?:er|st|nd|rd|th|ste|de)?[-/. ]*(?P<month>[^\W\d]+)[-/., ]*(?P<year>\d{4}|\d\d)"
)
_NAME_DAY = re.compile(r"(?P<month>[^\W\d]+)[-/. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-/., ]+(?P<year>\d{4})")
_BARE_NUMBER = re.compile(r"(\d{4,5})(?:[.,]0+)?", re.ASCII)
_DAY_NUMBER_WITH_TIME = re.compile(r"(\d{5})[.,]\d+", re.ASCII)
_YEAR_9999 = re.compile(
    r"9999[-/.]?\d\d[-/.]?\d\d|\d\d?[-/. ]+\w+[-/. ]+9999|[^\W\d]+ \d\d?,? 9999|2958465(?:[.,]\d+)?"
)
# A workbook keeps a time as a fraction of a day, which can fall just short of midnight.
_NOISE_IN_DAYS = Decimal("1e-9")


def read_date(cell: Cell, style: Style, any_time: bool = False) -> date:
    if isinstance(cell, datetime):
        if cell.time() != time() and not any_time:
            raise _has_time(str(cell))
        return plausible(cell.date())
    if isinstance(cell, date):
        return plausible(cell)
    if isinstance(cell, int | float | Decimal):
        if not math.isfinite(cell):
            raise _not_a_date(str(cell))
        if cell != int(cell) and not any_time:
            raise _has_time(str(cell))
        if cell != int(cell) and cell < 10_000:
            raise _not_a_date(str(cell))
        cell = str(int(Decimal(cell) + _NOISE_IN_DAYS))
    if len(cell) > 80:
        raise _not_a_date(cell)
    if any_time and (match := _DAY_NUMBER_WITH_TIME.fullmatch(cell)):
        return plausible(_from_text(match[1], cell, style))
    text = _WEEKDAY.sub("", cell) if len(cell) > 10 else cell
    if len(text) <= 10 or not (clock := _TIME.search(text)):
        return plausible(_from_text(text, cell, style))
    day = plausible(_from_text(text[: clock.start()], cell, style))
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "pm")
    if not hour and not clock["rest"].strip("0:.,"):
        return day
    if not any_time:
        raise _has_time(cell)
    try:
        return _belgian_day(day, f"{hour:02}:{clock['rest'] or '00'}", (clock["zone"] or "").upper())
    except ValueError:
        raise _not_a_date(cell) from None


def is_open_end(cell: Cell) -> bool:
    """Tell whether this is a date in 9999, which other systems write for an end that is not set.

    In a workbook, `31.12.9999` is day number 2958465.
    """
    if isinstance(cell, date):
        return cell.year == 9999
    return _YEAR_9999.fullmatch(_TIME.sub("", _WEEKDAY.sub("", str(cell)[:80]))) is not None


def _belgian_day(day: date, clock: str, zone: str) -> date:
    offset = "Z" if zone in ("UTC", "GMT") else "" if zone.startswith("CE") else zone
    moment = datetime.combine(day, time.fromisoformat(clock + offset))
    return moment.astimezone(BELGIUM).date() if moment.tzinfo else day


def proves_month_first(text: str) -> bool | None:
    """Return True for `12/31/2019`, False for `31/12/2019`, and None where the text does not tell."""
    match = _NUMERIC.fullmatch(_TIME.sub("", _WEEKDAY.sub("", text[:80])))
    first, second = (int(match[1]), int(match[3])) if match else (0, 0)
    return first < second if 1 <= min(first, second) <= 12 < max(first, second) <= 31 else None


def _from_text(text: str, original: str, style: Style) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = match.group(1, 3, 4) if match[1] else match.group(5, 7, 8)
        return date_of(original, year, int(month), int(day), style)
    if match := _NUMERIC.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        return date_of(original, match[4], *((first, second) if style.month_first else (second, first)), style)
    if (match := _DAY_NAME.fullmatch(text) or _NAME_DAY.fullmatch(text)) and fold(match["month"]) in MONTHS:
        return date_of(original, match["year"], MONTHS[fold(match["month"])], int(match["day"]), style)
    if (match := _BARE_NUMBER.fullmatch(text)) and not style.typed:
        if len(match[1]) == 5:
            return style.day_zero + timedelta(int(match[1]))
        raise BadValue(say("“{value}” is only a year. Give the day and the month too.", value=original))
    raise _not_a_date(original)


def date_of(original: str, year_text: str, month: int, day: int, style: Style) -> date:
    year = int(year_text)
    if len(year_text) == 2:
        year = style.today.year - (style.today.year - year) % 100
        style.warnings.append(say("“{value}” has a two-digit year, read as {year}.", value=original, year=year))
    try:
        return date(year, month, day)
    except ValueError:
        raise BadValue(say("“{value}” is an impossible date.", value=original)) from None


def _has_time(value: str) -> BadValue:
    return BadValue(say("“{value}” has a time other than midnight, so its day is not certain.", value=shorten(value)))


def _not_a_date(value: str) -> BadValue:
    return BadValue(say("“{value}” is not a date. Write it as 31/12/2019 or 2019-12-31.", value=shorten(value)))
