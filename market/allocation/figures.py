"""Calculates a month's ICF, DAI and GRF. It uses no Django and no clock, so the result can always be reproduced.

Energy is in hundredths of a kWh and factors are scaled, as in `market.calculations`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from formats.mia.messages.records import SYNTHETIC_PROFILES
from market.calculations.coverage import coverage
from market.calculations.exact import added
from market.calculations.factors import grf_round

CONSUMPTION, PRODUCTION = "consumption", "production"


class Key(NamedTuple):
    """One series of a DSO's allocation. `shipper` is a GLN."""

    shipper: str
    segment: str
    direction: str


Allocated = Mapping[Key, list[int]]


@dataclass(frozen=True, slots=True)
class Inputs:
    """The inputs of a calculation. `allocations` are by id. `grf` is the one that the DSOs applied, if any."""

    infeed: list[int]
    allocations: Mapping[int, Allocated]
    grf: list[int | None] | None
    signed: bool


@dataclass(frozen=True, slots=True)
class Result:
    """The GOS's totals. `grf` is the new one, from a GRF round only; `residues` are of its hours without a GRF."""

    consumption: list[int]
    production: list[int]
    icf: int | None
    dai: int
    grf: list[int | None] | None = None
    residues: list[int] | None = None


def calculate(inputs: Inputs, *, new_grf: bool) -> Result:
    series = [each for allocated in inputs.allocations.values() for each in allocated.items()]
    hours = len(inputs.infeed)
    production = added([values for key, values in series if key.direction == PRODUCTION], hours)
    used = [(key.segment in SYNTHETIC_PROFILES, values) for key, values in series if key.direction == CONSUMPTION]
    profiled = added([values for is_profiled, values in used if is_profiled], hours)
    metered = added([values for is_profiled, values in used if not is_profiled], hours)
    consumption = added([metered, profiled], hours)
    covered = coverage(sum(consumption), sum(inputs.infeed), sum(production), signed=inputs.signed)
    if not new_grf:
        return Result(consumption, production, covered.icf, covered.dai)
    new = grf_round(inputs.infeed, production, metered, profiled, inputs.grf)
    return Result(consumption, production, covered.icf, covered.dai, new.grf, new.residues)


def monthly_totals(allocations: Iterable[Allocated]) -> dict[Key, int]:
    totals: dict[Key, int] = {}
    for allocated in allocations:
        for key, values in allocated.items():
            totals[key] = totals.get(key, 0) + sum(values)
    return dict(sorted(totals.items()))
