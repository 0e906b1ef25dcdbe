"""A station's future, cut into periods in which nothing about it changes, with what the rules say at each start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from enum import StrEnum
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from compliance.rules import Facts, SeriesCheck, Station, obligations
from compliance.rules.doubt import Failure, open_failures
from compliance.rules.history import History, group
from compliance.rules.scope import is_exempt, turning_days
from compliance.rules.terms import term_of


class Gap(StrEnum):
    EXEMPT = "exempt"
    NO_METER = "no_meter"
    UNKNOWN_DATE = "unknown_date"


class LeftOut(NamedTuple):
    """A station whose work is missing, in whole or in part."""

    station: str
    dso: str
    why: Gap


class Parties(NamedTuple):
    dso: str
    operator: str
    metering_owner: str


class Period(NamedTuple):
    """A stretch from `start` up to but not including `end`, as the register has it without any future revision.

    `ends` has the end of each standing meter's term, or None if that is not known. `doubts` are their open failures,
    each with its deadline. The station's 15 years run from `freshest`, and `stays` says until when each of its meters
    can restart them. `checks` are the due dates of its series checks.
    """

    station: str
    start: date
    end: date
    parties: Parties
    series: bool
    ends: dict[str, date | None]
    doubts: Sequence[tuple[Failure, date]]
    freshest: date | None
    stays: Sequence[tuple[str, date]]
    checks: Sequence[date]


class Future:
    """The `periods` with work in them, in order of time, for the rest of this year and `years` more."""

    def __init__(self, facts: Facts, as_of: date, years: int) -> None:
        self.as_of, self.years = as_of, range(as_of.year, as_of.year + years + 1)
        self.left_out: set[LeftOut] = set()
        register = _Register(facts, as_of, date(self.years.stop, 1, 1), self.left_out)
        periods = (each for station in facts.stations for each in register.periods(station))
        self.periods = sorted(periods, key=attrgetter("start", "station"))


class _Register:
    def __init__(self, facts: Facts, as_of: date, horizon: date, left_out: set[LeftOut]) -> None:
        self.facts, self.known, self.horizon, self.left_out = facts, History(facts, as_of), horizon, left_out
        self.placements_at = group(facts.placements, attrgetter("station"))
        self.placements_of = group(facts.placements, attrgetter("serial"))
        self.meters = group(facts.meters, attrgetter("serial"))
        self.failures = open_failures(self.known)

    def periods(self, station: Station) -> Iterator[Period]:
        foreseen: list[SeriesCheck] = []
        for start, end in pairwise(self._cuts(station)):
            if is_exempt(station.volumes, station.measured, start):
                self._leave_out(station, start, Gap.EXEMPT)
            elif not (history := self._history(station, start, foreseen)).standing_at(station):
                self._leave_out(station, start, Gap.NO_METER)
            else:
                yield (period := self._period(station, history, end))
                foreseen += [SeriesCheck(station.code, max(due, start)) for due in period.checks[-1:]]

    def _cuts(self, station: Station) -> list[date]:
        start, end = self.known.as_of, min(self.horizon, station.closed_on or self.horizon)
        days = {
            *(change.since for change in station.changes),
            *turning_days(station.volumes, station.measured),
            *(day for each in self.placements_at[station.code] for day in (each.start, each.end)),
        }
        return [start, *sorted(day for day in days if start < day < end), end] if start < end else []

    def _leave_out(self, station: Station, day: date, why: Gap) -> None:
        self.left_out.add(LeftOut(station.code, station.on(day, "dso"), why))

    def _history(self, station: Station, day: date, foreseen: list[SeriesCheck]) -> History:
        """Return the history of this station and its meters only. The whole register for each period takes minutes."""
        serials = {each.serial for each in self.placements_at[station.code]}
        placements = [each for serial in serials for each in self.placements_of[serial]]
        own = replace(
            self.facts,
            stations=[self.known.stations[each] for each in {station.code, *(each.station for each in placements)}],
            placements=placements,
            meters=[each for serial in serials for each in self.meters[serial]],
            controls=[each for serial in serials for each in self.known.controls_of[serial]],
            series_checks=self.known.checks_at[station.code] + foreseen,
        )
        return History(own, day)

    def _period(self, station: Station, history: History, end: date) -> Period:
        start = history.as_of
        series = station.on(start, "series")
        terms = {each.serial: term_of(history, each.serial, series, start) for each in history.standing_at(station)}
        failures = (each for serial in terms for each in self.failures.get(serial, ()))
        freshest = obligations.freshest_term(history, station) if series else None
        return Period(
            station.code,
            start,
            end,
            Parties(*(station.on(start, name) for name in Parties._fields)),
            series,
            {serial: term.end if term else None for serial, term in terms.items()},
            [(each, obligations.corrective(history, station, each).due) for each in failures],
            freshest.start if freshest else None,
            [(each.serial, each.end) for each in history.placements_at[station.code] if each.end >= self.known.as_of],
            list(self._series_checks(station, history, end)) if series else (),
        )

    def _series_checks(self, station: Station, history: History, end: date) -> Iterator[date]:
        starts = obligations.series_starts(history, station).values()
        if not all(starts):
            self._leave_out(station, history.as_of, Gap.UNKNOWN_DATE)
            return
        interval = history.agreement_of(station).series_interval
        last = min(day for day, _why in filter(None, starts))
        while (last := max(due := obligations.next_series_check(last, interval), history.as_of)) < end:
            yield due
