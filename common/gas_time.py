"""Gas days, which run from 06:00 to 06:00 Belgian time, and the calendar days in which electricity is metered."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache

from common.dates import BELGIUM, add_months

# What MIA and NPS files write, in summer too.
FILE_TIME = timezone(timedelta(hours=1))
DAY = timedelta(1)
HOUR = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Clock:
    """How a commodity cuts time into days and intervals. Moments come back in UTC, where adding to them is safe."""

    day_starts: time
    interval: timedelta

    @property
    def slots(self) -> int:
        """The number of intervals in the longest day."""
        return 25 * HOUR // self.interval

    def start(self, day: date) -> datetime:
        return _moment(day, self.day_starts)

    def end(self, day: date) -> datetime:
        return self.start(day + DAY)

    def length(self, day: date) -> int:
        """Return the day's number of intervals."""
        return (self.end(day) - self.start(day)) // self.interval

    def day_of(self, moment: datetime) -> date:
        local = moment.astimezone(BELGIUM)
        return local.date() - DAY if local.time() < self.day_starts else local.date()

    def locate(self, moment: datetime) -> tuple[date, int]:
        """Return the day, and the interval of that day in which the moment falls, numbered from 1."""
        day = self.day_of(moment)
        return day, (moment.astimezone(UTC) - self.start(day)) // self.interval + 1

    def start_of(self, day: date, number: int) -> datetime:
        return self.start(day) + (number - 1) * self.interval


GAS = Clock(time(6), HOUR)
ELECTRICITY = Clock(time(0), timedelta(minutes=15))


@lru_cache(maxsize=32_768)
def _moment(day: date, clock_time: time) -> datetime:
    return datetime.combine(day, clock_time, BELGIUM).astimezone(UTC)


def month_of(day: date) -> date:
    """Return the first day of the month, which stands for that month throughout the project."""
    return day.replace(day=1)


def last_of_month(day: date) -> date:
    return add_months(month_of(day), 1) - DAY


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(number) for number in range((last - first).days + 1)]


def months_between(first: date, last: date) -> list[date]:
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [add_months(month_of(first), number) for number in range(count)]
