"""The work that keeps every station compliant, if each control is a revision on its due date.

A station's future is cut into periods in which nothing about it changes. The rules say what is due at the start of
each, given the work proposed so far; within one, due dates only repeat.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from common.dates import add_years
from compliance.rules import Control, ControlKind, Facts, ObligationKind, Placement, SeriesCheck, Station, obligations
from compliance.rules.contract import STATION_CONTROL_YEARS, Basis, term_years
from compliance.rules.doubt import open_failures
from compliance.rules.history import History, group
from compliance.rules.scope import is_exempt, turning_days
from compliance.rules.terms import term_of

YEARS = 30


class Work(NamedTuple):
    """A series check, or else a revision of `serial`, with the station's parties on that day.

    `kind` is the obligation that asks for it. `day` is later than `due` only for what is overdue from the start,
    or becomes so through a change.
    """

    day: date
    station: str
    kind: str
    serial: str
    due: date
    dso: str
    operator: str
    metering_owner: str


class Gap(StrEnum):
    EXEMPT = "exempt"
    NO_METER = "no_meter"
    UNKNOWN_DATE = "unknown_date"


class LeftOut(NamedTuple):
    """A station whose work is missing, in whole or in part."""

    station: str
    dso: str
    why: Gap


@dataclass(frozen=True, slots=True)
class Forecast:
    years: range
    work: list[Work]
    left_out: set[LeftOut]


def forecast(facts: Facts, as_of: date, years: int = YEARS) -> Forecast:
    """Return the work for the rest of this year and `years` more, in order of date.

    Closings, changes and placements that are dated ahead are taken into account.
    """
    span = range(as_of.year, as_of.year + years + 1)
    future = _Future(facts, as_of)
    periods = [each for station in facts.stations for each in future.periods(station, date(span.stop, 1, 1))]
    # The periods of all stations are taken in order of time, because a meter that moves keeps its revisions.
    work = [each for period in sorted(periods, key=attrgetter("start")) for each in future.work_in(period)]
    return Forecast(span, sorted(work), future.left_out)


class _Period(NamedTuple):
    """A stretch in which nothing about a station changes, from `start` up to but not including `end`."""

    station: Station
    start: date
    end: date


_Due = tuple[ObligationKind, str, date]


class _Future:
    """The register as it grows with the proposed work."""

    def __init__(self, facts: Facts, as_of: date) -> None:
        self.facts, self.known = facts, History(facts, as_of)
        self.placements_at = group(facts.placements, attrgetter("station"))
        self.placements_of = group(facts.placements, attrgetter("serial"))
        self.meters = group(facts.meters, attrgetter("serial"))
        self.failures = open_failures(self.known)
        self.revisions: defaultdict[str, list[Control]] = defaultdict(list)
        self.checks: defaultdict[str, list[SeriesCheck]] = defaultdict(list)
        self.left_out: set[LeftOut] = set()

    def periods(self, station: Station, horizon: date) -> list[_Period]:
        start, end = self.known.as_of, min(horizon, station.closed_on or horizon)
        days = {
            *(change.since for change in station.changes),
            *turning_days(station.volumes, station.measured),
            *(day for each in self.placements_at[station.code] for day in (each.start, each.end)),
        }
        cuts = [start, *sorted(day for day in days if start < day < end), end]
        return [_Period(station, *each) for each in pairwise(cuts)] if start < end else []

    def work_in(self, period: _Period) -> list[Work]:
        station, start, _end = period
        if is_exempt(station.volumes, station.measured, start):
            self._leave_out(period, Gap.EXEMPT)
            return []
        history = self._history(period)
        if not (standing := history.standing_at(station)):
            self._leave_out(period, Gap.NO_METER)
            return []
        work = [*self._revisions(period, history, standing), *self._series_checks(period, history)]
        parties = [station.on(start, name) for name in ("dso", "operator", "metering_owner")]
        return [Work(max(due, start), station.code, kind, serial, due, *parties) for kind, serial, due in work]

    def _leave_out(self, period: _Period, why: Gap) -> None:
        self.left_out.add(LeftOut(period.station.code, period.station.on(period.start, "dso"), why))

    def _history(self, period: _Period) -> History:
        """Return the history of this station and its meters only. The whole register for each period takes minutes."""
        code = period.station.code
        serials = {each.serial for each in self.placements_at[code]}
        placements = [each for serial in serials for each in self.placements_of[serial]]
        own = replace(
            self.facts,
            stations=[self.known.stations[each] for each in {code, *(each.station for each in placements)}],
            placements=placements,
            meters=[each for serial in serials for each in self.meters[serial]],
            controls=[each for serial in serials for each in self.known.controls_of[serial] + self.revisions[serial]],
            series_checks=self.known.checks_at[code] + self.checks[code],
        )
        return History(own, period.start)

    def _revisions(self, period: _Period, history: History, standing: list[Placement]) -> Iterator[_Due]:
        station, start, end = period
        series = station.on(start, "series")
        years = term_years(Basis.REVISION, series)
        assert years is not None
        serials = [each.serial for each in standing]
        ends = {serial: term.end for serial in serials if (term := term_of(history, serial, series, start))}
        if len(ends) < len(serials):
            self._leave_out(period, Gap.UNKNOWN_DATE)
        freshest = term.start if series and (term := obligations.freshest_term(history, station)) else None

        while True:
            pending: list[_Due] = [
                (ObligationKind.CORRECTIVE, serial, obligations.corrective(history, station, failures[0]).due)
                for serial in serials
                if (failures := self.failures.get(serial))
            ]
            pending += [(ObligationKind.METER_CONTROL, serial, due) for serial, due in ends.items()]
            if freshest:
                first_to_end = min(serials, key=lambda serial: ends.get(serial, date.max))
                pending += [(ObligationKind.STATION_CONTROL, first_to_end, add_years(freshest, STATION_CONTROL_YEARS))]
            # On the same day the station control comes last, because any other revision satisfies it too.
            first = min(pending, key=lambda each: max(each[2], start), default=None)
            if first is None or (day := max(first[2], start)) >= end:
                return
            yield first
            self._revise(first[1], day)
            ends[first[1]], freshest = add_years(day, years), day if series else None

    def _revise(self, serial: str, day: date) -> None:
        self.revisions[serial].append(Control(serial, day, ControlKind.REVISION, accredited=True))
        # Bench work does not close a series check that failed on the same day.
        self.failures[serial] = [each for each in self.failures.get(serial, ()) if each.date == day and each.deviation]

    def _series_checks(self, period: _Period, history: History) -> Iterator[_Due]:
        station, start, end = period
        if not station.on(start, "series"):
            return
        starts = obligations.series_starts(history, station).values()
        if not all(starts):
            self._leave_out(period, Gap.UNKNOWN_DATE)
            return
        interval = history.agreement_of(station).series_interval
        first = last = min(day for day, _why in filter(None, starts))
        while (day := max(due := obligations.next_series_check(last, interval), start)) < end:
            yield ObligationKind.SERIES_CHECK, "", due
            last = day
        if last != first:
            self.checks[station.code].append(SeriesCheck(station.code, last))
