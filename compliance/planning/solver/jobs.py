"""Bundles the tasks of a station into jobs, each of which is done in one visit."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from compliance.planning.solver.problem import Fixed, Task
from compliance.planning.solver.windows import Floats, Windows


class Job(NamedTuple):
    tasks: tuple[Task, ...]
    prices: Floats

    @property
    def station(self) -> str:
        return self.tasks[0].station

    @property
    def minutes(self) -> int:
        return sum(task.minutes for task in self.tasks)


def task_order(task: Task) -> tuple[object, ...]:
    """Sort tasks by this, so that the order in which they were given has no effect."""
    return task.due, task.station, -task.minutes, task.ahead, repr(task.key)


def single_jobs(tasks: Iterable[Task], windows: Windows) -> list[Job]:
    """Return a job for each task that has a day at all."""
    jobs = (Job((task,), windows.prices(task)) for task in sorted(tasks, key=task_order))
    return [job for job in jobs if np.isfinite(job.prices).any()]


def bundled(jobs: Sequence[Job], fixed: Iterable[Fixed], windows: Windows) -> list[Job]:
    """Add each job to the first earlier one at its station with which it has a best day in common, and fits in a day.

    Overdue work, and work that can join a fixed visit, are bundled apart, so that other work does not hold them back.
    """
    visited = defaultdict(list)
    for visit in fixed:
        if visit.date in windows.index:
            visited[visit.station].append(windows.index[visit.date])
    bundles: defaultdict[object, list[Job]] = defaultdict(list)
    for job in jobs:
        joins = min((day for day in visited[job.station] if not job.prices[day]), default=None)
        alike = bundles[job.station, windows.is_overdue(job.tasks[0]), joins]
        for position, other in enumerate(alike):
            staffed = windows.staffed(job.station, job.minutes + other.minutes)
            prices = np.where(staffed, job.prices + other.prices, np.inf)
            if prices.min() == job.prices.min() + other.prices.min():
                alike[position] = Job(other.tasks + job.tasks, prices)
                break
        else:
            alike.append(job)
    return sorted((job for alike in bundles.values() for job in alike), key=lambda job: task_order(job.tasks[0]))
