"""MIG 6's monthly allocation of a GOS (2.3.5). The clearing house makes the official one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic

from market.calculations.exact import Series, added, share
from market.calculations.factors import Key


@dataclass(frozen=True, slots=True)
class Month(Generic[Key]):
    """A month's hourly series. `residues` is what could not be shared, because there is no EMV or EAV volume."""

    series: dict[Key, list[int]]
    residues: list[int]


def rlp1(rlp0: Series, smr3: Series) -> list[int]:
    return [left - measured for left, measured in zip(rlp0, smr3, strict=True)]


def allocate_month(curve: Series, measured: Mapping[Key, int], estimated: Mapping[Key, int]) -> Month[Key]:
    """Spread monthly volumes over the hours along the RLP1 `curve`. No key may be in both mappings.

    A `measured` volume (RMV) is kept exactly, and spread evenly if the curve sums to zero. What is left of each hour
    goes to the `estimated` volumes (EMV and EAV) in proportion, so they alone take the residue.
    """
    hours = len(curve)
    shaped = share(list(measured.values()), curve if sum(curve) else [1] * hours).tolist()
    left = rlp1(curve, added(shaped, hours))
    corrected = share(left, list(estimated.values())).T.tolist()
    return Month(
        dict(zip([*measured, *estimated], [*shaped, *corrected], strict=True)),
        [0] * hours if sum(estimated.values()) else left,
    )
