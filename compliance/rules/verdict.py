"""Whether two meters in series agree."""

from decimal import Decimal
from fractions import Fraction

from compliance.rules.contract import SERIES_LIMIT_PERCENT


def passes(volume_a: Decimal, volume_b: Decimal) -> bool:
    """|A − B| / min(A, B) is at most 1%. Written without the division, so nothing is rounded."""
    return abs(volume_a - volume_b) * 100 <= _smaller(volume_a, volume_b) * SERIES_LIMIT_PERCENT


def deviation_percent(volume_a: Decimal, volume_b: Decimal) -> Decimal:
    """The deviation for display: two decimals, or as many more as it takes to show that a failure is above 1%."""
    exact = Fraction(abs(volume_a - volume_b)) * 100 / Fraction(_smaller(volume_a, volume_b))
    places = 2
    while True:
        shown = Decimal(int(exact * 10**places + Fraction(1, 2))).scaleb(-places)
        if exact <= SERIES_LIMIT_PERCENT or shown > SERIES_LIMIT_PERCENT:
            return shown
        places += 1


def _smaller(volume_a: Decimal, volume_b: Decimal) -> Decimal:
    smaller = min(volume_a, volume_b)
    if smaller <= 0:
        raise ValueError("The volumes of a series check must be above zero.")
    return smaller
