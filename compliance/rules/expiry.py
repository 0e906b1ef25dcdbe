"""Calculates how long an assessment stays true if nobody records anything."""

from collections.abc import Iterable
from datetime import date, timedelta
from operator import attrgetter

from common.status import Status
from compliance.rules.facts import Facts
from compliance.rules.history import group
from compliance.rules.obligations import warn_from
from compliance.rules.results import Assessment


def expiry_days(facts: Facts, as_of: date, assessments: Iterable[Assessment]) -> dict[str, date]:
    """Return, for each assessed station, the first later day on which its assessment may differ."""
    stations = {station.code: station for station in facts.stations}
    placements = group(facts.placements, attrgetter("station"))
    # Work cannot be recorded ahead of its day, so there is none after `as_of` unless a clock was set back.
    work = [control.date for control in facts.controls] + [check.date for check in facts.series_checks]
    for_all = min([date(as_of.year + 1, 1, 1), *(day for day in work if day > as_of)])

    expiries = {}
    for assessment in assessments:
        station = stations[assessment.station]
        days = [for_all, station.closed_on, *(change.since for change in station.changes)]
        days += [each.passed_on for each in station.measured.values()]
        for placement in placements[station.code]:
            days += [placement.installed_on, placement.removed_on]
        for obligation in assessment.obligations:
            days += [warn_from(obligation.kind, obligation.due), obligation.due + timedelta(1)]
        if assessment.status == Status.EXEMPT:
            # Its findings hang on due dates that the assessment does not carry.
            days.append(as_of + timedelta(1))
        expiries[station.code] = min(day for day in days if day and day > as_of)
    return expiries
