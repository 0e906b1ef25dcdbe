"""Chooses the trips, by column generation.

The programme starts with a few trips, and gets those that its duals show to be worth having. Its solution may drive
parts of trips. Some of those are then made whole and the rest is solved again, until all are whole.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compliance.planning.solver.network import KM_PER_DAY_APART, Network, Route
from compliance.planning.solver.pairs import every_pair, has_only_pairs
from compliance.planning.solver.programme import Programme
from compliance.planning.solver.search import Duals, Found, beam_search, best_of_each
from compliance.planning.solver.windows import Floats

Progress = Callable[[float], None]

_PAYS = -1e-5
_MOST_ROUNDS = 60
# The search has settled when a round saves fewer km than this, per job.
_SETTLED = 0.002
_ROUTES_PER_JOB = 8
_TAKEN_AT_ONCE = 0.05
# Up to this many jobs, branch and bound goes over the plan again.
_SMALL = 60
_ROUTES_IF_SMALL = 2_000


class Choice(NamedTuple):
    """`bound` is the least that any plan costs, with its prices and penalties. It is None if that is not known."""

    routes: list[Route]
    bound: float | None


def choose(network: Network, progress: Progress) -> Choice:
    if not network.teams:
        return Choice([], None)
    programme, bound = relaxed(network, (), lambda share: progress(share / 2))
    duals, least = programme.duals(), programme.value
    routes = _made_whole(programme, lambda share: progress(0.5 + share / 2))
    if len(network.jobs) <= _SMALL and (gap := programme.total(routes) - least) > -_PAYS:
        routes = _improved(network, routes, duals, gap)
    return Choice(routes, bound)


def relaxed(network: Network, start: Sequence[Route], progress: Progress) -> tuple[Programme, float | None]:
    """Solve the programme in which parts of trips count, and return it with the bound that it proves."""
    programme = Programme(network)
    programme.add(start)
    programme.solve()
    _add(programme, [next(beam_search(network, programme.duals(), np.inf), None)])
    saved = np.inf
    for done in range(_MOST_ROUNDS):
        progress(1 - 0.9**done)
        duals, before = programme.duals(), programme.value
        found = list(beam_search(network, duals, _PAYS))
        if is_settling := saved < 10 * _SETTLED * len(network.jobs):
            found += every_pair(network, duals, _PAYS)
        if not _add(programme, found) and is_settling:
            break
        saved = before - programme.value
        if is_settling and _most_to_save(network, found) < 10 * _SETTLED * len(network.jobs):
            break
    if not has_only_pairs(network):
        return programme, None
    unseen = _most_to_save(network, every_pair(network, programme.duals(), 0))
    spread = KM_PER_DAY_APART * (network.closes - network.opens).sum()
    return programme, programme.value - unseen - float(spread)


def _most_to_save(network: Network, found: Iterable[Found]) -> float:
    """Return the most that these trips can save together. A job leads one trip at most."""
    losses = np.zeros(len(network.jobs))
    for each in found:
        np.minimum.at(losses, each.jobs[:, 0], each.loss)
    return float(-losses.sum())


def _made_whole(programme: Programme, progress: Progress) -> list[Route]:
    network, most = programme.network, 0
    while len(parts := np.flatnonzero((programme.shares > 1e-6) & (programme.shares < 1 - 1e-6))):
        most = max(most, len(parts))
        progress(1 - np.log(len(parts)) / np.log(most + 1))
        wanted = max(1, int(_TAKEN_AT_ONCE * len(parts)))
        # Whole trips stay free to move, so that they can make room for the work that a rounding leaves over.
        for index in parts[np.argsort(-programme.shares[parts].round(6), kind="stable")]:
            if not (wanted := wanted - programme.take(int(index))):
                break
        programme.solve()
        for _ in range(3):
            before = programme.value
            _add(programme, beam_search(network, programme.duals(), _PAYS))
            if before - programme.value < _SETTLED * len(network.jobs):
                break
    return [route for route, share in zip(programme.routes, programme.shares, strict=True) if share > 0.5]


def _improved(network: Network, plan: list[Route], duals: Duals, gap: float) -> list[Route]:
    """Search again among the trips whose loss is less than the `gap` to the bound. A better plan has no others."""
    found = [*beam_search(network, duals, gap), *every_pair(network, duals, gap)]
    losses = np.sort(np.concatenate([each.loss for each in found]))[:_ROUTES_IF_SMALL]
    days = _ROUTES_IF_SMALL // max(1, len(losses))
    programme = Programme(network)
    programme.add(plan)
    for each in found:
        programme.add(_routes(network, each.only(each.loss <= losses.max(initial=0)), duals, network.free, days))
    return min(plan, programme.best_whole(len(plan)), key=programme.total)


def _add(programme: Programme, found: Iterable[Found | None]) -> int:
    """Add the best two trips that each job leads, and solve again. Return the number of new routes."""
    network, batches = programme.network, [each for each in found if each]
    if not batches:
        return 0
    leaders, losses = np.concatenate([x.jobs[:, 0] for x in batches]), np.concatenate([x.loss for x in batches])
    is_chosen = np.zeros(len(leaders), dtype=bool)
    is_chosen[best_of_each(leaders, losses, 2)] = True
    if len(programme.routes) > 1.5 * (kept := max(_ROUTES_IF_SMALL, _ROUTES_PER_JOB * len(network.jobs))):
        programme.prune(kept)
    duals, room = programme.duals(), programme.room()
    chosen = map(Found.only, batches, np.split(is_chosen, np.cumsum([len(each.loss) for each in batches])))
    if count := programme.add(route for each in chosen for route in _routes(network, each, duals, room, 1)):
        programme.solve()
    return count


def _routes(network: Network, found: Found, duals: Duals, room: Floats, count: int) -> Iterator[Route]:
    """Give each trip its `count` cheapest days. Among equal ones, the trips are scattered over those with room."""
    costs = network.day_prices(found.jobs) + duals.days[found.teams]
    scatter = (found.jobs.sum(axis=1, keepdims=True) + 1) * (np.arange(costs.shape[1]) + 1) * 0.618034 % 1
    costs += 1e-6 * (scatter - np.minimum(room[found.teams], 1))
    best = costs.argmin(axis=1)[:, None] if count == 1 else np.argsort(costs, axis=1, kind="stable")[:, :count]
    for team, jobs, km, days, own in zip(found.teams.tolist(), found.jobs.tolist(), found.km, best, costs, strict=True):
        yield from (Route(team, int(day), tuple(jobs), float(km)) for day in days if own[day] < np.inf)
