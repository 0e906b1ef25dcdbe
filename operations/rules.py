"""The figures and periods of annex 4, and ours where it gives none. No Django."""

from calendar import monthrange
from datetime import date, datetime, timedelta

from common.dates import BELGIUM

NOTICE_HOURS = 48
SPECIAL_ABOVE_BAR = 16
# Ours: longer than any shift.
VISIT_HOURS = 12


def is_short_notice(announced_at: datetime, starts_at: datetime) -> bool:
    """In real hours: subtracting two Belgian times would count the wall clock's."""
    return starts_at.timestamp() - announced_at.timestamp() < NOTICE_HOURS * 3600


def forgotten_by(now: datetime) -> datetime:
    """Whoever entered by then and is still signed in never signed out."""
    return now - timedelta(hours=VISIT_HOURS)


def consultation_period(year: int) -> tuple[date, date]:
    return date(year, 4, 1), date(year, 6, 30)


def forecast_period(year: int) -> tuple[date, date]:
    return date(year, 7, 1), date(year, 9, 30)


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the last one if that month is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def day_of(moment: datetime) -> date:
    return moment.astimezone(BELGIUM).date()


def midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day, tzinfo=BELGIUM)


def next_midnight(day: date) -> datetime:
    return midnight(day + timedelta(1))
