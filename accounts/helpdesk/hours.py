"""Annex 7's working hours: 09:00 to 17:00 Belgian time, on working days."""

from dataclasses import dataclass
from datetime import datetime, time

from common.dates import BELGIUM
from common.working_days import WorkingDays

OPENS, CLOSES = time(9), time(17)


@dataclass(frozen=True, slots=True)
class Opening:
    """When the help desk next closes and opens. `closes_at` is None while it is closed."""

    closes_at: datetime | None
    opens_at: datetime

    @property
    def is_open(self) -> bool:
        return self.closes_at is not None


def opening_at(moment: datetime, days: WorkingDays) -> Opening:
    local = moment.astimezone(BELGIUM)
    day, now = local.date(), local.time()
    is_open = days.is_working(day) and OPENS <= now < CLOSES
    next_day = day if days.is_working(day) and now < OPENS else days.after(day, 1)
    return Opening(
        datetime.combine(day, CLOSES, BELGIUM) if is_open else None, datetime.combine(next_day, OPENS, BELGIUM)
    )
