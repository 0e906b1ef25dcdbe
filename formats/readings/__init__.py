"""What every reader of metering files gives, whatever the format."""

from formats.readings.content import MISSING, Block, PeriodTotal, PointName, Readings, Sequence
from formats.readings.status import QUALITY_WORDS, Status
from formats.readings.units import MOST_PLACES, UNIT_NAMES, VALUE_LIMIT, Unit

__all__ = [
    "MISSING",
    "MOST_PLACES",
    "QUALITY_WORDS",
    "UNIT_NAMES",
    "VALUE_LIMIT",
    "Block",
    "PeriodTotal",
    "PointName",
    "Readings",
    "Sequence",
    "Status",
    "Unit",
]
