"""Calculates replacements for missing metered values (4.6 of both editions)."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from market.calculations.exact import Series, divide

WEEKS = 4
_LAST_USUAL_HOUR = 23


def days_before(day: date) -> list[date]:
    """Return the gas days that the replacement values of `day` are calculated from."""
    return [day - timedelta(weeks=weeks) for weeks in range(1, WEEKS + 1)]


def fill_gaps(days: Mapping[date, Sequence[int | None]]) -> dict[date, list[int]]:
    """Return one point's values by gas day, with a replacement for each None.

    Give every day on which the point was active, each with its 23, 24 or 25 hours. A day that is left out has no values
    to go by. A replacement is rounded, and then counts as a value for the weeks after it.
    """
    filled: dict[date, list[int]] = {}
    for day in sorted(days):
        earlier = [filled[each] for each in days_before(day) if each in filled]
        filled[day] = [_mean(earlier, hour) if value is None else value for hour, value in enumerate(days[day])]
    return filled


def _mean(earlier: Sequence[Series], hour: int) -> int:
    hour = min(hour, _LAST_USUAL_HOUR)
    values = [day[hour] for day in earlier if hour < len(day)]
    return divide(sum(values), len(values)) if values else 0
