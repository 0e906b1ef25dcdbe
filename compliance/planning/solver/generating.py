"""Column generation: the programme starts with a few trips, and gets those that its duals show to be worth having."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from compliance.planning.solver.network import KM_PER_DAY_APART, Network, Route
from compliance.planning.solver.pairs import every_pair, has_only_pairs
from compliance.planning.solver.programme import Programme
from compliance.planning.solver.search import Duals, Found, beam_search, best_of_each
from compliance.planning.solver.windows import Floats, Ints

Progress = Callable[[float], None]

# A trip pays if its loss is below this. Anything nearer to zero is noise.
PAYS = -1e-5
_MOST_ROUNDS = 60
# The search has settled when a round saves fewer km than this, per job.
_SETTLED = 0.02
_ROUTES_KEPT, _ROUTES_PER_JOB = 2_000, 8


def relaxed(network: Network, start: Sequence[Route], progress: Progress) -> tuple[Programme, float | None]:
    """Solve the programme in which parts of trips count, and return it with the bound that it proves."""
    programme = Programme(network)
    programme.add([*start, *_likely_routes(network)])
    programme.solve()
    saved = np.inf
    for done in range(_MOST_ROUNDS):
        progress(1 - 0.9**done)
        duals, before = programme.duals(), programme.value
        found = list(beam_search(network, duals, PAYS))
        if is_settling := saved < _SETTLED * len(network.jobs):
            found += every_pair(network, duals, PAYS)
        if not add_best(programme, found) and is_settling:
            break
        saved = before - programme.value
        if is_settling and _most_to_save(network, found) < _SETTLED * len(network.jobs):
            break
    if not has_only_pairs(network):
        return programme, None
    unseen = _most_to_save(network, every_pair(network, programme.duals(), 0))
    spread = KM_PER_DAY_APART * (network.closes - network.opens).sum()
    return programme, programme.value - unseen - float(spread)


def _likely_routes(network: Network) -> Iterator[Route]:
    """Yield a few trips of each length for each job, on the guess that a job is worth the way there."""
    one_way = network.alone.min(axis=0) / 2 + network.prices.min(axis=1)[network.window]
    guess = Duals(np.where(np.isfinite(one_way), one_way, 0), np.where(network.free > 0, 0, np.inf))
    for found in beam_search(network, guess, np.inf):
        best = best_of_each(found.jobs[:, 0], found.loss, 4 if found.jobs.shape[1] == 2 else 1)
        yield from with_days(network, found.only(best), guess, network.free, 1)


def _most_to_save(network: Network, found: Iterable[Found]) -> float:
    """Return the most that these trips can save together. A job leads one trip at most."""
    losses = np.zeros(len(network.jobs))
    for each in found:
        np.minimum.at(losses, each.jobs[:, 0], each.loss)
    return float(-losses.sum())


def add_best(programme: Programme, found: Iterable[Found]) -> int:
    """Add the best two trips that each job leads, and solve again. Return the number of new routes."""
    network, batches = programme.network, list(found)
    if not batches:
        return 0
    leaders, losses = np.concatenate([x.jobs[:, 0] for x in batches]), np.concatenate([x.loss for x in batches])
    is_chosen = np.zeros(len(leaders), dtype=bool)
    is_chosen[best_of_each(leaders, losses, 2)] = True
    if len(programme.routes) > 1.5 * (kept := max(_ROUTES_KEPT, _ROUTES_PER_JOB * len(network.jobs))):
        programme.prune(kept)
    duals, room = programme.duals(), programme.room()
    chosen = map(Found.only, batches, np.split(is_chosen, np.cumsum([len(each.loss) for each in batches])))
    if count := programme.add(route for each in chosen for route in with_days(network, each, duals, room, 1)):
        programme.solve()
    return count


def with_days(network: Network, found: Found, duals: Duals, room: Floats | Ints, count: int) -> Iterator[Route]:
    """Give each trip `count` days.

    If all took their cheapest, they would crowd each other out. So they are scattered over the days on which they keep
    half of their gain, and those with room come first.
    """
    costs = network.day_prices(found.jobs) + duals.days[found.teams]
    good_enough = costs.min(axis=1, keepdims=True) - np.minimum(found.loss[:, None], 0) / 2
    scatter = (found.jobs.sum(axis=1, keepdims=True) + 1) * (np.arange(costs.shape[1]) + 1) * 0.618034 % 1
    costs = np.maximum(costs, good_enough) + 1e-6 * (scatter - np.minimum(room[found.teams], 1))
    best = costs.argmin(axis=1)[:, None] if count == 1 else np.argsort(costs, axis=1, kind="stable")[:, :count]
    for team, jobs, km, days, own in zip(found.teams.tolist(), found.jobs.tolist(), found.km, best, costs, strict=True):
        yield from (Route(team, int(day), tuple(jobs), float(km)) for day in days if own[day] < np.inf)
