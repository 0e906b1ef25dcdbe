"""Chooses the trips. The programme may drive parts of trips, so a few at a time are made whole until all are."""

from typing import NamedTuple

import numpy as np

from compliance.planning.solver.generating import PAYS, Progress, add_best, relaxed, with_days
from compliance.planning.solver.network import Network, Route
from compliance.planning.solver.pairs import every_pair
from compliance.planning.solver.programme import Programme
from compliance.planning.solver.search import Duals, beam_search

_TAKEN_AT_ONCE = 0.05
_MOST_MENDS = 8
_MENDED_KM_PER_JOB = 0.002
# A rise in cost of this much is more than km: a higher goal has suffered.
_HIGHER_GOAL = 900
# A problem with up to this many jobs gets further tries, unless its plan is this close to the bound.
_SMALL, _TRIES, _CLOSE = 700, 3, 0.015
# Branch and bound is slow and gains little where days are scarce, which is when one is worth more km than this.
_SCARCE_KM = 10
# It gets this many routes at least. Unless the problem is tiny, none of them loses more than the margin.
_TINY, _ROUTES, _MARGIN_KM = 100, 2_000, 50


class Choice(NamedTuple):
    """`bound` is the least that any plan costs, with its prices and penalties. It is None if that is not known."""

    routes: list[Route]
    bound: float | None


def choose(network: Network, progress: Progress) -> Choice:
    if not network.teams:
        return Choice([], None)
    programme, bound = relaxed(network, (), lambda share: progress(0.5 * share))
    duals, least, jobs = programme.duals(), programme.value, len(network.jobs)
    plan = _made_whole(programme, 0, lambda share: progress(0.5 + 0.5 * share))
    for attempt in range(1, _TRIES if jobs <= _SMALL else 1):
        if programme.total(plan) - least > _CLOSE * sum(route.km for route in plan) - PAYS:
            programme.release()
            programme.solve()
            plan = min(plan, _made_whole(programme, attempt, lambda share: progress(1)), key=programme.total)
    is_scarce = duals.days[network.free > 0].sum() > _SCARCE_KM * len(plan)
    if jobs <= (_TINY if is_scarce else _SMALL) and (gap := programme.total(plan) - least) > -PAYS:
        plan = _improved(network, plan, duals, gap)
    return Choice(plan, bound)


def _made_whole(programme: Programme, attempt: int, progress: Progress) -> list[Route]:
    """Round the largest parts up first. Each `attempt` takes equal ones in another order."""
    most = 0
    while len(parts := np.flatnonzero((programme.shares > 1e-6) & (programme.shares < 1 - 1e-6))):
        most = max(most, len(parts))
        progress(1 - len(parts) / most)
        wanted = max(1, int(_TAKEN_AT_ONCE * len(parts)))
        # Whole trips stay free to make room for the work that rounding leaves over, unless that takes too long.
        if programme.is_hard:
            wanted *= 2
            for index in np.flatnonzero(programme.shares > 1 - 1e-6)[::4]:
                programme.take(int(index))
        for index in parts[np.lexsort((parts * attempt * 0.618034 % 1, -programme.shares[parts].round(6)))]:
            if not (wanted := wanted - programme.take(int(index))):
                break
        _mend(programme)
    return [route for route, share in zip(programme.routes, programme.shares, strict=True) if share > 0.5]


def _mend(programme: Programme) -> None:
    """Solve again after routes were taken, with new ones for what that upset. A higher goal is worth a long search."""
    network, start = programme.network, programme.value
    programme.solve()
    for done in range(_MOST_MENDS):
        before, duals = programme.value, programme.duals()
        found = list(beam_search(network, duals, PAYS))
        if done and before > start + _HIGHER_GOAL:
            found += every_pair(network, duals, PAYS)
        if not add_best(programme, found) and done:
            return
        has_settled = programme.is_hard or before - programme.value < _MENDED_KM_PER_JOB * len(network.jobs)
        if has_settled and programme.value < start + _HIGHER_GOAL:
            return


def _improved(network: Network, plan: list[Route], duals: Duals, gap: float) -> list[Route]:
    """Search again among the trips whose loss is less than the `gap` to the bound. A better plan has no others."""
    margin = gap if len(network.jobs) <= _TINY else min(gap, _MARGIN_KM)
    found = [*beam_search(network, duals, margin), *every_pair(network, duals, margin)]
    losses = np.sort(np.concatenate([each.loss for each in found]))[: max(_ROUTES, 6 * len(network.jobs))]
    days = max(1, _ROUTES // max(1, len(losses)))
    programme = Programme(network)
    programme.add(plan)
    for each in found:
        programme.add(with_days(network, each.only(each.loss <= losses.max(initial=0)), duals, network.free, days))
    return min(plan, programme.best_whole(len(plan)), key=programme.total)
