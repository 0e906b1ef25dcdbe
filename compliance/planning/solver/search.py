"""Finds trips that would improve the plan: those that cost less than their jobs are worth at present."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compliance.planning.solver.limits import MOST_STOPS
from compliance.planning.solver.network import Network
from compliance.planning.solver.windows import Flags, Floats, Ints

# A small problem keeps this many trips of each length in the search, which is all of them if it is tiny.
_SMALLEST_BEAM = 3_000
_AT_ONCE = 4_000


class Duals(NamedTuple):
    """What each job is worth, and what each team's day costs, by the linear programme's latest solution."""

    jobs: Floats
    days: Floats


class Found(NamedTuple):
    """Trips with the same number of jobs. `loss` is the reduced cost on the best day: below zero, the trip pays."""

    teams: Ints
    jobs: Ints
    km: Floats
    loss: Floats

    def only(self, rows: Ints | Flags) -> "Found":
        return Found(self.teams[rows], self.jobs[rows], self.km[rows], self.loss[rows])


def priced(network: Network, duals: Duals, teams: Ints, jobs: Ints, km: Floats) -> Found:
    loss = km + network.spread(jobs) - duals.jobs[jobs].sum(axis=1)
    for start in range(0, len(teams), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        loss[some] += (network.day_prices(jobs[some]) + duals.days[teams[some]]).min(axis=1)
    return Found(teams, jobs, km, loss)


def cheapest_days(network: Network, days: Floats) -> Floats:
    """Return the least that a day costs, by team and job."""
    table = np.full((len(days), len(network.prices)), np.inf)
    for team, costs in enumerate(days):
        if len(free := np.flatnonzero(np.isfinite(costs))):
            span = slice(free[0], free[-1] + 1)
            table[team] = (network.prices[:, span] + costs[span]).min(axis=1)
    return table[:, network.window]


def beam_search(network: Network, duals: Duals, margin: float) -> Iterator[Found]:
    """Yield trips with a loss below `margin`. Each job starts a few, which grow by one of its neighbours at a time."""
    day_costs = cheapest_days(network, duals.days)
    loss = network.alone + day_costs - duals.jobs
    beam = max(_SMALLEST_BEAM, 3 * len(network.jobs))
    jobs, teams = _best_in_each_row(loss.T, beam)
    trips = Found(teams, jobs[:, None], network.alone[teams, jobs], loss[teams, jobs])
    tours = network.tours[teams]
    while len(trips.teams):
        yield trips.only(trips.loss < margin)
        tours = _with_last_job(network, trips, tours)
        rows = np.flatnonzero(_has_room(network, trips.teams, trips.jobs, trips.km))
        if trips.jobs.shape[1] > 1:
            rows = rows[best_of_each(trips.jobs[rows, 0], trips.loss[rows], beam // len(network.jobs) // 2)]
        parents, trips = _grown(network, duals, day_costs, trips.only(rows), tours[rows], beam, margin)
        tours = tours[rows[parents]]


def best_of_each(groups: Ints, loss: Floats, count: int) -> Ints:
    """Return the indexes of each group's `count` lowest losses."""
    order = np.lexsort((loss, groups))
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[rank < count]


def _best_in_each_row(loss: Floats, total: int) -> tuple[Ints, Ints]:
    """Return the rows and columns of about `total` finite cells."""
    count = min(max(1, total // max(1, len(loss))), loss.shape[1])
    columns = np.argpartition(loss, count - 1, axis=1)[:, :count]
    rows, ranks = np.nonzero(np.isfinite(np.take_along_axis(loss, columns, axis=1)))
    return rows, columns[rows, ranks]


def _has_room(network: Network, teams: Ints, jobs: Ints, km: Floats) -> Flags:
    minutes = network.team_minutes[teams] + network.minutes[jobs].sum(axis=1) + network.minutes.min()
    has_time: Flags = network.team_km[teams] + km <= network.reach(minutes)
    has_stops: Flags = network.team_stops[teams] + jobs.shape[1] < MOST_STOPS
    return has_time & has_stops


def _with_last_job(network: Network, trips: Found, tours: Ints) -> Ints:
    """Put each trip's last job into its tour, where it adds the fewest km."""
    job = trips.jobs[:, -1:]
    after = network.detours(tours, network.team_stops[trips.teams] + trips.jobs.shape[1] - 1, job).argmin(axis=1)
    positions = np.arange(tours.shape[1] + 1)
    shifted = np.take_along_axis(tours, positions - (positions > after), axis=1)
    return np.where(positions == after + 1, job, shifted)


def _grown(
    network: Network, duals: Duals, day_costs: Floats, trips: Found, tours: Ints, beam: int, margin: float
) -> tuple[Ints, Found]:
    """Return the most promising trips that have one job more, and for each the row of `trips` that it grew from."""
    teams, jobs, km, loss = trips
    others, team = network.neighbours[jobs[:, 0]], teams[:, None]
    added = network.detours(tours, network.team_stops[teams] + jobs.shape[1], others).min(axis=1)
    minutes = network.team_minutes[team] + network.minutes[jobs].sum(axis=1, keepdims=True) + network.minutes[others]
    fits = (
        (network.team_km[team] + km[:, None] + added <= network.reach(minutes))
        & np.isfinite(network.alone[team, others])
        & (network.opens[others] <= network.closes[jobs].min(axis=1, keepdims=True))
        & (network.closes[others] >= network.opens[jobs].max(axis=1, keepdims=True))
        & (others[:, None, :] != jobs[:, :, None]).all(axis=1)
    )
    # Finding the best day takes most of the time, so the choice is made on the least that the day can cost.
    without_day = km - duals.jobs[jobs].sum(axis=1)
    least = np.maximum(loss[:, None], without_day[:, None] + day_costs[team, others]) + added - duals.jobs[others]
    rows, columns = _best_in_each_row(np.where(fits, least, np.inf), 2 * beam)
    teams, jobs, km = teams[rows], np.column_stack([jobs[rows], others[rows, columns]]), km[rows] + added[rows, columns]
    kept = np.flatnonzero((least[rows, columns] < margin) | _has_room(network, teams, jobs, km))
    kept = kept[_each_once(teams[kept], jobs[kept], km[kept])]
    grown = priced(network, duals, teams[kept], jobs[kept], km[kept])
    has_a_day = np.isfinite(grown.loss)
    return rows[kept][has_a_day], grown.only(has_a_day)


def _each_once(teams: Ints, jobs: Ints, km: Floats) -> Ints:
    """Return the index of the shortest trip for each team and set of jobs."""
    keys = np.column_stack([teams, np.sort(jobs, axis=1)])
    order = np.lexsort((km, *keys.T))
    return order[np.diff(keys[order], axis=0, prepend=-1).any(axis=1)]
