"""The 17 months of a message, and its deadline. A month is known by its first day."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache

from common.dates import add_months
from common.faults import Fault, Place
from common.gas_time import last_of_month, month_of, months_between
from common.messages import say
from common.working_days import WorkingDays
from formats.tables.months import iso_month
from market.reconciliation.rules.codes import Code

MONTHS = 17
_DEADLINE_MONTH, _DEADLINE_WORKING_DAY = 5, 10


@cache
def window(month: date) -> tuple[date, ...]:
    """Return the reconciliation month and the 16 before it, oldest first."""
    return tuple(months_between(add_months(month, 1 - MONTHS), month))


def check_months(given: Collection[date], month: date, place: Place) -> Iterator[Fault]:
    if len(given) != MONTHS or set(given) != set(window(month)):
        message = say(
            "The months must be the 17 from {first} to {last}, each once. Months given: {count}.",
            first=iso_month(window(month)[0]),
            last=iso_month(month),
            count=len(given),
        )
        yield Code.MONTHS.because(message, place)


@dataclass(frozen=True, slots=True)
class Period:
    """The days on which something is active. None is no limit."""

    first: date | None = None
    last: date | None = None

    def touches(self, month: date) -> bool:
        return (self.first is None or self.first <= last_of_month(month)) and (self.last is None or month <= self.last)


@cache
def _dutch_holidays(year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.country_holidays("NL", years=year, categories=("public", "optional")))


class DutchCalendar(WorkingDays):
    """Working days by the Dutch holidays instead of the Belgian ones, because the process is Dutch."""

    def is_working(self, day: date) -> bool:
        return day.isoweekday() <= 5 and day not in self.closing_days and day not in _dutch_holidays(day.year)

    def late_from(self, month: date) -> date:
        """Return the first day on which an RNINFO is late: working day 10 of the fifth month after its own."""
        before = add_months(month, _DEADLINE_MONTH - 1)
        return self.from_month(before.year, before.month, _DEADLINE_WORKING_DAY)

    def open_month(self, today: date) -> date:
        """Return the month whose deadline comes next."""
        month = add_months(month_of(today), -_DEADLINE_MONTH)
        return month if today < self.late_from(month) else add_months(month, 1)
