"""Every figure that the rules use, in one place, to be checked against annex 2."""

from decimal import Decimal
from enum import Enum

SCOPE_VOLUME = 5_000_000  # m³(n) a year; in scope above it (§1)
SERIES_LIMIT_PERCENT = 1  # up to and including it, a series check passes (§1.1)
STATION_CONTROL_YEARS = 15  # one of a series station's meters is controlled within this (§1.1)

FINE_ACCURACY = Decimal(1)  # percent
COARSE_ACCURACY = Decimal(2)


class Basis(Enum):
    """What starts a meter's term."""

    NEW = "new meter"
    REVISION = "revision with recalibration"
    RECALIBRATION = "recalibration alone"
    FINE_CHECK = "in-service check, accurate to 1% or better"
    COARSE_CHECK = "in-service check, worse than 1%, up to 2%"


# §1.1 reaches 30 years for two lines that are controlled in turn. For more lines, that is our reading.
# fmt: off
TERM_YEARS: dict[Basis, tuple[int, int | None]] = {
    #                     with series set-up (§1.1), without (§1.2)
    Basis.NEW:           (30,                        15),
    Basis.REVISION:      (30,                        15),
    Basis.RECALIBRATION: (10,                        5),
    Basis.FINE_CHECK:    (10,                        5),
    Basis.COARSE_CHECK:  (5,                         None),
}
# fmt: on

# Not in the contract: when to warn.
SERIES_WARNING_DAYS = 60
CONTROL_WARNING_DAYS = 365
NEW_METER_MAX_AGE_YEARS = 5


def term_years(basis: Basis, series: bool) -> int | None:
    return TERM_YEARS[basis][0 if series else 1]


def clause(series: bool) -> str:
    return "1.1" if series else "1.2"
