"""HMETERING and DMETERING (6.6 and 6.7) as records."""

from common.faults import BadValue
from common.messages import say
from formats.mia import metering
from formats.mia.codes import Code
from formats.mia.header import Header
from formats.mia.messages.records import DailyMetering, HourlyMetering
from formats.mia.messages.rules import each_line, no_repeats
from formats.mia.messages.spec import MessageSpec

_WITHOUT_VALUE = ("E", "?")
_EMPTY = BadValue(say("The field is empty."), Code.EMPTY_FIELD)


def _hour_lacks_value(record: HourlyMetering, header: Header) -> BadValue | None:
    return _EMPTY if record.energy is None and record.quality not in _WITHOUT_VALUE else None


def _day_lacks_value(record: DailyMetering, header: Header) -> BadValue | None:
    hours = zip(record.energy or [None] * len(record.quality), record.quality, strict=True)
    return _EMPTY if any(energy is None and quality not in _WITHOUT_VALUE for energy, quality in hours) else None


def _not_for_an_hour(record: HourlyMetering, header: Header) -> BadValue | None:
    if record.quality in ("H", *_WITHOUT_VALUE):
        return None
    return BadValue(metering.HMETERING.refused[record.quality], Code.QUALITY)


HMETERING = MessageSpec(
    metering.HMETERING.layout,
    HourlyMetering,
    accepted=metering.HMETERING.accepted,
    strict=(
        each_line("VALUE", _hour_lacks_value),
        each_line("QUALITY", _not_for_an_hour),
        no_repeats("day hour point direction", Code.MEASURED_TWICE),
    ),
)
DMETERING = MessageSpec(
    metering.DMETERING.layout,
    DailyMetering,
    accepted=metering.DMETERING.accepted,
    strict=(each_line("VALUE", _day_lacks_value), no_repeats("day point direction", Code.MEASURED_TWICE)),
)
