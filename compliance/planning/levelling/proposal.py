"""Proposes which revisions to bring forward. It reads no database, and is told what day it is."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import floor, gcd
from operator import attrgetter
from typing import NamedTuple

from common.faults import Refused
from common.messages import say
from common.working_days import WorkingDays
from compliance.planning.forecast.periods import Future
from compliance.planning.forecast.work import Work
from compliance.planning.levelling.choice import Option
from compliance.planning.levelling.limits import Resource, side_by_side, year_left
from compliance.planning.levelling.schedules import Move, Plan, Site, last_weekday, linked
from compliance.planning.levelling.search import cheapest
from compliance.planning.levelling.spreading import spread
from compliance.rules.contract import STATION_CONTROL_YEARS
from compliance.rules.costs import bearer
from compliance.rules.history import group

MOST_SCHEDULES = 40_000
BUDGET, CAPACITY = "budget", "capacity"
BOTH = "both"
DAYS_A_YEAR = Decimal("365.25")


class Limits(NamedTuple):
    """A yearly `budget` in euro and a `capacity` in revisions. `payer` is `tso`, `dso` or `BOTH`.

    A revision moves by at most `reach` calendar years.
    """

    budget: int | None
    capacity: int | None
    payer: str
    reach: int


class Cause(StrEnum):
    THIS_YEAR = "this_year"
    FIXED = "fixed"
    TOO_SOON = "too_soon"
    NO_ROOM = "no_room"


class Excess(NamedTuple):
    amount: Decimal
    cause: Cause


@dataclass(frozen=True)
class Proposal:
    """The revisions `before` and `after` the `moves`.

    `over` and `lowest` are by `BUDGET` and `CAPACITY`: the years that stay over it, and the lowest that can be met.
    """

    moves: list[Move]
    before: list[Work]
    after: list[Work]
    over: dict[str, dict[int, Excess]]
    lowest: dict[str, Decimal]


def charged(work: Work, prices: Mapping[str, Decimal], payer: str) -> Decimal:
    """Return what a revision takes from the payer's budget. One whose bearer is not known may fall to either."""
    borne_by = bearer("revision", work.operator, work.metering_owner)
    return prices[work.dso] if payer == BOTH or borne_by in (payer, "") else Decimal(0)


def worth(days: int, price: Decimal) -> Decimal:
    """Return the value of lost term. With or without a series set-up, one revision serves a station for 15 years."""
    return round(price * days / (STATION_CONTROL_YEARS * DAYS_A_YEAR), 2)


def level(
    future: Future,
    limits: Limits,
    prices: Mapping[str, Decimal],
    stations: Collection[str],
    calendar: WorkingDays,
    plans: Sequence[Plan] = (),
    done: Sequence[Work] = (),
) -> Proposal:
    """Level the revisions at these stations, while they belong to a DSO in `prices`. `done` are this year's so far."""

    def counted(work: Iterable[Work]) -> list[Work]:
        return [each for each in work if each.station in stations and each.dso in prices]

    sites = [site for site in _sites(future, plans) if counted(site.work)]
    for site in sites:
        site.movable = {turn: each for turn, each in site.movable.items() if counted([each])}
    _require_few_enough(sites, limits.reach)
    every = _resources(future, limits.payer, prices, done)
    given = {BUDGET: limits.budget and limits.budget * 100, CAPACITY: limits.capacity}
    room = {name: each.room(Fraction(limit, each.unit)) for name, each in every.items() if (limit := given[name])}
    resources = {name: every[name] for name in room or every}

    options: dict[str, list[list[Option]]] = {name: [] for name in resources}
    moves_of = []
    for site in sites:
        schedules = site.schedules(limits.reach)
        moves_of.append([each.moves for each in schedules])
        costed = [(counted(work), sum(move.days_lost for move in moves)) for moves, work in schedules]
        for name, resource in resources.items():
            options[name].append([resource.option(work, lost) for work, lost in costed])

    lowest = {name: resource.lowest(options[name]) for name, resource in resources.items()}
    # A revision too many for the bench counts for as much as the dearest one too many for the budget.
    weights = {BUDGET: every[BUDGET].unit / float(100 * max([Decimal(1), *prices.values()])), CAPACITY: 1}
    choice = [0] * len(sites)
    if room:
        choice = cheapest(
            side_by_side(list(options.values()), len(future.years)),
            [floor(each) for own in room.values() for each in own],
            [weights[name] for name in room for _year in future.years],
            [how for _limit, how in lowest.values()],
        )

    chosen = [(site, own[index]) for site, own, index in zip(sites, moves_of, choice, strict=True)]
    chosen = spread(chosen, (each.day for each in plans), calendar, limits.reach)
    work = sorted(each for site, moves in chosen for each in counted(site.work_with(moves)))
    fixed = [each for site, moves in chosen for each in counted(site.fixed_work(moves))]
    return Proposal(
        sorted(move for _site, moves in chosen for move in moves),
        sorted(each for site in sites for each in counted(site.work)),
        work,
        {name: _over(name, resources[name], own, work, fixed, future.as_of) for name, own in room.items()},
        {name: _in_own_unit(name, limit * resources[name].unit) for name, (limit, _how) in lowest.items()},
    )


def _sites(future: Future, plans: Iterable[Plan]) -> Iterable[Site]:
    plans_at = group(plans, attrgetter("station"))
    for periods in linked(future.periods):
        own = [plan for code in sorted({each.station for each in periods}) for plan in plans_at[code]]
        yield Site(periods, own, future.as_of)


def _require_few_enough(sites: list[Site], reach: int) -> None:
    if sum(site.most_schedules(reach) for site in sites) > MOST_SCHEDULES:
        message = say("That leaves too many ways to compare. Choose one DSO, fewer years ahead or fewer years early.")
        raise Refused.because(message, "years")


def _resources(future: Future, payer: str, prices: Mapping[str, Decimal], done: Sequence[Work]) -> dict[str, Resource]:
    # Counting in the largest amount that divides every price makes the search much shorter.
    unit = gcd(*(int(100 * each) for each in prices.values())) or 1

    def units(work: Work) -> int:
        return int(100 * charged(work, prices, payer)) // unit

    return {
        BUDGET: Resource(future.years, units, unit, sum(map(units, done))),
        CAPACITY: Resource(future.years, lambda _work: 1, 1, len(done), year_left(future.as_of)),
    }


def _over(
    name: str, resource: Resource, room: list[Fraction], work: list[Work], fixed: list[Work], as_of: date
) -> dict[int, Excess]:
    load, cannot_move = resource.per_year(work), resource.per_year(fixed)

    def cause(year: int) -> Cause:
        if year == 0:
            return Cause.THIS_YEAR
        if cannot_move[year] > room[year]:
            return Cause.FIXED
        return Cause.TOO_SOON if year == 1 and as_of > last_weekday(as_of.year) else Cause.NO_ROOM

    return {
        resource.years[year]: Excess(_in_own_unit(name, int((load[year] - most) * resource.unit)), cause(year))
        for year, most in enumerate(room)
        if load[year] > most
    }


def _in_own_unit(name: str, amount: int) -> Decimal:
    return Decimal(amount).scaleb(-2) if name == BUDGET else Decimal(amount)
