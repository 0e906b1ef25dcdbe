"""The facts that exist on one day, indexed and in a fixed order, so that the order of rows cannot matter."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, timedelta
from operator import attrgetter
from typing import TypeVar

from common.rough_dates import earliest, latest
from common.text import fold
from compliance.rules.facts import Agreement, Control, Facts, Placement, Station

T = TypeVar("T")
K = TypeVar("K")


def group(items: Iterable[T], key: Callable[[T], K]) -> defaultdict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def in_order(placements: Iterable[Placement]) -> list[Placement]:
    """Sort the placements so that those of a line, and those of a meter, are as they followed each other."""
    placements = list(placements)
    turns = _turns_of_brief_stays(placements)
    return sorted(placements, key=lambda x: (turns.get(x, x.turn) if turns else x.turn, x.station, x.line, x.serial))


def _turns_of_brief_stays(placements: list[Placement]) -> dict[Placement, tuple[date, date]]:
    """Put each placement that rough dates tie to no day on the last day that its line and its meter were free."""
    if not (brief := [each for each in placements if each.latest_start > each.end]):
        return {}
    on_line, of_meter = group(placements, attrgetter("station", "line")), group(placements, attrgetter("serial"))
    turns = {}
    for stay in brief:
        day, end = stay.turn
        for first, last in sorted(x.turn for x in on_line[stay.station, stay.line] + of_meter[stay.serial])[::-1]:
            if end <= first < day < last:
                day = first
        turns[stay] = day, end
    return turns


def _as_known_on(day: date, placement: Placement) -> Placement:
    return replace(placement, removed_on=None) if placement.removed_on and placement.removed_on > day else placement


def _without_waiting(ordered: list[Placement], day: date) -> list[Placement]:
    """Leave out the placements with a rough date that cannot have begun, as their line or meter is not free yet."""

    def waits(index: int, own: Placement) -> bool:
        before = (
            x for x in ordered[:index] if x.serial == own.serial or (x.station, x.line) == (own.station, own.line)
        )
        return any(each.stands_on(day) for each in before)

    return [each for index, each in enumerate(ordered) if each.latest_start <= day or not waits(index, each)]


def _control_order(control: Control) -> tuple[date, date, str, str, str, str, int, str]:
    # Of two that are otherwise alike, the first starts the term: let that be the one known to be accredited.
    accredited = (True, None, False).index(control.accredited)
    return (
        earliest(control.date),
        latest(control.date),
        control.serial,
        control.kind,
        control.outcome,
        control.technique,
        accredited,
        control.bench,
    )


class History:
    def __init__(self, facts: Facts, as_of: date) -> None:
        self.as_of = as_of
        self.stations = {station.code: station for station in facts.stations}
        self.year_built = {meter.serial: meter.year_built for meter in facts.meters}
        self.recognitions = {(each.technique.casefold(), each.dso): each for each in facts.recognitions}
        self._agreements = facts.agreements
        self._accreditations = dict(group(facts.accreditations, lambda each: fold(each.bench)))

        placements = in_order(_as_known_on(as_of, each) for each in facts.placements if each.start <= as_of)
        placements = _without_waiting(placements, as_of)
        self.placements_at = group(placements, attrgetter("station"))
        self.placements_of = group(placements, attrgetter("serial"))

        controls = (control for control in facts.controls if control.date <= as_of)
        self.controls = sorted(controls, key=_control_order)
        self.controls_of = group(self.controls, attrgetter("serial"))

        checks = [check for check in facts.series_checks if check.date <= as_of]
        self.checks = [check for check in checks if check.counts]
        self.unconfirmed_at = group((check for check in checks if not check.counts), attrgetter("station"))
        self.checks_at = group(self.checks, attrgetter("station"))

    def standing_at(self, station: Station) -> list[Placement]:
        standing = (each for each in self.placements_at[station.code] if each.stands_on(self.as_of))
        return sorted(standing, key=attrgetter("line"))

    def agreement_of(self, station: Station) -> Agreement:
        return self._agreements.get(station.on(self.as_of, "dso"), Agreement())

    def accredited(self, control: Control) -> set[bool | None]:
        """Return whether a control's bench was accredited: None if that is not known, and both for some rough dates.

        The register of benches decides for those that it has, unless the control itself says no.
        """
        if control.accredited is False or not (control.bench and self._accreditations):
            return {control.accredited}
        if (periods := self._accreditations.get(fold(control.bench))) is None:
            return {control.accredited}
        day, last_day = earliest(control.date), latest(control.date)
        for each in sorted(periods, key=lambda each: each.first or date.min):
            if (each.first or date.min) <= day <= (until := each.last or date.max):
                if last_day <= until:
                    return {True}
                day = until + timedelta(1)
        partly = any((x.first or date.min) <= last_day and control.date <= (x.last or date.max) for x in periods)
        return {False, partly}
