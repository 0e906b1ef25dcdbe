"""Choosing one option for each site so that their loads fit, whatever that costs. It knows nothing of meters.

A load says how much an option puts into each slot, such as one year's budget. A site's first option is what happens
if nothing is done. A choice has the index of an option for each site.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import NamedTuple

from compliance.planning.levelling.program import Program

Load = tuple[tuple[int, int], ...]
Choice = list[int]


class Option(NamedTuple):
    """`pieces` says of how many pieces of work the load in each slot consists."""

    load: Load
    pieces: Load
    cost: int


Sites = Sequence[Sequence[Option]]


class Bound(NamedTuple):
    """A slot holds at most `share` of the limit, plus `extra`."""

    slot: int
    share: float
    extra: float


def loads(sites: Sites, choice: Iterable[int]) -> Counter[int]:
    total = Counter[int]()
    for options, index in zip(sites, choice, strict=True):
        total.update(dict(options[index].load))
    return total


def cheapest_by_load(options: Sequence[Option]) -> dict[Load, int]:
    found: dict[Load, int] = {}
    for index in sorted(range(len(options)), key=lambda index: options[index].cost):
        found.setdefault(options[index].load, index)
    return found


def under_lowest_limit(sites: Sites, bounds: Sequence[Bound]) -> Choice:
    """Return a choice that keeps to the bounds under the lowest whole limit."""
    program, rows = Program(), defaultdict[int, list[int]](list)
    for bound in bounds:
        rows[bound.slot].append(program.row(bound.extra))
    program.variable(1, inf, [(row, -bound.share) for row, bound in enumerate(bounds) if bound.share])
    return _solved(program, sites, rows)


def with_least_excess(sites: Sites, room: Sequence[int], most: Sequence[int], weights: Sequence[float]) -> Choice:
    """Return a choice that exceeds the room of the slots least, and none by more than its `most`."""
    program = Program()
    for own, over, weight in zip(room, most, weights, strict=True):
        program.variable(weight, over, [(program.row(own), -1)])
    return _solved(program, sites, {slot: [slot] for slot in range(len(room))})


def _solved(program: Program, sites: Sites, rows: Mapping[int, Sequence[int]]) -> Choice:
    """Add the options to the `rows` of their slots, and solve. Sites with the same loads are counted together."""
    by_load = [cheapest_by_load(options) for options in sites]
    alike = defaultdict[tuple[Load, ...], list[int]](list)
    for site, own in enumerate(by_load):
        alike[tuple(sorted(own))].append(site)
    counts = []
    for kinds, members in alike.items():
        every = program.row(len(members), len(members))
        for load in kinds:
            entries = [(row, amount) for slot, amount in load for row in rows[slot]]
            counts.append((program.variable(0, len(members), [*entries, (every, 1)]), load, members))
    choice = [0] * len(sites)
    if solution := program.solve():
        for variable, load, members in counts:
            for site in [members.pop() for _ in range(round(solution.values[variable]))]:
                choice[site] = by_load[site][load]
    return choice
