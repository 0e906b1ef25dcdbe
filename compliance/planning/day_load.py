"""How full one person's day is, by the figures that the solver plans with."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from compliance.planning.solver.problem import Place, Rules
from compliance.planning.solver.travel import driving_minutes, shortest_round


class DayLoad(NamedTuple):
    """`order` has the stops' indexes in driving order, and `minutes` are of work and travel together.

    Without a base there are no `km`. A stop without coordinates comes last, and the figures are then not `complete`.
    """

    order: tuple[int, ...]
    km: float | None
    minutes: int
    complete: bool
    overfull: bool


def day_load(base: Place | None, stops: Sequence[Place | None], work_minutes: int, rules: Rules) -> DayLoad:
    located = {index: place for index, place in enumerate(stops) if place and base}
    order, km, minutes = list[int](), None, work_minutes
    if base and located:
        driven, km = shortest_round(base, list(located.values()), rules)
        order, minutes = [list(located)[each] for each in driven], round(minutes + driving_minutes(km, rules))
    order += [index for index in range(len(stops)) if index not in located]
    return DayLoad(tuple(order), km, minutes, len(located) == len(stops), minutes > rules.day_minutes)


def place_at(latitude: Decimal | None, longitude: Decimal | None) -> Place | None:
    return None if latitude is None or longitude is None else Place(float(latitude), float(longitude))


def hours(minutes: int) -> Decimal:
    """Round up to a tenth, so that an overfull day never reads as just full."""
    return Decimal(ceil(minutes / 6)) / 10


def driving_order(base: Place | None, stops: Sequence[Place | None], rules: Rules) -> DayLoad:
    """Order a day for driving it. Without a base, the round starts at the first station that has a place."""
    return day_load(base or next(filter(None, stops), None), stops, 0, rules)
