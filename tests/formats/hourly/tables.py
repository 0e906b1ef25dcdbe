"""Small hourly tables in, plain values out."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from common.dates import BELGIUM
from formats.hourly import READER
from formats.readings import MISSING
from formats.tables.sources import InputFile

EAN = "541448800000000013"
HEAD = "Node;Start;Volume m³(n)"


def source(*lines):
    return InputFile("hours.csv", lines[0] if isinstance(lines[0], bytes) else "\n".join((*lines, "")).encode())


def read(*lines, decimal=None):
    assert READER.recognises(source(*lines))
    return READER.read(source(*lines), decimal)


def values(readings, unit="D90", point=None, register=""):
    """By Belgian start, as `10-25 02:00+02`."""
    assert not readings.refused, readings.faults
    (block,) = readings.blocks
    return {
        f"{block.clock.start_of(date.fromordinal(day), slot).astimezone(BELGIUM):%m-%d %H:%M%z}"[:-2]: Decimal(
            value
        ).scaleb(-block.places[unit])
        for name, of, day, row in zip(
            block.points, block.registers, block.days, block.values[unit].tolist(), strict=True
        )
        for slot, value in enumerate(row, 1)
        if value != MISSING and point in (None, str(name)) and of == register
    }


def errors(readings):
    return [(fault.place.row, str(fault.message)) for fault in readings.faults if fault.level == "error"]


def refusal(*lines, **options):
    readings = read(*lines, **options)
    assert readings.refused
    assert not readings.blocks
    return " ".join(message for _, message in errors(readings))


def local_times(first, count, minutes=60):
    start = datetime.fromisoformat(first).replace(tzinfo=BELGIUM).astimezone(UTC)
    return [(start + timedelta(minutes=minutes * step)).astimezone(BELGIUM) for step in range(count)]
