"""Sums up a station's past: its state from day to day, and a result for each year."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from compliance.rules.facts import Station
from compliance.rules.past.lapses import Ending, Lapse
from compliance.rules.past.stretches import Stretch

_DAY = timedelta(1)


class State(StrEnum):
    COMPLIANT = "compliant"
    OVERDUE = "overdue"
    INCOMPLETE = "incomplete"
    NO_RECORDS = "no_records"
    NOT_IN_SCOPE = "not_in_scope"


class YearResult(StrEnum):
    """A year takes the first of these that fits."""

    MISSED = "missed"
    LATE = "late"
    FAILED = "failed"
    ON_TIME = "on_time"
    NO_RECORDS = "no_records"
    NOT_IN_SCOPE = "not_in_scope"


class Period(NamedTuple):
    """The days from `first` up to but not including `until`. Together they run from `date.min` to `date.max`."""

    first: date
    until: date
    state: State
    dso: str


_RANK = {result: rank for rank, result in enumerate(YearResult)}
_QUIET_YEARS = {State.COMPLIANT: YearResult.ON_TIME, State.NOT_IN_SCOPE: YearResult.NOT_IN_SCOPE}


def counted_from(station: Station, stretches: list[Stretch], entered: date) -> date:
    """Return the first day on which a station counts. It has no date of its own on which it began.

    The time before all its due dates were known is not held against it. But one that entered the register with a fact
    missing was just as incomplete before, so it counts from the first sign that it existed.
    """
    complete = next((each.first for each in stretches if each.complete), date.max)
    if complete <= entered:
        return complete
    with_meter = (each.first for each in stretches if each.installation.serials)
    with_volume = (date(year, 1, 1) for year, volume in station.volumes.items() if volume)
    return min([entered, *with_meter, *with_volume])


def find_periods(stretches: list[Stretch], lapses: list[Lapse], unrecorded: list[Lapse], since: date) -> list[Period]:
    overdue = [(each.overdue_from, each.done_on or date.max) for each in lapses]
    unknown = [(date.min, since), *((each.start, each.done_on or date.max) for each in unrecorded)]

    def state_on(day: date, stretch: Stretch) -> State:
        if stretch.closed or stretch.exempt:
            return State.NOT_IN_SCOPE
        if any(first <= day < until for first, until in overdue):
            return State.OVERDUE
        if any(first <= day < until for first, until in unknown):
            return State.NO_RECORDS
        return State.COMPLIANT if stretch.complete else State.INCOMPLETE

    turns = [stretches[0], *(now for before, now in pairwise(stretches) if _outline(before) != _outline(now))]
    firsts = [each.first for each in turns]
    starts: list[tuple[date, State, str]] = []
    for day in sorted({*firsts, *(day for ends in overdue + unknown for day in ends)} - {date.max}):
        stretch = turns[bisect_right(firsts, day) - 1]
        now = state_on(day, stretch), stretch.installation.dso
        if not starts or starts[-1][1:] != now:
            starts.append((day, *now))
    ends = [*(first for first, _state, _dso in starts[1:]), date.max]
    return [Period(first, until, state, dso) for (first, state, dso), until in zip(starts, ends, strict=True)]


def _outline(stretch: Stretch) -> tuple[bool, bool, bool, str]:
    return stretch.closed, stretch.exempt, stretch.complete, stretch.installation.dso


def records_from(periods: list[Period], stretches: list[Stretch]) -> date | None:
    """Return the day after the last one without records, but none before all due dates were first known."""
    complete = next((each.first for each in stretches if each.complete), date.min)
    day = max([complete, *(each.until for each in periods if each.state == State.NO_RECORDS)])
    return None if day == date.min else day


def year_results(periods: list[Period], lapses: list[Lapse], failures: Iterable[date], as_of: date) -> list[YearResult]:
    """Return each year's result, from that of `as_of` back to the first that has anything but no records."""
    results: dict[int, YearResult] = {}

    def note(result: YearResult, first: int, last: int) -> None:
        for year in range(first, last + 1):
            if year not in results or _RANK[result] < _RANK[results[year]]:
                results[year] = result

    for period in periods:
        last = min(period.until - _DAY, as_of).year
        first = last if period.first == date.min else period.first.year
        note(_QUIET_YEARS.get(period.state, YearResult.NO_RECORDS), first, last)
    for day in failures:
        note(YearResult.FAILED, day.year, day.year)
    for lapse in lapses:
        last_overdue = lapse.done_on - _DAY if lapse.done_on else as_of
        if lapse.done_on is None or lapse.ended_by in (Ending.CLOSING, Ending.EXEMPTION):
            note(YearResult.MISSED, lapse.overdue_from.year, last_overdue.year)
        else:
            note(YearResult.MISSED, lapse.overdue_from.year, lapse.done_on.year - 1)
            note(YearResult.LATE, lapse.done_on.year, lapse.done_on.year)
    return [results.get(year, YearResult.NO_RECORDS) for year in range(as_of.year, min(results) - 1, -1)]
