"""The fewest km in which a plan's work could be done."""

from collections.abc import Sequence

import numpy as np

from compliance.planning.solver.generating import Progress, relaxed
from compliance.planning.solver.jobs import Job, task_order
from compliance.planning.solver.network import Network, Route
from compliance.planning.solver.pairs import has_only_pairs
from compliance.planning.solver.problem import Trip
from compliance.planning.solver.teams import teams_of
from compliance.planning.solver.windows import Windows


def fewest_km(trips: Sequence[Trip], windows: Windows, progress: Progress) -> float | None:
    """Return `Solution.bound`. Each task may move to any day that serves the higher goals as well as its own."""
    if not trips or windows.problem.fixed:
        return None
    days = {task: windows.index[trip.date] for trip in trips for stop in trip.stops for task in stop.tasks}
    index = {task: position for position, task in enumerate(sorted(days, key=task_order))}
    jobs = []
    for task in index:
        prices = windows.prices(task)
        jobs.append(Job((task,), np.where(prices <= prices[days[task]], 0.0, np.inf)))
    network = Network(jobs, teams_of((), windows), windows)
    if not has_only_pairs(network):
        return None
    team_of = {name: position for position, team in enumerate(network.teams) for name in team.names}
    start = []
    for trip in trips:
        own = tuple(index[task] for stop in trip.stops for task in stop.tasks)
        start.append(Route(team_of[trip.person], windows.index[trip.date], own, trip.km))
    return relaxed(network, start, progress)[1]
