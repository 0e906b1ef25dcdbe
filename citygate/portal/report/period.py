"""The month that a report is about, and the stretches of time that its figures cover."""

from dataclasses import dataclass
from datetime import date

from common.dates import add_months
from common.gas_time import last_of_month, month_of, months_between

# Meters seldom fail, so a shorter time would give rates that mean nothing.
FAILURE_YEARS = 5


@dataclass(frozen=True, slots=True)
class Period:
    """A `month`, held as its first day, and the last `day` that counts: its end, or today while it runs."""

    month: date
    day: date

    @classmethod
    def of(cls, month: date, today: date) -> "Period":
        return cls(month, min(last_of_month(month), today))

    @property
    def is_running(self) -> bool:
        return self.day < last_of_month(self.month)

    @property
    def new_year(self) -> date:
        return date(self.month.year, 1, 1)

    @property
    def whole_year(self) -> list[date]:
        return months_between(self.new_year, date(self.month.year, 12, 1))

    @property
    def twelve_months(self) -> list[date]:
        return months_between(add_months(self.month, -11), self.month)

    @property
    def tests_from(self) -> date:
        return date(self.month.year - FAILURE_YEARS + 1, 1, 1)


def previous_month(day: date) -> date:
    return add_months(month_of(day), -1)
