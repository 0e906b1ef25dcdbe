"""Plans a whole problem: the tasks that were given, and then the series checks that follow from their days."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from math import ceil

import numpy as np

from common.messages import say
from compliance.planning.columns import MOST_AHEAD
from compliance.planning.solver.bound import fewest_km
from compliance.planning.solver.choosing import choose
from compliance.planning.solver.dating import Booked, as_late_as_is_safe, shared_out
from compliance.planning.solver.generating import Progress
from compliance.planning.solver.jobs import Job, bundled, single_jobs, task_order
from compliance.planning.solver.network import Network
from compliance.planning.solver.problem import Fixed, Problem, Solution, Stop, Task, Trip, Unplaced
from compliance.planning.solver.teams import by_person_and_day, teams_of
from compliance.planning.solver.travel import day_route, driving_minutes
from compliance.planning.solver.windows import Windows
from compliance.rules.obligations import next_series_check

_TOO_FAR_AHEAD = say("At most {limit} series checks after the next one can be planned.", limit=MOST_AHEAD)


def plan(problem: Problem, report: Callable[[int], None]) -> Solution:
    windows, meter = Windows(problem), _Meter(report)
    booked: Booked = {}
    unplaced: list[Unplaced] = []
    tasks, bounds = list(problem.tasks), []
    years = max(1, ceil((problem.last - problem.first).days / 366))
    while tasks:
        bounds.append(_book(tasks, booked, windows, meter.part(0.85 / years)))
        years = max(1, years - 1)
        _book_displaced(tasks, booked, windows, meter.part(0))
        days = {task: day for (_, day), own in booked.items() for task in own}
        unplaced += [Unplaced(task, windows.cause(task)) for task in tasks if task not in days]
        following = {task: after for task in tasks if task in days and (after := _after(task, days[task], problem))}
        unplaced += [Unplaced(task, _TOO_FAR_AHEAD) for task in following.values() if task.ahead > MOST_AHEAD]
        later = [task for task in following.values() if task.ahead <= MOST_AHEAD]
        tasks = later + _released(booked, later, problem)
    trips = list(_trips(booked, problem))
    bound = bounds[0] if len(bounds) == 1 and bounds[0] is not None else fewest_km(trips, windows, meter.part(0.9))
    report(100)
    return Solution(trips, sorted(unplaced, key=lambda each: task_order(each.task)), bound and max(0, bound))


def _book(tasks: Sequence[Task], booked: Booked, windows: Windows, progress: Progress) -> float | None:
    """Add the tasks to `booked` as far as they fit. Return a bound on their km, if one comes without further work."""
    singles = single_jobs(tasks, windows)
    jobs = bundled(singles, _visits(booked, windows.problem), windows)
    left, bound = _book_jobs(jobs, booked, windows, progress)
    if left:  # a bundle that found no day may fit in parts
        _book_jobs(single_jobs(left, windows), booked, windows, lambda share: progress(1))
    return bound if len(jobs) == len(singles) and not windows.problem.fixed else None


def _book_displaced(tasks: Sequence[Task], booked: Booked, windows: Windows, progress: Progress) -> None:
    """Give the first free days to the tasks whose last day went to overdue work, since they will be overdue too."""
    placed = {task for own in booked.values() for task in own}
    catching_up = {key for key, own in booked.items() if any(map(windows.is_overdue, own))}
    left = (task for task in tasks if task not in placed and not windows.is_overdue(task))
    if displaced := [task for task in left if not catching_up.isdisjoint(windows.last_chances(task))]:
        windows.displaced.update(displaced)
        _book(displaced, booked, windows, progress)


def _book_jobs(
    jobs: Sequence[Job], booked: Booked, windows: Windows, progress: Progress
) -> tuple[list[Task], float | None]:
    """Return the tasks that are left, and the bound if it holds nothing but km."""
    if not jobs:
        return [], None
    fixed = _visits(booked, windows.problem)
    network = Network(jobs, teams_of(fixed, windows), windows)
    routes, bound = choose(network, progress)
    for key, tasks in shared_out(network, as_late_as_is_safe(network, routes), fixed).items() if routes else ():
        booked.setdefault(key, []).extend(tasks)
    placed = {job for route in routes for job in route.jobs}
    left = [task for index, job in enumerate(jobs) if index not in placed for task in job.tasks]
    return left, None if left or network.prices[np.isfinite(network.prices)].any() else bound


def _visits(booked: Booked, problem: Problem) -> list[Fixed]:
    own = (Fixed(task.station, day, name, task.minutes) for (name, day), tasks in booked.items() for task in tasks)
    return [*problem.fixed, *own]


def _after(task: Task, day: date, problem: Problem) -> Task | None:
    """Return the series check that follows from doing this one on `day`, if it falls due within the period."""
    if not task.interval:
        return None
    due = max(next_series_check(day, task.interval), task.due + timedelta(1))
    is_needed = due <= problem.last and due < (problem.sites[task.station].closed_on or date.max)
    return replace(task, due=due, ahead=task.ahead + 1) if is_needed else None


def _released(booked: Booked, later: Sequence[Task], problem: Problem) -> list[Task]:
    """Take out and return the work that could share trips with the later checks. A check that another follows stays."""
    if not later:
        return []
    start = min(task.due for task in later) - timedelta(problem.rules.window_days)
    released = []
    for (name, day), tasks in list(booked.items()):
        if day >= start and not any(_after(task, day, problem) or task.due < day for task in tasks):
            released += booked.pop((name, day))
    return released


def _trips(booked: Booked, problem: Problem) -> Iterator[Trip]:
    fixed = by_person_and_day(problem.fixed)
    for day, name in sorted((day, name) for name, day in booked):
        tasks = sorted(booked[name, day], key=task_order)
        work: list[Task | Fixed] = [*tasks, *fixed.get((name, day), ())]
        stations, km = day_route(problem.people[name].base, {each.station for each in work}, problem)
        stops = tuple(Stop(code, tuple(task for task in tasks if task.station == code)) for code in stations)
        minutes = sum(each.minutes for each in work) + ceil(driving_minutes(km, problem.rules) - 1e-6)
        yield Trip(day, name, stops, km, minutes)


class _Meter:
    """Turns the progress of an unknown number of parts into one percentage, which never falls."""

    def __init__(self, report: Callable[[int], None]) -> None:
        self._report, self._done, self._shown = report, 0.0, 0

    def part(self, share: float) -> Progress:
        """Return the progress function of the next part, which takes this share of what is left."""
        start, size = self._done, share * (1 - self._done)
        self._done += size

        def progress(done: float) -> None:
            self._shown = max(self._shown, int(100 * (start + size * done)))
            self._report(self._shown)

        return progress
