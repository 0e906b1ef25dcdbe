"""A file's values as arrays of scaled integers: exact, and fast enough for a month of a whole network."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from common.faults import Fault
from common.gas_time import Clock
from formats.readings.status import Status
from formats.readings.units import Unit

MISSING = int(np.iinfo(np.int64).min)


@dataclass(frozen=True, slots=True)
class PointName:
    """What a file tells of what it measures. Whether that is a line, a node or an access point, the register knows."""

    ean: str = ""
    station: str = ""  # its code or its EAN
    node: str = ""
    line: str = ""
    gos: str = ""  # its EAN
    description: str = ""

    def __str__(self) -> str:
        return self.ean or " · ".join(part for part in (self.station or self.node, self.line) if part)


@dataclass(frozen=True, slots=True)
class Block:
    """Rows of one shape, each for one point, register and day. Every array has a row for each.

    `values`, `status` and `quality` have `clock.slots` columns. A slot without a value, or past the day's end, holds
    `MISSING`. Volume and energy are already multiplied by the weight.
    """

    clock: Clock
    points: list[PointName]
    # Empty for a point's own offtake or infeed. Any other, such as a sub-meter or injection, is never added to that.
    registers: list[str]
    days: NDArray[np.int64]  # as ordinals
    lines: NDArray[np.int64]  # where in the file the row starts
    values: dict[Unit, NDArray[np.int64]]
    places: dict[Unit, int]
    status: NDArray[np.uint8]
    quality: NDArray[np.bytes_]  # keys of `QUALITY_WORDS`, as S2

    def __len__(self) -> int:
        return len(self.points)


@dataclass(frozen=True, slots=True)
class PeriodTotal:
    """One figure for a day, a month or the time between two meter readings."""

    point: PointName
    clock: Clock
    register: str
    time_frame: str
    start: datetime
    end: datetime
    unit: Unit
    value: Decimal | None
    status: Status
    quality: str
    line: int
    # A physical register has its two readings, and no value.
    index_start: Decimal | None = None
    index_end: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Sequence:
    """The numbering in an NPS file's name. It rises by one for each file from this sender to this receiver."""

    sender: str
    receiver: str
    number: int


@dataclass(slots=True)
class Readings:
    """What a metering file holds.

    If it is `refused`, it has faults and nothing else. Otherwise each fault refuses only its own line or value.
    """

    type: str
    records: int = 0
    blocks: list[Block] = field(default_factory=list)
    totals: list[PeriodTotal] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    refused: bool = False
    created_at: datetime | None = None
    sender: str = ""  # a GLN
    receiver: str = ""
    sequence: Sequence | None = None
