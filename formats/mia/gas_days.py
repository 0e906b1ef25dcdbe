"""A record's period, which MIA gives as its first and its last hour."""

from datetime import date, datetime

from common.faults import BadValue
from common.gas_time import GAS, HOUR
from common.messages import say
from formats.mia.codes import Code
from formats.mia.kinds import Moment


def period_of(day: date) -> tuple[datetime, datetime]:
    return GAS.start(day), GAS.end(day) - HOUR


def day_of(start: datetime, end: datetime) -> date:
    day = GAS.day_of(start)
    first, last = period_of(day)
    if start > end:
        raise BadValue(say("The period ends before it starts."), Code.START_AFTER_END)
    if start != first:
        message = say(
            "The start is not the first hour of a gas day, such as {hour}. MIA writes +01:00 all year.",
            hour=Moment().write(first),
        )
        raise BadValue(message, Code.NOT_FIRST_HOUR)
    if end != last:
        message = say("The end is not the last hour of this gas day, {hour}.", hour=Moment().write(last))
        raise BadValue(message, Code.NOT_LAST_HOUR)
    return day
