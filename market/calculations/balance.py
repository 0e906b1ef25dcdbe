"""The hourly balance of one GOS (MIA 2.1, 2.3.5; MIG 6, 2.3.6).

A grid has a row for each hour and a column for each DSO and shipper. The order of the columns settles ties.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from market.calculations.exact import ONE, Whole, divide, share, whole


@dataclass(frozen=True, slots=True)
class Balance:
    """Each hour's shares.

    `allocated` sums to infeed plus production, unless the hour has no weights and so a residue.
    """

    metered: Whole
    profiled: Whole
    rlp0: Whole
    residues: Whole

    @property
    def allocated(self) -> Whole:
        total: Whole = self.metered + self.profiled
        return total


def hourly_balance(infeed: ArrayLike, production: ArrayLike, metered: ArrayLike, weights: ArrayLike) -> Balance:
    """Share each hour's infeed and production among the columns.

    `metered` is a grid. `weights` is one too, or a single row: yearly volumes in MIG 6, `estimates` in MIA 2.1.
    """
    used = whole(metered)
    rlp0 = whole(infeed) + whole(production) - used.sum(axis=1)
    profiled = share(rlp0, weights)
    return Balance(used, profiled, rlp0, rlp0 - profiled.sum(axis=1))


def estimates(profiles: Iterable[tuple[ArrayLike, ArrayLike, ArrayLike]]) -> Whole:
    """Return MIA 2.1's grid of profiled consumption, unrounded: hundredths, times the profiles' scale, times `ONE`.

    For each of one or more profiles, give the grid of yearly volumes, and each hour's standard value and KCF.
    """
    terms: list[Whole] = [
        np.array(volumes, object) * (np.array(standard, object) * np.array(kcfs, object))[:, None]
        for volumes, standard, kcfs in profiles
    ]
    return sum(terms[1:], terms[0])


def hourly_grf(rlp0: Whole, estimated: Whole, scale: int) -> list[int | None]:
    """Return the factor by which the balance multiplied the `estimates` in each hour.

    `scale` is the standard profile's value for a whole year.
    """
    totals = estimated.sum(axis=1).tolist()
    return [
        divide(left * scale * ONE * ONE, total) if total else None
        for left, total in zip(rlp0.tolist(), totals, strict=True)
    ]
