"""Calendar arithmetic in Belgian time."""

from calendar import monthrange
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from common.faults import BadValue, Refused
from common.messages import say

BELGIUM = ZoneInfo("Europe/Brussels")

# Outside these, a date is a typing error or a stand-in such as 1900-01-01 or 9999-12-31.
EARLIEST = date(1920, 1, 1)
LATEST = date(2199, 12, 31)
_CLOCKS_DIFFER = timedelta(minutes=10)


def today() -> date:
    return datetime.now(BELGIUM).date()


def require_past(moment: datetime | None, column: str) -> None:
    if moment and moment > datetime.now(BELGIUM) + _CLOCKS_DIFFER:
        raise Refused.because(say("That time is still to come."), column)


def require_in_order(first: date | None, last: date | None, column: str) -> None:
    if first and last and last < first:
        raise Refused.because(say("It cannot end before it starts."), column)


def add_years(day: date, years: int) -> date:
    """Return the same day `years` later. 29 February becomes the 28th where that year has no 29th."""
    try:
        return day.replace(year=day.year + years)
    except ValueError:
        return day.replace(year=day.year + years, day=28)


def add_months(day: date, months: int) -> date:
    """Return the same day `months` later, or the last day if that month is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def day_of(moment: datetime) -> date:
    return moment.astimezone(BELGIUM).date()


def midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day, tzinfo=BELGIUM)


def next_midnight(day: date) -> datetime:
    return midnight(day + timedelta(1))


def iso_date(text: str) -> date:
    """Parse a date from an option or a URL."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise BadValue(say("“{value}” is not a date. Write it as 2026-12-31.", value=text)) from None
    return plausible(day)


def plausible(day: date) -> date:
    if not EARLIEST <= day <= LATEST:
        raise BadValue(
            say(
                "{value} is not a possible date: years run from {first} to {last}.",
                value=day.isoformat(),
                first=EARLIEST.year,
                last=LATEST.year,
            )
        )
    return day
