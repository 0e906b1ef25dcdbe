"""A calendar month's quarter-hours, counted from 1 in real time, and its terms."""

from datetime import date, datetime

from common.dates import BELGIUM, add_months
from common.gas_time import ELECTRICITY, last_of_month


def quarters_in(month: date) -> int:
    return position_of(add_months(month, 1), month) - 1


def position_of(day: date, month: date) -> int:
    """That of the day's first quarter-hour."""
    return (ELECTRICITY.start(day) - ELECTRICITY.start(month)) // ELECTRICITY.interval + 1


def start_of(month: date, position: int) -> datetime:
    return ELECTRICITY.start_of(month, position).astimezone(BELGIUM)


def due_on(month: date) -> date:
    return last_of_month(add_months(month, 2))


def kept_until(month: date) -> date:
    return last_of_month(add_months(month, 12))
