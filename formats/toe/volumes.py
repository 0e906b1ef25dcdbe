"""Volumes as they are read, stored and written: a series of powers for each combination of point and parties."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

CSM, OPT_OUT, PASS_THROUGH = "CSM", "Opt-Out", "Pass-Through"
OFF_TAKE, INJECTION = "Off-take", "Injection"
UP, DOWN = "DeliveryUp", "DeliveryDown"

# Three more decimals than the files have, so that a sum is rounded once.
PLACES = 6
MOST_KW = 10**7
MOST_SERIES = 20_000


class Key(NamedTuple):
    access_point: str
    supplier: str
    brp: str
    fsp: str
    regime: str
    supply_direction: str
    delivery_direction: str
    delivery_point: str = ""


@dataclass(frozen=True, slots=True)
class Series:
    """The powers of one series. `positions` rise, from 1. `powers` are millionths of a kW, and may be zero."""

    key: Key
    positions: NDArray[np.int64]
    powers: NDArray[np.int64]

    @property
    def total(self) -> int:
        return int(self.powers.sum())


def energy(total: int) -> Decimal:
    """Convert a sum of quarter-hours' powers, in millionths of a kW, to kWh."""
    return Decimal(total * 25).scaleb(-PLACES - 2).quantize(Decimal("0.001"), ROUND_HALF_UP)
