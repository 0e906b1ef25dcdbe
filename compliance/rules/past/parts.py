"""Cuts out the few facts that bear on one station, so that the rules can be run on many of its days."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter

from common.rough_dates import RoughDate
from common.text import fold
from compliance.rules.facts import Facts, Outcome, Placement, SeriesCheck, Station
from compliance.rules.history import group


@dataclass(frozen=True, slots=True)
class Part:
    """What bears on one station.

    `meters` has the facts behind its meters' terms, and `doubt` those behind their doubt, if one of them ever failed.
    `checks` are its series checks that count, oldest first. `failures` are the dates of what failed at the station.
    """

    station: Station
    meters: Facts
    doubt: Facts | None
    checks: list[SeriesCheck]
    failures: list[date]


class Parts:
    def __init__(self, facts: Facts, as_of: date) -> None:
        self.stations = {station.code: station for station in facts.stations}
        self._facts = facts
        self._meters = {meter.serial: meter for meter in facts.meters}
        self._placements_at = group(facts.placements, attrgetter("station"))
        self._placements_of = group(facts.placements, attrgetter("serial"))
        self._periods_of = group(facts.accreditations, lambda each: fold(each.bench))

        controls = [control for control in facts.controls if control.date <= as_of]
        checks = sorted((x for x in facts.series_checks if x.date <= as_of and x.counts), key=attrgetter("date"))
        failed_checks = [check for check in checks if not check.passed]
        self._controls_of = group(controls, attrgetter("serial"))
        self._checks_at = group(checks, attrgetter("station"))
        self._failed_at = group(failed_checks, attrgetter("station"))
        self._suspects = {control.serial for control in controls if control.outcome == Outcome.FAIL}
        self._suspects.update(reading.serial for check in failed_checks for reading in check.readings)

    def of(self, code: str) -> Part:
        placements = self._placements_at[code]
        serials = {placement.serial for placement in placements}
        failures = [check.date for check in self._failed_at[code]] + [
            control.date
            for placement in placements
            for control in self._controls_of[placement.serial]
            if control.outcome == Outcome.FAIL and placement.allows_check_on(control.date)
        ]
        doubt = self._about_doubt(suspects) if (suspects := serials & self._suspects) else None
        return Part(self.stations[code], self._about_meters(serials), doubt, self._checks_at[code], failures)

    def _about_meters(self, serials: Collection[str]) -> Facts:
        placements = self._with_neighbours([each for serial in serials for each in self._placements_of[serial]])
        controls = [control for serial in serials for control in self._controls_of[serial]]
        benches = {fold(control.bench) for control in controls} if self._facts.accreditations else ()
        return Facts(
            stations=[self.stations[code] for code in {placement.station for placement in placements}],
            placements=placements,
            meters=[self._meters[serial] for serial in serials if serial in self._meters],
            controls=controls,
            recognitions=self._facts.recognitions if any(control.technique for control in controls) else (),
            agreements=self._facts.agreements,
            accreditations=[period for bench in benches for period in self._periods_of[bench]],
        )

    def _with_neighbours(self, placements: list[Placement]) -> list[Placement]:
        """Add the placements that one with a rough date may have to wait for: those of its line and of its meter."""
        found, waiting = set(placements), list(placements)
        while waiting:
            if isinstance((own := waiting.pop()).installed_on, RoughDate):
                on_line = (each for each in self._placements_at[own.station] if each.line == own.line)
                more = {*on_line, *self._placements_of[own.serial]} - found
                found |= more
                waiting += more
        return list(found)

    def _about_doubt(self, suspects: set[str]) -> Facts:
        """Follow the series checks from meter to meter, since only one that is not in doubt can clear another."""
        serials, waiting, checks = set(suspects), list(suspects), dict[int, SeriesCheck]()
        while waiting:
            serial = waiting.pop()
            for code in {placement.station for placement in self._placements_of[serial]}:
                for check in self._checks_at[code]:
                    if serial in (compared := {reading.serial for reading in check.readings}):
                        checks[id(check)] = check
                        waiting += (compared - serials) & self._suspects
                        serials |= compared
        return replace(self._about_meters(serials), series_checks=list(checks.values()))
