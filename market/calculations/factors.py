"""KCF and GRF, and the allocations that a DSO makes with them (MIA 2.1, 2.3.3 to 2.3.5)."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from market.calculations.exact import ONE, Series, added, divide, share

Key = TypeVar("Key")

KCF_WITHOUT_DEMAND = ONE // 10


@dataclass(frozen=True, slots=True)
class Round:
    """The result of a GRF round. An hour without profiled consumption has no GRF, and only then a residue."""

    grf: list[int | None]
    residues: list[int]


def kcf(real: int | Decimal, standard: int | Decimal) -> int:
    """Calculate one hour's KCF from its two profile values, which may be on any one scale."""
    if standard <= 0:
        raise ValueError("A standard profile value must be above zero.")
    if real <= 0:
        return KCF_WITHOUT_DEMAND
    ratio = Fraction(real) / Fraction(standard)
    return divide(ratio.numerator * ONE, ratio.denominator)


def rlp0(infeed: Series, production: Series, metered: Series) -> list[int]:
    """Return what is left for the points that are not read hourly: MIG 6's RLP0, and the numerator of MIA 2.1's GRF."""
    return [fed + made - used for fed, made, used in zip(infeed, production, metered, strict=True)]


def grf_round(
    infeed: Series, production: Series, metered: Series, profiled: Series, last: list[int | None] | None = None
) -> Round:
    """Calculate a GOS's next GRF. `profiled` is as the DSOs last allocated it, with any GRF `last` applied.

    An hour that had no GRF was allocated as with a GRF of 1.
    """
    left = rlp0(infeed, production, metered)
    hours = list(zip(left, profiled, _or_one(last or [None] * len(left)), strict=True))
    return Round(
        [divide(factor * rest, estimate) if estimate else None for rest, estimate, factor in hours],
        [0 if estimate else rest for rest, estimate, _factor in hours],
    )


def bottom_up(yearly_volume: int, standard: Series, kcfs: Series, scale: int) -> list[int]:
    """Estimate a portfolio's consumption. `standard` is each hour's part of the year, with `scale` for all of it."""
    return [divide(yearly_volume * part * factor, scale * ONE) for part, factor in zip(standard, kcfs, strict=True)]


def top_down(profiled: Mapping[Key, Series], grf: list[int | None]) -> dict[Key, list[int]]:
    """Multiply one DSO's bottom-up profiled series by the GRF.

    The DSO's total of an hour is rounded once and then shared, so that rounding does not add up over its shippers.
    """
    if not profiled:
        return {}
    series = list(profiled.values())
    totals = [divide(total * factor, ONE) for total, factor in zip(added(series, len(grf)), _or_one(grf), strict=True)]
    return dict(zip(profiled, share(totals, list(zip(*series, strict=True))).T.tolist(), strict=True))


def _or_one(grf: list[int | None]) -> list[int]:
    return [ONE if factor is None else factor for factor in grf]
