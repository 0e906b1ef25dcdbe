"""What a year can hold: a budget in euro cents, or a bench's capacity in controls."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from math import ceil, floor

from compliance.planning.forecast.work import Work
from compliance.planning.levelling.choice import Bound, Choice, Load, Option, Sites, loads, under_lowest_limit


def year_left(day: date) -> Fraction:
    """Return the part of its year that is left at the start of this day."""
    end = date(day.year + 1, 1, 1)
    return Fraction((end - day).days, (end - date(day.year, 1, 1)).days)


@dataclass(frozen=True)
class Resource:
    """Something that revisions use up. Its years are counted from this one, which is year 0.

    `amount` says how much one takes, in whole units of size `unit`. This year `spent` of it is gone already, and
    only the part `left` of a year's limit can still be used.
    """

    years: range
    amount: Callable[[Work], int]
    unit: int
    spent: int
    left: Fraction = Fraction(1)

    def per_year(self, work: Iterable[Work]) -> Counter[int]:
        total = Counter[int]()
        for each in work:
            total[each.day.year - self.years.start] += self.amount(each)
        return total

    def option(self, work: Iterable[Work], cost: int) -> Option:
        taking = [each for each in work if self.amount(each)]
        pieces = Counter(each.day.year - self.years.start for each in taking)
        return Option(tuple(sorted(self.per_year(taking).items())), tuple(sorted(pieces.items())), cost)

    def room(self, limit: Fraction) -> list[Fraction]:
        """Return how much more each year can take. It is negative if more than the limit is spent."""
        this_year = min(limit - self.spent, Fraction(ceil(limit * self.left)))
        return [this_year, *[limit] * (len(self.years) - 1)]

    def lowest(self, sites: Sites) -> tuple[int, Choice]:
        """Return the lowest limit that can be met, and how.

        Work that is due too soon to move may exceed it: this year's, and next year's once this one takes no more moves.
        """
        due = loads(sites, [0] * len(sites))

        def under(first: int, *before: Bound) -> tuple[int, Choice]:
            later = [Bound(year, 1, 0) for year in range(first, len(self.years))]
            load = loads(sites, choice := under_lowest_limit(sites, [*later, *before]))
            needed = self._needed_this_year(load[0]) if load[0] > due[0] else 0
            return max(needed, *(load[each.slot] for each in later)), choice

        is_closed = all(len({dict(each.load).get(0) for each in options}) == 1 for options in sites)
        if is_closed and len(self.years) > 2 and (found := under(2, Bound(1, 0, due[1])))[0] <= due[1]:
            return found
        found = under(1, Bound(0, 0, due[0]))
        if is_closed or found[0] <= self._needed_this_year(due[0]):
            return found
        # For whole numbers, the second bound is the same as rounding the part that is left up.
        rest_of_year = Bound(0, 1, -self.spent), Bound(0, float(self.left), 1 - 1 / self.left.denominator)
        return min(found, under(1, *rest_of_year))

    def _needed_this_year(self, load: int) -> int:
        return max(load + self.spent, floor((load - 1) / self.left) + 1)


def side_by_side(resources: Sequence[Sites], years: int) -> Sites:
    """Join the same options for several resources. The slots of each follow those of the one before."""

    def joined(parts: Iterable[Load]) -> Load:
        return tuple((at * years + year, amount) for at, part in enumerate(parts) for year, amount in part)

    def option(same: tuple[Option, ...]) -> Option:
        return Option(joined(each.load for each in same), joined(each.pieces for each in same), same[0].cost)

    if len(resources) == 1:
        return resources[0]
    return [list(map(option, zip(*site, strict=True))) for site in zip(*resources, strict=True)]
