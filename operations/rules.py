"""The figures and periods of annex 4, and the portal's own where the annex gives none. No Django."""

from datetime import date, datetime, timedelta

NOTICE_HOURS = 48
SPECIAL_ABOVE_BAR = 16
# The contract sets no limit on a visit. This one is longer than any shift.
VISIT_HOURS = 12


def is_short_notice(announced_at: datetime, starts_at: datetime) -> bool:
    """Return whether work is announced too late. Timestamps keep a change of the clocks from adding an hour."""
    return starts_at.timestamp() - announced_at.timestamp() < NOTICE_HOURS * 3600


def forgotten_by(now: datetime) -> datetime:
    """Return the cut-off for visits: whoever entered by then and is still signed in forgot to sign out."""
    return now - timedelta(hours=VISIT_HOURS)


def consultation_period(year: int) -> tuple[date, date]:
    return date(year, 4, 1), date(year, 6, 30)


def forecast_period(year: int) -> tuple[date, date]:
    return date(year, 7, 1), date(year, 9, 30)
