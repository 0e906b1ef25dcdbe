"""Decides whether two meters in series agree.

The limit is the contract's. Dividing by the smaller volume is our reading.
"""

from decimal import Decimal
from fractions import Fraction

from compliance.rules.contract import SERIES_LIMIT_PERCENT


def passes(volume_a: Decimal, volume_b: Decimal) -> bool:
    """Return whether |A − B| / min(A, B) is at most 1%. It avoids the division, so nothing is rounded."""
    smaller, larger = _as_integers(volume_a, volume_b)
    return (larger - smaller) * 100 <= smaller * SERIES_LIMIT_PERCENT


def deviation_percent(volume_a: Decimal, volume_b: Decimal) -> Decimal:
    """Return the deviation for display, with two decimals or as many more as show that a failure is above 1%."""
    smaller, larger = _as_integers(volume_a, volume_b)
    passed = passes(volume_a, volume_b)
    places = 2
    while True:
        digits = ((larger - smaller) * 100 * 10**places * 2 + smaller) // (smaller * 2)  # half up
        rounded = Decimal(f"{digits}E-{places}")
        if passed or rounded > SERIES_LIMIT_PERCENT:
            return rounded
        places += 1


def compared(
    volume_a: Decimal | None, volume_b: Decimal | None, deviation: Decimal | None
) -> tuple[Decimal, Decimal] | None:
    """Return what a check is judged by: its volumes, or two that are its deviation apart. None if it has neither."""
    if volume_a is not None and volume_b is not None:
        return volume_a, volume_b
    if deviation is None:
        return None
    return (100 + deviation, Decimal(100)) if deviation > 0 else (Decimal(100), 100 - deviation)


def furthest_apart(
    volumes: tuple[Decimal, Decimal] | None, meter_deviation: Decimal | None
) -> tuple[Decimal, Decimal] | None:
    """Return what decides: the converted volumes, or two that are the meters' deviation apart if that is more."""
    if volumes is None or (meters := compared(None, None, meter_deviation)) is None:
        return volumes
    return max(volumes, meters, key=lambda pair: Fraction(max(pair)) / Fraction(min(pair)))


def _as_integers(volume_a: Decimal, volume_b: Decimal) -> list[int]:
    """Return both volumes as integers on one scale, the smaller first.

    Arithmetic on `Decimal` would round to the caller's precision.
    """
    if min(volume_a, volume_b) <= 0:
        raise ValueError("The volumes of a series check must be above zero.")
    (a, a_scale), (b, b_scale) = volume_a.as_integer_ratio(), volume_b.as_integer_ratio()
    return sorted((a * b_scale, b * a_scale))
