"""Rounds and shares whole numbers that stand for decimals, so that nothing is lost."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

ENERGY_PLACES = 2
FACTOR_PLACES = 8
KWH: int = 10**ENERGY_PLACES
ONE: int = 10**FACTOR_PLACES

Series: TypeAlias = Sequence[int]
# An array of int64 where that is safe, and otherwise of Python's own integers.
Whole: TypeAlias = NDArray[Any]

# Leaves room in an int64 to add a few sums together.
_MOST_SUM = 2**60
# Below this, a share worked out in floats is off by one at most.
_MOST_ESTIMATED = 2**50


def divide(numerator: int, denominator: int) -> int:
    """Divide, and round halves away from zero."""
    size = (2 * abs(numerator) + abs(denominator)) // (2 * abs(denominator))
    return size if (numerator < 0) == (denominator < 0) else -size


def as_decimal(value: int, places: int = ENERGY_PLACES) -> Decimal:
    # Through text, since arithmetic on a Decimal keeps only 28 digits.
    return Decimal(f"{value}e-{places}")


def added(series: Sequence[Series], hours: int) -> list[int]:
    """Add the series hour by hour."""
    return [sum(values) for values in zip([0] * hours, *series, strict=True)]


def whole(values: ArrayLike) -> Whole:
    """Return the values as an array in which no sum can overflow."""
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    return array.astype(np.int64 if _largest(array) * array.size < _MOST_SUM else object, copy=False)


def share(totals: ArrayLike, weights: ArrayLike) -> Whole:
    """Share each total in proportion to the weights, by largest remainder. Each row sums to its total exactly.

    `weights` is one row for all totals, or a row for each. Of equal remainders the first wins. A negative total is
    shared as its opposite is. A row whose weights sum to zero gets nothing.
    """
    amounts, parts = whole(totals)[:, None], np.atleast_2d(whole(weights))
    sums = parts.sum(axis=1, keepdims=True)
    sizes = np.where(sums == 0, 0, np.abs(amounts))
    shares, remainders = _quotients(sizes, np.where(sums < 0, -parts, parts), np.where(sums == 0, 1, np.abs(sums)))
    left = sizes - shares.sum(axis=1, keepdims=True)
    order = np.argsort(-remainders, axis=1, kind="stable")
    shares[np.arange(len(shares))[:, None], order] += (np.arange(parts.shape[1]) < left).astype(shares.dtype)
    return np.where(amounts < 0, -shares, shares)


def _quotients(sizes: Whole, parts: Whole, sums: Whole) -> tuple[Whole, Whole]:
    """Return `divmod(sizes * parts, sums)` without overflow."""
    if object in (sizes.dtype, parts.dtype) or _largest(sizes) >= _MOST_ESTIMATED or (parts < 0).any():
        products = sizes.astype(object) * parts.astype(object)
        return products // sums, products % sums
    # The products may wrap around. Their difference is still right, because it is small enough to fit.
    estimates = (sizes * (parts / sums)).astype(np.int64)
    corrections, remainders = np.divmod(sizes * parts - estimates * sums, sums)
    return estimates + corrections, remainders


def _largest(array: Whole) -> int:
    return max(int(array.max(initial=0)), -int(array.min(initial=0)))
