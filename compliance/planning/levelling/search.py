"""The search for the cheapest choice that fits.

With unequal prices this is a packing problem, too hard to solve outright for a large fleet. But once it is known how
many pieces of work each slot holds, the optimum with fractions is nearly whole. So the search first finds those
numbers, and then chooses among the options that this optimum finds promising. A small case is then searched in full.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

from compliance.planning.levelling.choice import Choice, Sites, cheapest_by_load, loads, with_least_excess
from compliance.planning.levelling.program import Program, Solution

_SMALL = 250
# How many promising options of each kind of change to choose among: at first, and if that fails.
_FEW, _MORE = 2, 8
# The numbers of pieces are found among this many of each kind.
_MANY = 30
# With many kinds there are fewer of each, so that the search stays within a web process's memory.
_IN_ALL = 4_000
# Whole choices seldom reach the least excess to the euro, so those tries may exceed it by this factor.
_LEEWAY = 1.02
_ZERO = 1e-6

# Options on offer, each as the index of its site and its own.
_Offer = list[tuple[int, int]]


def cheapest(sites: Sites, room: Sequence[int], weights: Sequence[float], known: Iterable[Choice] = ()) -> Choice:
    """Return the choice that exceeds the room of the slots least, and of those the cheapest.

    No slot that fits is made to overflow, and none that overflows gets fuller. `weights` say what a unit too many
    counts for in each slot. A `known` choice that fits saves the search for one.
    """
    search, nothing = _Search(sites, room, weights), [0] * len(sites)
    best = next((each for each in (nothing, *known) if not search.excess(each)), None)
    if best is None:
        best = with_least_excess(sites, search.room, search.at_first, weights)
    if (allowed := search.excess(best)) >= search.excess(nothing) - _ZERO:
        return nothing
    offer = [(site, index) for site, options in enumerate(sites) for index in cheapest_by_load(options).values()]
    if len(offer) - len(sites) <= _SMALL:
        return search.among(offer, allowed, start=search.by_pieces(offer, allowed, 1) or best) or best
    if found := search.by_pieces(offer, allowed, _LEEWAY):
        return found
    promising = search.promising(offer, allowed)(_MORE)
    return search.among(sorted({*promising, *enumerate(best)}), allowed, start=best) or best


class _Search:
    def __init__(self, sites: Sites, room: Sequence[int], weights: Sequence[float]) -> None:
        self.sites, self.weights = sites, weights
        # What no choice can take out of a slot is left out of the excess, whose tolerance it would swamp.
        least = Counter[int]()
        for options in sites:
            least.update({slot: min(dict(x.load).get(slot, 0) for x in options) for slot, _amount in options[0].load})
        self.room = [max(each, least[slot]) for slot, each in enumerate(room)]
        self.at_first = self._over([0] * len(sites))

    def _over(self, choice: Choice) -> list[int]:
        load = loads(self.sites, choice)
        return [max(0, load[slot] - room) for slot, room in enumerate(self.room)]

    def excess(self, choice: Choice) -> float:
        return sum(over * weight for over, weight in zip(self._over(choice), self.weights, strict=True))

    def by_pieces(self, offer: _Offer, allowed: float, leeway: float) -> Choice | None:
        solution = self._program(self.promising(offer, allowed)(_MANY), allowed, whole=False).solve()
        if solution is None:
            return None
        pieces, allowed = [round(each) for each in solution.values[-len(self.room) :]], allowed * leeway
        promising = self.promising(offer, allowed, pieces)
        few, more = promising(_FEW), promising(_MORE)
        return self.among(few, allowed, pieces) or (self.among(more, allowed, pieces) if more != few else None)

    def promising(self, offer: _Offer, allowed: float, pieces: Sequence[int] = ()) -> Callable[[int], _Offer]:
        """Return a function that gives the options of the optimum with fractions, and a number of the next best.

        That number is for each kind of change to the loads, since the best of all may be much alike.
        """
        program = self._program(offer, allowed, pieces)
        values, costs = program.solve(fractions=True) or Solution([1] * len(offer), [0] * len(offer))
        used = {pair for pair, value in zip(offer, values, strict=False) if value > _ZERO}
        now = {site: set(self.sites[site][index].load) for site, index in sorted(used)}
        kinds = defaultdict[tuple[frozenset[Any], ...], _Offer](list)
        for _cost, (site, index) in sorted(zip(costs, offer, strict=False)):
            if (site, index) not in used:
                load = frozenset(self.sites[site][index].load)
                kinds[load - now[site], frozenset(now[site] - load)].append((site, index))
        most = max(_FEW, _IN_ALL // max(1, len(kinds)))
        return lambda number: sorted([*used, *(pair for own in kinds.values() for pair in own[: min(number, most)])])

    def among(
        self, offer: _Offer, allowed: float, pieces: Sequence[int] = (), start: Choice | None = None
    ) -> Choice | None:
        values: list[float] = []
        if start:
            count = Counter[int]()
            for options, index in zip(self.sites, start, strict=True):
                count.update(dict(options[index].pieces))
            values += [start[site] == index for site, index in offer]
            values += [*self._over(start), *(count[slot] for slot in range(len(self.room)))]
        if (solution := self._program(offer, allowed, pieces).solve(values)) is None:
            return None
        return [index for (_site, index), value in zip(offer, solution.values, strict=False) if round(value)]

    def _program(self, offer: _Offer, allowed: float, pieces: Sequence[int] = (), whole: bool = True) -> Program:
        """Build a program whose variables are the options, then each slot's excess, then its number of pieces."""
        program = Program()
        filled = [program.row(room) for room in self.room]
        counted = [program.row(0, 0) for _room in self.room]
        chosen = [program.row(1, 1) for _site in self.sites]
        excess = program.row(allowed + _ZERO)
        for site, index in offer:
            option = self.sites[site][index]
            entries = [(filled[slot], amount) for slot, amount in option.load]
            entries += [(counted[slot], number) for slot, number in option.pieces]
            program.variable(option.cost, 1, [*entries, (chosen[site], 1)], whole)
        for row, over, weight in zip(filled, self.at_first, self.weights, strict=True):
            program.variable(0, over if allowed else 0, [(row, -1), (excess, weight)], whole=False)
        for slot, row in enumerate(counted):
            program.variable(0, pieces[slot] if pieces else inf, [(row, -1)])
        return program
