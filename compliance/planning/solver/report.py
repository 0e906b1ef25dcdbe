"""Formats a plan for `citygate plan`: as a JSON document, as tables, or as text for a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from math import floor
from typing import Any

from common.messages import Message, Translator, say
from compliance.planning.solver.problem import Problem, Solution, Task
from formats.tables.writers import Output

_VISIT = ("date", "person", "stop", "station", "name", "due", "remark")
_UNPLACED = ("station", "name", "due", "cause")
_DAY = ("date", "person", "stops", "km", "minutes")


def remarks(task: Task, day: date, problem: Problem) -> Iterator[Message]:
    """Yield what a planner should know about a task that got this day."""
    if task.due < day:
        yield say("It is overdue by then.")
    elif (task.due - day).days > problem.rules.window_days:
        yield say("This is before its window, which has no day for it.")
    if problem.sites[task.station].place is None:
        yield say("The station has no coordinates, so its km are not counted.")


@dataclass(frozen=True)
class Report:
    """`names` are those of the stations, by code."""

    problem: Problem
    solution: Solution
    names: Mapping[str, str]
    words: Translator

    def as_document(self) -> dict[str, Any]:
        document: dict[str, Any] = {"from": self.problem.first.isoformat(), "until": self.problem.last.isoformat()}
        for table in self.as_tables():
            rows = ([cell.isoformat() if isinstance(cell, date) else cell for cell in row] for row in table.rows)
            document[table.name] = [dict(zip(table.header, row, strict=True)) for row in rows]
        bound = self.solution.bound
        return document | {"km": round(self.solution.km, 2), "km_bound": bound and floor(100 * bound) / 100}

    def as_tables(self) -> list[Output]:
        days = [(x.date, x.person, len(x.stops), round(x.km, 2), x.minutes) for x in self.solution.trips]
        return [
            Output("visits", _VISIT, self._visits()),
            Output("unplaced", _UNPLACED, self._unplaced()),
            Output("days", _DAY, days),
        ]

    def as_one_table(self) -> Output:
        """Return the visits, followed by the unplaced checks without a date."""
        return Output("visits", _VISIT, [*self._visits(), *((None, None, None, *row) for row in self._unplaced())])

    def as_text(self) -> str:
        """Return text with the totals last, where a terminal leaves them in view."""
        words, visits, unplaced, lines = self.words, self._visits(), self._unplaced(), []
        station = say("Station"), say("Name"), say("Due")
        if visits:
            header = say("Date"), say("Person"), *station, say("Remark")
            lines += [*_aligned([list(map(words, header)), *(row[:2] + row[3:] for row in visits)]), ""]
        if unplaced:
            lines += [words(say("Not placed")), *_aligned([list(map(words, (*station, say("Cause")))), *unplaced]), ""]
        totals = say(
            "Visits: {visits}; days: {days}; km: {km}; not placed: {unplaced}.",
            visits=len(visits),
            days=len(self.solution.trips),
            km=round(self.solution.km),
            unplaced=len(unplaced),
        )
        return "\n".join([*lines, words(totals), ""])

    def _visits(self) -> list[tuple[Any, ...]]:
        return [
            (trip.date, trip.person, number, *self._about(task), self._remark(task, trip.date))
            for trip in self.solution.trips
            for number, stop in enumerate(trip.stops, 1)
            for task in stop.tasks
        ]

    def _unplaced(self) -> list[tuple[Any, ...]]:
        return [(*self._about(task), self.words(cause)) for task, cause in self.solution.unplaced]

    def _about(self, task: Task) -> tuple[str, str, date]:
        return task.station, self.names[task.station], task.due

    def _remark(self, task: Task, day: date) -> str:
        return " ".join(map(self.words, remarks(task, day, self.problem)))


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    texts = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
