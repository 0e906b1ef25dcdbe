"""Splits a station's life into stretches of days on which `assess` gives the same due dates.

Assessing each of those days afresh would take too long for a fleet. So each kind of due date is worked out only on the
days that can change it. The tests hold the result to `assess`.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from common.rough_dates import RoughDate, earliest, latest
from compliance.rules import obligations
from compliance.rules.contract import SCOPE_VOLUME
from compliance.rules.doubt import Failure, open_failures
from compliance.rules.facts import Facts, Outcome, SeriesCheck, Station
from compliance.rules.history import History
from compliance.rules.past.parts import Part
from compliance.rules.results import ObligationKind
from compliance.rules.scope import is_exempt, turning_days
from compliance.rules.terms import term_of

# An obligation is known by its kind and its meter.
Key = tuple[ObligationKind, str | None]

_SERIES_CHECK: Key = ObligationKind.SERIES_CHECK, None


class Due(NamedTuple):
    day: date
    start: date


class Installation:
    """The station's set-up, its standing meters and the due dates of their controls, from a day until they change."""

    def __init__(self, part: Part, day: date) -> None:
        self.history = history = History(part.meters, day)
        station = part.station
        standing = history.standing_at(station)
        self.dso: str = station.on(day, "dso")
        self.series: bool = station.on(day, "series")
        self.serials = {placement.serial for placement in standing}

        terms = [term for serial in sorted(self.serials) if (term := term_of(history, serial, self.series, day))]
        due = [obligations.meter_control(history, term, self.series) for term in terms]
        if self.series and standing and (freshest := obligations.freshest_term(history, station)):
            due.append(obligations.station_control(history, freshest, []))
        self.dues: dict[Key, Due] = {(each.kind, each.serial): Due(each.due, each.start) for each in due}
        self.complete = 0 < len(terms) == len(self.serials)

        self._lines = [placement.line for placement in standing] if self.series else []
        self._first_meter = obligations.first_meters(history, station)
        self._gained = obligations.series_gained(station, day)
        self._interval = history.agreement_of(station).series_interval
        self._checked = dict(self._first_meter)
        self._checks_seen = 0

    def series_start(self, checks: list[SeriesCheck], day: date) -> date | None:
        """Return the day from which the series check's year runs, or `date.min` if unknown. Ask in order of days."""
        if not self._lines:
            return None
        while self._checks_seen < len(checks) and (check := checks[self._checks_seen]).date <= day:
            for line in obligations.lines_covered(check, self._first_meter):
                self._checked[line] = check.date
            self._checks_seen += 1
        return max(min([self._checked[line] for line in self._lines]), self._gained)

    def series_due(self, start: date) -> Due:
        return Due(obligations.next_series_check(start, self._interval), start)


class Stretch(NamedTuple):
    """The days from `first` up to the next stretch. Without `complete`, a missing fact leaves a due date unknown."""

    first: date
    installation: Installation
    closed: bool
    exempt: bool
    complete: bool
    dues: dict[Key, Due]


def find_stretches(part: Part, as_of: date) -> list[Stretch]:
    station = part.station
    installed = {date.min, *_days_of(part.meters), *(change.since for change in station.changes)}
    scopes, doubts = dict(_scopes(station)), dict(_doubts(part.doubt, as_of)) if part.doubt else {}
    days = {*installed, *scopes, *doubts, *(earliest(check.date) for check in part.checks)}
    closed_on = station.closed_on or date.max

    stretches, exempt, in_doubt = [], False, dict[str, list[Failure]]()
    for day in sorted(day for day in (days | {closed_on}) if day <= min(as_of, closed_on)):
        if day in installed:
            installation = Installation(part, day)
        exempt, in_doubt = scopes.get(day, exempt), doubts.get(day, in_doubt)
        dues, start = dict[Key, Due](), None
        if day < closed_on and not exempt:
            dues |= installation.dues
            if (start := installation.series_start(part.checks, day)) and start != date.min:
                dues[_SERIES_CHECK] = installation.series_due(start)
            for serial in sorted(installation.serials.intersection(in_doubt)) if in_doubt else ():
                work = obligations.corrective(installation.history, station, in_doubt[serial][0])
                dues[work.kind, serial] = Due(work.due, work.start)
        complete = installation.complete and start != date.min
        stretches.append(Stretch(day, installation, day == closed_on, exempt, complete, dues))
    return stretches


def _days_of(facts: Facts) -> set[date]:
    """Return the days on which these placements and controls can change a term."""
    ends = [day for each in facts.placements for day in (each.installed_on, each.removed_on) if day]
    undated = {each.serial for each in facts.placements if each.installed_on is None}
    return {
        *map(earliest, ends),
        *map(latest, ends),
        *(earliest(control.date) for control in facts.controls),
        *(date(each.year_built, 1, 1) for each in facts.meters if each.year_built and each.serial in undated),
    }


def _scopes(station: Station) -> Iterator[tuple[date, bool]]:
    """Yield each day on which the station becomes exempt, or stops being so."""
    if station.measured or any(volume <= SCOPE_VOLUME for volume in station.volumes.values()):
        days = turning_days(station.volumes, station.measured)
        exempt = False
        for day in sorted(days):
            if is_exempt(station.volumes, station.measured, day) != exempt:
                yield day, (exempt := not exempt)


def _doubts(facts: Facts, as_of: date) -> Iterator[tuple[date, dict[str, list[Failure]]]]:
    """Yield the open failures on each day that can change them."""
    failed = {earliest(control.date) for control in facts.controls if control.outcome == Outcome.FAIL}
    failed.update(earliest(check.date) for check in facts.series_checks if not check.passed)
    dates = [each.date for each in facts.controls] + [each.date for each in facts.series_checks]
    dates += [day for each in facts.placements for day in (each.installed_on, each.removed_on) if day]
    accepted = [check.cause_accepted_on for check in facts.series_checks if check.cause_accepted_on]
    # With rough dates, a later fact can open a closed failure again.
    may_reopen = any(isinstance(day, RoughDate) for day in dates)
    in_doubt, first = dict[str, list[Failure]](), min(failed)
    for day in sorted({*_days_of(facts), *map(earliest, dates), *accepted}):
        if first <= day <= as_of and (in_doubt or may_reopen or day in failed):
            yield day, (in_doubt := open_failures(History(facts, day)))
