"""Reads a line of exports 91 to 93 field by field. `fast_path` takes only lines that this module would accept."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.gas_time import FILE_TIME, GAS, Clock
from common.messages import say
from common.text import shorten
from formats.mia.codes import Code
from formats.nps.body import point_of
from formats.nps.channels import DIRECTIONS, ENERGY_TYPES, SUB_METER, Channel, serial_and_counter
from formats.nps.codes import NO_VALUE, PADDING, STATUSES, UNITS
from formats.nps.lines import EAN, BadField, Line
from formats.readings import PointName, Unit

CELLS, WIDTH = 100, 217
VALUES, QUALITIES, INTERVAL, DESCRIPTION, GOS, FACTOR, FACTOR_UNIT = 10, 110, 210, 211, 212, 213, 214
PER_NORMAL_M3 = "Z16"

_SUB = re.compile(r"SUB ?\((.+)\)", re.IGNORECASE)
_NOTHING = re.compile(r"0*(?:[.,]0*)?")
_CODES = {code: code for code in STATUSES}


@dataclass(frozen=True, slots=True)
class Series:
    point: PointName
    register: str
    unit: Unit


def minutes(clock: Clock) -> int:
    return clock.interval.seconds // 60


def series_of(line: Line, clock: Clock) -> Series:
    # The interval is the only fixed field after the values. If it is out of place, they are too.
    if line[INTERVAL] not in ("15", "60") and len(line.fields) != WIDTH + 1:
        raise line.wrong_width(WIDTH)
    line.expect(INTERVAL, WIDTH, DESCRIPTION)
    line.choice(INTERVAL, {str(minutes(clock)): None})
    sub = _SUB.fullmatch(line[3])
    point = point_of(line, line.read(3, EAN, sub[1] if sub else ""), DESCRIPTION, GOS)
    kind, injection = line.choice(6, ENERGY_TYPES)
    injection |= line.choice(7, DIRECTIONS)
    if sub:
        channel = Channel(kind, injection, SUB_METER, *serial_and_counter(line, 4))
    else:
        channel = Channel("gross" if line[5].upper() == "B32" else kind, injection)
    return Series(point, channel.register, line.choice(8, UNITS[clock]))


def day_of(line: Line, clock: Clock) -> date:
    start, end = line.moment(1), line.moment(2)
    day = clock.day_of(start)
    if end <= start:
        raise BadField(say("The end is not after the start."), Code.START_AFTER_END, 2)
    for column, found, due, code in (
        (1, start, clock.start(day), Code.NOT_FIRST_HOUR),
        (2, end, clock.end(day), Code.NOT_LAST_HOUR),
    ):
        if found != due:
            expected = f"{due.astimezone(FILE_TIME):%d%m%Y %H:%M}"
            message = say("A line covers one day: this must be {due}, not {value}.", due=expected, value=line[column])
            raise BadField(message, code, column)
    return day


def calorific_value_of(line: Line, clock: Clock) -> Decimal | None:
    """Return the line's calorific value. A factor that is not per normal m³ is none."""
    if clock != GAS or line[FACTOR_UNIT].upper() != PER_NORMAL_M3 or not line[FACTOR]:
        return None
    return line.number(FACTOR) or None


def intervals_of(line: Line, clock: Clock, day: date) -> list[tuple[Decimal | None, str]]:
    """Return each interval's value and quality. A value that is refused has neither."""
    step, length = CELLS // clock.slots, clock.length(day)
    used = range(step - 1, length * step, step)
    for cell in range(CELLS):
        if cell not in used and not _NOTHING.fullmatch(value := line[VALUES + cell]):
            if line[QUALITIES + cell].upper() not in (PADDING, NO_VALUE):
                message = say(
                    "“{value}” stands outside the {count} intervals of this day.", value=shorten(value), count=length
                )
                raise BadField(message, Code.TIME, VALUES + cell)
    return [_interval(line, cell) for cell in used]


def _interval(line: Line, cell: int) -> tuple[Decimal | None, str]:
    try:
        quality = line.choice(QUALITIES + cell, _CODES, Code.UNKNOWN_QUALITY)
        return None if quality == NO_VALUE else line.number(VALUES + cell), quality
    except BadField as cause:
        line.refuse_value(cause)
        return None, ""
