"""Exports 94 to 96: a line for each register, time frame and period."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from common.gas_time import Clock
from common.messages import say
from formats.mia.codes import Code
from formats.nps.body import chunks, point_of, read_line, repeat
from formats.nps.channels import CHECK_METER, DIRECTIONS, METER, METHODS, Channel, serial_and_counter
from formats.nps.codes import NO_VALUE, READING_QUALITIES, REASONS, STATUSES, TIME_FRAMES, UNITS
from formats.nps.envelope import Envelope
from formats.nps.lines import EAN, BadField, Context, Line
from formats.readings import PeriodTotal, Status

CALCULATED, IS_CHECK_METER = "AP LEVEL", "E13-B26"
KINDS_BY_COUNTER = {"B": "gross", "N": "net"}


def read_totals(envelope: Envelope, context: Context) -> tuple[list[PeriodTotal], int]:
    """Read the body, and return the totals and the number of records."""
    totals: dict[tuple[object, ...], PeriodTotal] = {}
    repeats = 0

    def read(line: Line) -> None:
        nonlocal repeats
        if envelope.export != 94:
            new = _consumption(line, envelope.clock, validated=envelope.export == 96)
        else:
            new = (_calculated if line[2].upper() == CALCULATED else _physical)(line, envelope.clock)
        for ean in (new.point.ean, new.point.gos):
            context.check_digit(ean, line.row)
        first = totals.setdefault((new.point.ean, new.register, new.time_frame, new.unit, new.start, new.end), new)
        if first is not new:
            identical = replace(new, line=first.line, point=first.point) == first
            repeat(context, line.row, first.line, identical=identical)
            repeats += identical

    lines = (each for first, chunk in chunks(envelope) for each in enumerate(chunk.split(b"\n")[:-1], first))
    records = sum(read_line(context, row, data, read) for row, data in lines)
    return list(totals.values()), records - repeats


def _consumption(line: Line, clock: Clock, *, validated: bool) -> PeriodTotal:
    """Read a line of export 95 or 96. Export 96 is validated, though it marks every value as original."""
    line.expect(11, 12, description=12)
    point, period = point_of(line, line.read(3, EAN), 12), _period(line, 1, 2)
    kind, injection = line.choice(5, METHODS)
    channel = Channel(KINDS_BY_COUNTER.get(line[4].upper(), kind), line.choice(7, DIRECTIONS) or injection)
    frame, unit = line.choice(6, TIME_FRAMES), line.choice(8, UNITS[clock])
    status, quality = line.choice(11, STATUSES, Code.UNKNOWN_QUALITY), line[11].upper()
    value = _value(line, 10, quality)
    status = Status.NO_DATA if value is None else Status.VALIDATED if validated else status
    return PeriodTotal(point, clock, channel.register, frame, *period, unit, value, status, quality, line.row)


def _calculated(line: Line, clock: Clock) -> PeriodTotal:
    line.expect(15, 19, description=16)
    point, period = point_of(line, line.read(1, EAN), 16, gos=17), _period(line, 6, 7)
    register = Channel(*line.choice(4, METHODS)).register
    frame, unit, quality = line.choice(5, TIME_FRAMES), line.choice(10, UNITS[clock]), _quality(line, 8)
    value = _value(line, 12, quality)
    status = Status.NO_DATA if value is None else Status.VALIDATED
    return PeriodTotal(point, clock, register, frame, *period, unit, value, status, quality, line.row)


def _physical(line: Line, clock: Clock) -> PeriodTotal:
    """Read a meter's line of export 94.

    A new meter has no previous reading. The catalogue gives 20 fields, and real files have two more.
    """
    if len(line.fields) < 16:
        raise line.wrong_width(20)
    point, period = point_of(line, line.read(1, EAN), 17), _period(line, 8 if line[8] else 12, 12)
    device = CHECK_METER if IS_CHECK_METER in (each.strip().upper() for each in line.fields[17:]) else METER
    register = Channel(*line.choice(4, METHODS), device, *serial_and_counter(line, 2)).register
    frame, unit, quality = line.choice(7, TIME_FRAMES), line.choice(6, UNITS[clock]), _quality(line, 14)
    indexes = _value(line, 9, _quality(line, 10)) if line[9] else None, _value(line, 13, quality)
    status = Status.NO_DATA if indexes[1] is None else Status.VALIDATED
    return PeriodTotal(point, clock, register, frame, *period, unit, None, status, quality, line.row, *indexes)


def _period(line: Line, first: int, last: int) -> tuple[datetime, datetime]:
    start, end = line.moment(first), line.moment(last)
    if end < start:
        raise BadField(say("The end is not after the start."), Code.START_AFTER_END, last)
    return start, end


def _quality(line: Line, column: int) -> str:
    letter = line.choice(column, READING_QUALITIES, Code.UNKNOWN_QUALITY)
    both = letter + line.choice(column + 1, REASONS, Code.UNKNOWN_QUALITY)
    return both if both in STATUSES else letter


def _value(line: Line, column: int, quality: str) -> Decimal | None:
    try:
        return None if quality == NO_VALUE else line.number(column)
    except BadField as cause:
        line.refuse_value(cause)
        return None
