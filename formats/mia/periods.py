"""A record's period, which MIA gives as its first and its last hour."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from common.faults import BadValue
from common.gas_time import GAS, HOUR, last_of_month
from common.messages import say
from formats.mia.codes import Code
from formats.mia.field_types import Moment


@dataclass(frozen=True)
class Period:
    """How a message gives its period.

    `read` turns a line's first `width` fields into the record's attributes named in `to`, and `write` turns them back.
    """

    to: tuple[str, ...]
    width: int
    read: Callable[..., tuple[Any, ...]]
    write: Callable[..., tuple[datetime, ...]]


def hours_of(first: date, last: date) -> tuple[datetime, datetime]:
    return GAS.start(first), GAS.end(last) - HOUR


def _first_day(start: datetime, end: datetime, backwards: Code) -> date:
    if start > end:
        raise BadValue(say("The period ends before it starts."), backwards)
    if start != GAS.start(day := GAS.day_of(start)):
        message = say(
            "The start is not the first hour of a gas day, such as {hour}. MIA writes +01:00 all year.",
            hour=Moment().write(GAS.start(day)),
        )
        raise BadValue(message, Code.NOT_FIRST_HOUR)
    return day


def _ending(day: date, end: datetime) -> date:
    if end != (last := GAS.end(day) - HOUR):
        message = say("The end is not the last hour of this gas day, {hour}.", hour=Moment().write(last))
        raise BadValue(message, Code.NOT_LAST_HOUR)
    return day


def one_day(backwards: Code = Code.START_AFTER_END) -> Period:
    """Make the period of one gas day.

    `backwards` is the fault code for an end before the start, which "Bijlage II" sets per message.
    """
    return Period(
        ("day",),
        2,
        lambda start, end: (_ending(_first_day(start, end, backwards), end),),
        lambda day: hours_of(day, day),
    )


def days(backwards: Code) -> Period:
    return Period(
        ("first_day", "last_day"),
        2,
        lambda start, end: (_first_day(start, end, backwards), _ending(GAS.day_of(end), end)),
        hours_of,
    )


def whole_month(first: date, last: date) -> date:
    if first.day != 1 or last != last_of_month(first):
        message = say("The period from {first} to {last} is not one whole gas month.", first=first, last=last)
        raise BadValue(message, Code.MONTH_BORDER)
    return first


def _month(start: datetime, end: datetime) -> tuple[date]:
    return (whole_month(*days(Code.START_AFTER_END).read(start, end)),)


def _hour(start: datetime) -> tuple[date, int]:
    if start.minute or start.second:
        raise BadValue(say("The time is not the start of an hour."), Code.TIME)
    return GAS.locate(start)


MONTH = Period(("month",), 2, _month, lambda month: hours_of(month, last_of_month(month)))
ONE_HOUR = Period(("day", "hour"), 1, _hour, lambda day, hour: (GAS.start_of(day, hour),))
NO_PERIOD = Period((), 0, tuple, tuple)
