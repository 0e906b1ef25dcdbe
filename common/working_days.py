"""Working days: not a weekend, one of the ten Belgian legal holidays, or a closing day."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache

from common.dates import BELGIUM, add_months

SATURDAY = 5
_DAY_STARTS = time(8)
# The library lists these too. They are not among the ten.
_SUNDAY_FEASTS = {"Easter Sunday", "Pentecost"}


@cache
def legal_holidays(year: int) -> frozenset[date]:
    """Return the year's ten legal holidays. The library knows the years up to 2100."""
    import holidays

    listed = holidays.country_holidays("BE", years=year, language="en_US")
    return frozenset(day for day, name in listed.items() if name not in _SUNDAY_FEASTS)


def met_until(deadline: date) -> datetime:
    """Return the last moment that meets a deadline: 08:00 on the next day, whether that is a working day or not."""
    return datetime.combine(deadline + timedelta(1), _DAY_STARTS, BELGIUM)


@dataclass(frozen=True, slots=True)
class WorkingDays:
    closing_days: frozenset[date] = frozenset()

    def is_working(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in self.closing_days and day not in legal_holidays(day.year)

    def after(self, day: date, count: int) -> date:
        """Return the `count`-th working day after `day`, or before it if negative. `day` itself never counts."""
        step = timedelta(1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def from_month(self, year: int, month: int, count: int) -> date:
        """Return the contracts' M+n, the n-th working day after the month, and M−n, the n-th before it."""
        first = date(year, month, 1)
        return self.after(add_months(first, 1) - timedelta(1) if count > 0 else first, count)

    def from_day_of_month(self, year: int, month: int, day: int, count: int) -> date:
        """Return the contracts' M/20+5, the fifth working day after the month's 20th."""
        return self.after(date(year, month, day), count)

    def answer_by(self, received: datetime, count: int) -> datetime:
        """Return the end of a reaction time, which counts whole working days from 08:00 to 08:00."""
        local = received.astimezone(BELGIUM)
        first = local.date()
        if local.time() > _DAY_STARTS or not self.is_working(first):
            first = self.after(first, 1)
        return datetime.combine(self.after(first, count), _DAY_STARTS, BELGIUM)
