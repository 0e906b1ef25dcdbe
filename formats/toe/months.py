"""A calendar month's quarter-hours, counted from 1 in real time, and its terms."""

from datetime import date, datetime
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from common.dates import BELGIUM, add_months
from common.gas_time import ELECTRICITY, days_between, last_of_month

MONTHS_KEPT = 12


def quarters_in(month: date) -> int:
    return position_of(add_months(month, 1), month) - 1


def position_of(day: date, month: date) -> int:
    """Return the position of the day's first quarter-hour in the month."""
    return (ELECTRICITY.start(day) - ELECTRICITY.start(month)) // ELECTRICITY.interval + 1


@lru_cache(maxsize=16)
def days_of(month: date) -> NDArray[np.int64]:
    """Return the day of the month, counted from 0, for each position."""
    lengths = [ELECTRICITY.length(day) for day in days_between(month, last_of_month(month))]
    return np.concatenate([[0], np.repeat(np.arange(len(lengths)), lengths)])


def start_of(month: date, position: int) -> datetime:
    return ELECTRICITY.start_of(month, position).astimezone(BELGIUM)


def due_on(month: date) -> date:
    return last_of_month(add_months(month, 2))


def kept_until(month: date) -> date:
    return last_of_month(add_months(month, MONTHS_KEPT))
