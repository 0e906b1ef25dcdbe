"""The days on which each task can be done, and what each of those costs.

The goals are ranked by weighing them in km: each weight is far more than all those after it can make up for.
"""

from datetime import date, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from common.dates import add_years
from common.messages import Message, say
from common.text import fold
from compliance.planning.solver.periods import Period
from compliance.planning.solver.problem import Problem, Task
from compliance.planning.solver.travel import driving_minutes, road_km
from compliance.rules.facts import SeriesInterval

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

_OVERDUE_FOR_A_DAY = 50_000
_UNPLACED = 10_000
_BEFORE_THE_WINDOW = 1_000


class Windows:
    """The working days of a problem's period. Its arrays have an entry for each of `days`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.rules = problem, problem.rules
        self.days = list(filter(problem.days.is_working, Period(problem.first, problem.last).days()))
        self.index = {day: index for index, day in enumerate(self.days)}
        self.ordinals = np.array([day.toordinal() for day in self.days], dtype=np.intp)
        self._months = np.array([day.month for day in self.days], dtype=np.intp)
        people = sorted(problem.people.items())
        self.present = {name: self._without(person.away) for name, person in people}
        self.regions = {name: frozenset(filter(None, map(fold, person.regions))) for name, person in people}
        self.driving = cache(self._driving)
        # Tasks that can no longer be in time, because overdue work took their days.
        self.displaced: set[Task] = set()

    def serves(self, name: str, station: str) -> bool:
        region = fold(self.problem.sites[station].region)
        return not region or not self.regions[name] or region in self.regions[name]

    def is_overdue(self, task: Task) -> bool:
        return task.due < (self.days[0] if self.days else self.problem.first) or task in self.displaced

    def last_chances(self, task: Task) -> list[tuple[str, date]]:
        """Return the last day on which the task can be done, with each person who works in its region."""
        last = np.flatnonzero(np.isfinite(self.prices(task)))[-1:]
        return [(name, self.days[day]) for day in last for name in self.driving(task.station)]

    def prices(self, task: Task) -> Floats:
        """Return what each day costs beyond the driving. It is infinite if the task cannot be done then."""
        allowed = self._allowed(task) & self._without(task.refused) & self.staffed(task.station, task.minutes)
        if self.is_overdue(task):
            price = _OVERDUE_FOR_A_DAY * (np.arange(len(allowed)) - np.argmax(allowed) if allowed.any() else 0)
        else:
            price = _BEFORE_THE_WINDOW * ~self._window(task)
        return np.where(allowed, price, np.inf)

    def penalty(self, task: Task) -> float:
        """Return the cost of leaving a task out. A short test weighs less than a series check."""
        if self.is_overdue(task):
            return 2 * _OVERDUE_FOR_A_DAY * len(self.days)
        return _UNPLACED * min(max(task.minutes / self.rules.check_minutes, 0.25), 1)

    def staffed(self, station: str, minutes: int) -> Flags:
        """Return the days on which someone is present who can do this much work there, and be back in time."""
        days = np.zeros(len(self.days), dtype=bool)
        for name, driving in self.driving(station).items():
            if driving + minutes <= self.rules.day_minutes:
                days |= self.present[name]
        return days

    def cause(self, task: Task) -> Message:
        """Say why a task got no day."""
        if task in self.displaced:
            span = {"first": max(self.days[0], task.due - timedelta(self.rules.window_days)), "last": self.days[-1]}
            return say("Overdue work comes first, and no technician has time left from {first} to {last}.", **span)
        return self._cause_in_days(task) or self._cause_in_crew(task)

    def _cause_in_days(self, task: Task) -> Message | None:
        if closed_on := self._closed_before(task):
            return say("The station closes on {date}, so this is no longer needed.", date=closed_on)
        if task.due - timedelta(self.rules.window_days) > self.problem.last:
            return say("Its window opens after the end of the period.")
        if (allowed := self._allowed(task)).any():
            is_refused = not (allowed & self._without(task.refused)).any()
            return say("Every day that is left for it has been declined.") if is_refused else None
        last = self.problem.last if self.is_overdue(task) else min(task.due, self.problem.last)
        if task.months and self.days:
            return say(
                "No working day from {first} to {last} is in the station’s months for a series check.",
                first=self.problem.first,
                last=last,
            )
        return say("There is no working day for it by {date}.", date=last)

    def _cause_in_crew(self, task: Task) -> Message:
        driving, limit = self.driving(task.station), self.rules.day_minutes
        if not self.problem.people:
            return say("There are no technicians.")
        if not driving:
            return say("No technician works in the region {region}.", region=self.problem.sites[task.station].region)
        if task.minutes > limit:
            return say("The work takes {minutes} minutes, and a day has {limit}.", minutes=task.minutes, limit=limit)
        if (shortest := min(driving.values())) + task.minutes > limit:
            return say(
                "The station is too far for a day: {km} km there and back for the nearest technician who works there.",
                km=round(shortest * self.rules.speed_kmh / 60),
            )
        allowed = np.flatnonzero(self._allowed(task))
        span = {"first": self.days[allowed[0]], "last": self.days[allowed[-1]]}
        if np.isinf(self.prices(task)).all():
            return say("Every technician who can go there is away from {first} to {last}.", **span)
        return say("No technician who can go there has time left from {first} to {last}.", **span)

    def _driving(self, station: str) -> dict[str, float]:
        """Return the minutes there and back, for each person who works in the station's region."""
        place, rules = self.problem.sites[station].place, self.rules
        return {
            name: driving_minutes(2 * road_km(person.base, place, rules), rules) if place else 0
            for name, person in self.problem.people.items()
            if self.serves(name, station)
        }

    def _closed_before(self, task: Task) -> date | None:
        closed_on = self.problem.sites[task.station].closed_on
        return closed_on if closed_on and closed_on <= max([task.due, *self.days[:1]]) else None

    def _allowed(self, task: Task) -> Flags:
        if self._closed_before(task):
            return np.zeros(len(self.days), dtype=bool)
        if self.is_overdue(task):
            due, closed_on = task.due, self.problem.sites[task.station].closed_on or date.max
            return self._in_months(task) & (self.ordinals > due.toordinal()) & (self.ordinals < closed_on.toordinal())
        # Such a check falls due on 31 December with all the others, and an early one brings no due date forward.
        if task.interval == SeriesInterval.CALENDAR_YEAR and task.due <= self.problem.last:
            return self._in_its_year(task)
        return self._window(task)

    def _window(self, task: Task) -> Flags:
        """Return the window. If it has no day in the station's months, it ends on the last such day before it."""
        days, end = self._in_its_year(task), task.due.toordinal()
        if task.months and task.due <= self.problem.last and days.any():
            latest = self.ordinals[days][-1]
            end = latest if latest < end - self.rules.window_days else end
        return days & (self.ordinals >= end - self.rules.window_days)

    def _in_its_year(self, task: Task) -> Flags:
        before = add_years(task.due, -1).toordinal()
        return self._in_months(task) & (self.ordinals > before) & (self.ordinals <= task.due.toordinal())

    def _in_months(self, task: Task) -> Flags:
        return np.isin(self._months, list(task.months)) if task.months else np.ones(len(self.days), dtype=bool)

    def _without(self, days: frozenset[date]) -> Flags:
        flags = np.ones(len(self.days), dtype=bool)
        flags[[self.index[day] for day in days if day in self.index]] = False
        return flags
