"""Finds the placements of instruments that contradict each other. No Django.

A placement holds the columns of `instrument_placements`, and the `kind` of its instrument.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import combinations

from common.messages import Message, say
from common.rough_dates import latest
from common.types import Values
from compliance.rules.history import group


def stands_on(placement: Values, day: date) -> bool:
    return bool((placement["installed_on"] or date.min) <= day < (placement["removed_on"] or date.max))


def station_on(placements: Iterable[Values], day: date) -> str | None:
    """Return the station where an instrument stood on that day, had last stood before it, or else first stood after."""
    ordered = sorted(placements, key=in_order)
    begun = [each for each in ordered if (each["installed_on"] or date.min) <= latest(day)] or ordered[:1]
    return begun[-1]["station"] if begun else None


def in_order(placement: Values) -> tuple[date, date]:
    return placement["removed_on"] or date.max, placement["installed_on"] or date.min


def overlaps(placements: list[Values]) -> Iterator[tuple[Values, Values, Message]]:
    """Yield each pair that has one instrument in two places, or two of a kind in one place, with the cause.

    The cause names no station, because the instrument may have stood at another DSO's.
    """
    for one, other in _at_one_time(group(placements, lambda each: each["instrument"]).values()):
        yield one, other, say("Instrument {serial} would stand in two places at once.", serial=one["instrument"])
    places = group(placements, lambda each: (each["station"], each["line"], each["kind"]))
    for one, other in _at_one_time(places.values()):
        if one["instrument"] != other["instrument"]:
            message = say(
                "{first} and {second} would stand here at once. Swap the one for the other, or give a removal date.",
                first=one["instrument"],
                second=other["instrument"],
            )
            yield one, other, message


def _at_one_time(groups: Iterable[list[Values]]) -> Iterator[tuple[Values, Values]]:
    def begins_before_the_end(one: Values, other: Values) -> bool:
        return bool(latest(one["installed_on"] or date.min) < (other["removed_on"] or date.max))

    pairs = (pair for own in groups for pair in combinations(own, 2))
    return (pair for pair in pairs if begins_before_the_end(*pair) and begins_before_the_end(*pair[::-1]))
