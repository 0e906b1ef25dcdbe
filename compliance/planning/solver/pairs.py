"""Tries every trip of one or two jobs. Where no longer trip fits in a day, that proves how good a plan can be."""

from collections.abc import Iterator

import numpy as np

from compliance.planning.solver.network import Network
from compliance.planning.solver.search import Duals, Found, best_of_each, cheapest_days, priced

_ROWS_AT_ONCE = 100
_KEPT_PER_JOB = 20


def every_pair(network: Network, duals: Duals, margin: float) -> Iterator[Found]:
    """Yield trips with a loss below `margin`, among them the best one that each job leads.

    Days with fixed visits are left to the beam search.
    """
    loss = network.alone + cheapest_days(network, duals.days) - duals.jobs
    teams, jobs = np.nonzero(loss < margin)
    yield Found(teams, jobs[:, None], network.alone[teams, jobs], loss[teams, jobs])
    # A pair's loss is at least the two jobs' shares and the km between them, so few pairs need a closer look.
    shares = network.alone / 2 + cheapest_days(network, duals.days / 2) - duals.jobs
    for team in np.flatnonzero(network.team_stops == 0):
        share, one_way = shares[team], network.alone[team] / 2
        share[network.alone[team] > network.reach(network.minutes + network.minutes.min())] = np.inf
        leaders = np.flatnonzero(share < margin / 2)
        for start in range(0, len(leaders), _ROWS_AT_ONCE):
            a = leaders[start : start + _ROWS_AT_ONCE, None]
            overlaps = (network.opens <= network.closes[a].max()) & (network.closes >= network.opens[a].min())
            b = np.flatnonzero(overlaps & (share < margin - share[a].min()))
            between = network.distance(a, b)
            km = one_way[a] + between + one_way[b]
            rows, columns = np.nonzero(
                (share[a] + between + share[b] < margin)
                & ((share[a] < share[b]) | ((share[a] == share[b]) & (a < b)))
                & (km <= network.reach(network.minutes[a] + network.minutes[b]))
                & (network.opens[a] <= network.closes[b])
                & (network.opens[b] <= network.closes[a])
            )
            pairs = np.column_stack([a[rows, 0], b[columns]])
            found = priced(network, duals, np.full(len(pairs), team), pairs, km[rows, columns])
            found = found.only(found.loss < margin)
            yield found.only(best_of_each(found.jobs[:, 0], found.loss, _KEPT_PER_JOB))


def has_only_pairs(network: Network) -> bool:
    """Tell whether `every_pair` sees all trips that there are."""
    if network.team_stops.any():
        return False
    if len(network.jobs) < 3:
        return True
    third_nearest = np.partition(network.alone, 2, axis=1)[:, 2]
    return bool((third_nearest > network.reach(np.sort(network.minutes)[:3].sum())).all())
