"""Whether two meters in series agree. The limit is the contract's; dividing by the smaller volume is our reading."""

from decimal import Decimal

from compliance.rules.contract import SERIES_LIMIT_PERCENT


def passes(volume_a: Decimal, volume_b: Decimal) -> bool:
    """|A − B| / min(A, B) is at most 1%. Written without the division, so nothing is rounded."""
    smaller, larger = _as_integers(volume_a, volume_b)
    return (larger - smaller) * 100 <= smaller * SERIES_LIMIT_PERCENT


def deviation_percent(volume_a: Decimal, volume_b: Decimal) -> Decimal:
    """The deviation for display: two decimals, or as many more as it takes to show that a failure is above 1%."""
    smaller, larger = _as_integers(volume_a, volume_b)
    passed = passes(volume_a, volume_b)
    places = 2
    while True:
        digits = ((larger - smaller) * 100 * 10**places * 2 + smaller) // (smaller * 2)  # half up
        shown = Decimal(f"{digits}E-{places}")
        if passed or shown > SERIES_LIMIT_PERCENT:
            return shown
        places += 1


def _as_integers(volume_a: Decimal, volume_b: Decimal) -> list[int]:
    """Both on one scale, the smaller first. Arithmetic on `Decimal` would round to the caller's precision."""
    if min(volume_a, volume_b) <= 0:
        raise ValueError("The volumes of a series check must be above zero.")
    (a, a_scale), (b, b_scale) = volume_a.as_integer_ratio(), volume_b.as_integer_ratio()
    return sorted((a * b_scale, b * a_scale))
