"""Projects an exempt station's volume to the end of the running year. This only warns, and changes no status."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from common.messages import Message, say
from compliance.rules.contract import SCOPE_VOLUME
from compliance.rules.facts import Measured

# Not in the contract: each month's percentage of a year in which most gas goes to heating.
HEATING_YEAR = (16, 14, 12, 8, 5, 3, 2, 2, 4, 7, 12, 15)


def projected(so_far: Decimal, covered: Mapping[int, Fraction], earlier: Decimal, shape: Sequence[int]) -> Fraction:
    """Return the projected annual volume: the data so far, plus the remaining hours' share of a reference year.

    The reference year is the data so far plus the remaining hours' share of the `earlier` year. So a cold January
    counts as one month of twelve, where scaling it up would make the whole year cold, and real growth weighs more as
    the year goes on.

    `covered` gives, by a month's number, which part of its hours has data. `shape` weighs the twelve months.
    """
    rest = 1 - Fraction(sum(shape[month - 1] * part for month, part in covered.items()), sum(shape))
    return Fraction(so_far) + rest * (Fraction(so_far) + rest * Fraction(earlier))


def warning(
    running: Measured, covered: Mapping[int, Fraction], earlier: Decimal, last_year: Sequence[int]
) -> Message | None:
    """Return a warning if the running year is projected to pass the threshold.

    `last_year` has last year's twelve monthly volumes, or is empty if that data is not complete.
    """
    has_shape = any(last_year) and min(last_year) >= 0
    if (
        volume := projected(running.volume, covered, earlier, last_year if has_shape else HEATING_YEAR)
    ) <= SCOPE_VOLUME:
        return None
    return say(
        "The station is exempt, but is heading for about {volume} m³(n) in {year}: {so_far} measured up to {date}, and "
        "the rest projected with {shape}. It is in scope from the day that it passes {limit}.",
        volume=Decimal(-(-volume // 10_000) * 10_000),  # up, so that it never reads as the threshold itself
        year=running.last_day.year,
        so_far=Decimal(round(running.volume)),
        date=running.last_day,
        shape=say("last year’s monthly shape") if has_shape else say("the shape of a usual heating year"),
        limit=Decimal(SCOPE_VOLUME),
    )
