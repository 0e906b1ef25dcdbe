"""A year's plan, and which of its work is done. Plain functions of the facts.

Planned visits are no yardstick: they move, and go once they are done. So the plan is the forecast as the rules give it
from the work that was done before 1 January.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from operator import attrgetter

from common.rough_dates import earliest
from compliance.planning.forecast.periods import Gap
from compliance.planning.forecast.work import Work, forecast
from compliance.rules import Facts, ObligationKind, Status, assess
from compliance.rules.doubt import Doubt
from compliance.rules.history import History, group


class Progress(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    UNDATED = "undated"
    NOT_DONE = "not_done"
    AHEAD = "ahead"
    TO_COME = "to_come"


@dataclass(frozen=True, slots=True)
class Planned:
    work: Work
    done_on: date | None
    progress: Progress


@dataclass(frozen=True, slots=True)
class YearPlan:
    """The year's work, and the stations whose work is missing from it for lack of a meter, a date or records."""

    items: list[Planned]
    left_out: set[str]


def year_plan(facts: Facts, history: History, doubt: Doubt, stations: set[str], dsos: set[str]) -> YearPlan:
    """Return the plan for these stations while they are of these DSOs, as it stands on the day of `history`."""
    first = date(history.as_of.year, 1, 1)
    outlook = forecast(_work_until(facts, first - timedelta(1)), first, years=0)
    records = _Records(facts, history, doubt)
    items = []
    for work in (each for each in outlook.work if each.station in stations and each.dso in dsos):
        done_on = records.done_on(work)
        items.append(Planned(work, done_on, _progress(work, done_on, history.as_of)))
    gaps = (each for each in outlook.left_out if each.why != Gap.EXEMPT)
    return YearPlan(items, {each.station for each in gaps if each.station in stations and each.dso in dsos})


def _progress(work: Work, done_on: date | None, day: date) -> Progress:
    if work.day > day:
        return Progress.AHEAD if done_on else Progress.TO_COME
    if done_on is None:
        return Progress.NOT_DONE
    return Progress.ON_TIME if done_on <= work.due else Progress.LATE


def _work_until(facts: Facts, day: date) -> Facts:
    """Leave out the checks, controls and swaps after `day`. Closings and changes stay, as they are no work."""
    return replace(
        facts,
        placements=[
            replace(each, removed_on=None) if each.removed_on and each.removed_on > day else each
            for each in facts.placements
            if each.start <= day
        ],
        controls=[each for each in facts.controls if each.date <= day],
        series_checks=[each for each in facts.series_checks if each.date <= day],
    )


class _Records:
    """Finds the day on which planned work was done: the first whose records make the rules stop asking for it."""

    def __init__(self, facts: Facts, history: History, doubt: Doubt) -> None:
        self.facts, self.history, self.doubt = facts, history, doubt
        self.first = date(history.as_of.year, 1, 1)
        self.meters = group(facts.meters, attrgetter("serial"))

    def done_on(self, work: Work) -> date | None:
        if work.kind == ObligationKind.CORRECTIVE:
            return min(self._ends_of_doubt(work), default=None)
        own = self._facts_of(work.station)
        days = {each.date for each in (own.series_checks if work.kind == ObligationKind.SERIES_CHECK else own.controls)}
        days |= {day for each in self.history.placements_at[work.station] for day in (each.start, each.end)}
        in_year = sorted({earliest(day) for day in days if self.first <= day <= self.history.as_of})
        return next((day for day in in_year if _is_met(work, _work_until(own, day), max(day, work.day))), None)

    def _ends_of_doubt(self, work: Work) -> Iterator[date]:
        """Yield the days on which the meter was cleared or taken out. Doubt takes the whole fleet's records."""
        for each in self.history.placements_of[work.serial]:
            if each.station == work.station and each.removed_on and each.removed_on >= self.first:
                yield earliest(each.removed_on)
        if not any(failure.date < self.first for failure in self.doubt.open.get(work.serial, ())):
            closed = self.doubt.closed.items()
            if days := [
                end.date for failure, end in closed if failure.serial == work.serial and failure.date < self.first
            ]:
                yield max(self.first, *map(earliest, days))

    def _facts_of(self, station: str) -> Facts:
        history = self.history
        serials = {each.serial for each in history.placements_at[station]}
        placements = [each for serial in serials for each in history.placements_of[serial]]
        # An older check cannot put the next one beyond this year's.
        checks = [each for each in history.checks_at[station] if each.date.year >= self.first.year - 1]
        return replace(
            self.facts,
            stations=[history.stations[code] for code in {station, *(each.station for each in placements)}],
            placements=placements,
            meters=[each for serial in serials for each in self.meters[serial]],
            controls=[each for serial in serials for each in history.controls_of[serial]],
            series_checks=checks,
        )


def _is_met(work: Work, facts: Facts, day: date) -> bool:
    [station] = assess(facts, day, [work.station])
    if station.status in (Status.EXEMPT, Status.CLOSED):
        return False
    serial = work.serial if work.kind == ObligationKind.METER_CONTROL else None
    dues = [each.due for each in station.obligations if (each.kind, each.serial) == (work.kind, serial)]
    # A meter's own obligation leaves with it. A station's is only missing if it cannot be dated or has lapsed.
    return dues[0] > work.due if dues else serial is not None
