"""What a line of each message says.

Days are gas days, and a month is its first day. A GOS or a point is its EAN, a shipper or a DSO its GLN. `line` is the
record's line in the file that it was read from.

A single amount is a `Decimal`. Hourly amounts are scaled integers, one for each of the day's 23, 24 or 25 hours:
energy in hundredths of a kWh, factors in hundred-millionths. An hour whose value was refused holds None.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

CONSUMPTION, PRODUCTION = "E12-E17", "E12-E18"
OFFTAKE, INJECTION = "A+", "A-"
METERED, GRF_APPLIED, TOTAL = "S30", "S88", "S98"
SYNTHETIC_PROFILES = ("S31", "S32", "S41")
FEEDBACKS = ("RecalculateGRF", "AcceptAlloc", "CancelAccept", "CloseAlloc")
STATES = (
    "All Allocations Received",
    "New GRF Requested",
    "All AcceptAlloc Received",
    "Accepted",
    "All CloseAlloc Received",
    "Closed",
)

Hourly = Sequence[int | None]


class Version(NamedTuple):
    """The version of a DSO's allocation. 1.10 comes after 1.9."""

    major: int
    minor: int

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


@dataclass(frozen=True, slots=True)
class Record:
    line: int = field(default=0, compare=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Portfolio(Record):
    """A line of PORTFOLIO. The lines of one message lie in one month and do not overlap."""

    first_day: date
    last_day: date
    shipper: str
    profile: str
    yearly_volume: Decimal  # kWh
    gos: str


@dataclass(frozen=True, slots=True)
class Switch(Record):
    """A line of CLIENTSWITCH or PRODUCTIONSWITCH. The lines of one message lie in one month and do not overlap."""

    first_day: date
    last_day: date
    point: str
    name: str
    frequency: str  # H, hourly, or D, daily
    gos: str
    shipper: str
    dso: str  # the same as the header's


@dataclass(frozen=True, slots=True)
class HourlyMetering(Record):
    day: date
    hour: int  # of the gas day, from 1
    point: str
    direction: str  # OFFTAKE or INJECTION
    energy: int | None
    quality: str = "H"  # ? where the value was refused
    remark: str | None = None
    serial: str | None = None
    channel: str | None = None


@dataclass(frozen=True, slots=True)
class DailyMetering(Record):
    day: date
    point: str
    direction: str  # OFFTAKE or INJECTION
    energy: Hourly
    quality: Sequence[str]  # ? where the value was refused
    remark: str | None = None
    serial: str | None = None
    channel: str | None = None


@dataclass(frozen=True, slots=True)
class Allocation(Record):
    """A line of ALLOCATION.

    A message has one `version`, and one `grf_version` for each GOS and month. It may span months. `values` can be
    negative. Those of GRF_APPLIED are factors, and those of TOTAL repeat the others.
    """

    day: date
    shipper: str
    profile: str
    direction: str  # CONSUMPTION or PRODUCTION
    category: str | None  # E13 for METERED, B17 or B18 for a synthetic profile
    values: Hourly
    gos: str
    grf_version: int
    version: Version


@dataclass(frozen=True, slots=True)
class Feedback(Record):
    """The only line of a FEEDBACK message."""

    month: date
    gos: str
    grf_version: int
    icfdai_version: int | None
    feedback: str  # of FEEDBACKS


@dataclass(frozen=True, slots=True)
class Broadcast(Record):
    """The only line of a BROADCAST message."""

    month: date
    gos: str
    grf_version: int
    received_at: datetime  # of the message that brought the new state about
    received: str  # its subject: FEEDBACK or FLXALL
    state: str  # of STATES


@dataclass(frozen=True, slots=True)
class Grf(Record):
    """A line of GRF. The lines of one message lie in one month, and the contract wants a factor in every hour."""

    day: date
    gos: str
    grf_version: int
    allocation_version: Version
    factors: Hourly


@dataclass(frozen=True, slots=True)
class Kcf(Record):
    """A line of KCF or KCFD."""

    day: date
    profile: str
    factors: Hourly
    region: str = "UDF"


@dataclass(frozen=True, slots=True)
class IcfDai(Record):
    month: date
    gos: str
    grf_version: int
    icfdai_version: int
    icf: Decimal  # eight decimals
    dai: Decimal  # whole kWh, absolute
    allocation_version: Version
    profile: str
    direction: str
    shipper: str
    total_dso: Decimal  # kWh, through the DSO that gets the message
    total_shipper: Decimal  # through all DSOs


@dataclass(frozen=True, slots=True)
class FaultLine(Record):
    level: str  # Error or Warning
    code: str
    description: str
    refused: str  # Nothing, Value, Line or Message
    location: str | None = None
    details: str | None = None
