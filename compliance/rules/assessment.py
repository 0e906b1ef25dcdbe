"""Assesses each station's scope and status, and calculates the fleet's compliance rate."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction

from common.messages import Message
from common.progress import Step, during
from common.status import Status
from compliance.rules import findings, obligations
from compliance.rules.doubt import Failure, open_failures
from compliance.rules.facts import Control, Facts, Station
from compliance.rules.history import History
from compliance.rules.results import Assessment, Finding, FindingCode, Obligation
from compliance.rules.scope import scope_basis
from compliance.rules.terms import judge, term_of

_LEFT_OUT = {FindingCode.NO_METER, FindingCode.UNKNOWN_START, FindingCode.UNKNOWN_SERIES_START}
_KEPT_WHEN_EXEMPT = {FindingCode.UNKNOWN_SERIAL, FindingCode.UNKNOWN_START, FindingCode.UNKNOWN_SERIES_START}


def assess(facts: Facts, as_of: date, only: Collection[str] | None = None) -> list[Assessment]:
    """Assess every station, or `only` those codes, as of `as_of`, ordered by code. Later facts are ignored."""
    history = History(facts, as_of)
    in_doubt = open_failures(history)
    codes = sorted(history.stations if only is None else only)
    return [_assess_station(history, history.stations[code], in_doubt) for code in during(Step.ASSESSING, codes)]


def compliance_rate(counts: Mapping[str, int]) -> Fraction | None:
    """Return the share of in-scope stations that are ok or due soon, or None if none is in scope.

    `counts` has the number of stations per status.
    """
    compliant = counts.get(Status.OK, 0) + counts.get(Status.DUE_SOON, 0)
    in_scope = compliant + counts.get(Status.OVERDUE, 0) + counts.get(Status.INCOMPLETE, 0)
    return Fraction(compliant, in_scope) if in_scope else None


def _assess_station(history: History, station: Station, in_doubt: dict[str, list[Failure]]) -> Assessment:
    if station.closed_on and station.closed_on <= history.as_of:
        return Assessment(station.code, Status.CLOSED)
    result = _as_if_in_scope(history, station, in_doubt)
    deciding = scope_basis(station.volumes, station.measured, history.as_of)
    if deciding is None:
        return replace(result, findings=(*result.findings, findings.UNKNOWN_VOLUME))
    if not deciding.exempts:
        return result
    hidden = [finding for obligation in result.obligations for finding in findings.if_in_scope(obligation)]
    kept = [finding for finding in result.findings if finding.code in _KEPT_WHEN_EXEMPT]
    against = findings.against_data(station, deciding.year)
    return replace(result, status=Status.EXEMPT, obligations=(), findings=(*against, *hidden, *kept))


def _as_if_in_scope(history: History, station: Station, in_doubt: dict[str, list[Failure]]) -> Assessment:
    series = station.on(history.as_of, "series")
    terms = {each: term_of(history, each.serial, series, history.as_of) for each in history.standing_at(station)}
    due: list[Obligation] = []
    noted: list[Finding] = [] if terms else [findings.NO_METER]
    uncounted: list[tuple[Control, Message]] = []

    for placement, term in terms.items():
        noted += findings.about_meter(history, placement, term)
        noted += findings.about_bench(history, term)
        if term:
            due.append(obligations.meter_control(history, term, series))
        if placement.serial in in_doubt:
            due.append(obligations.corrective(history, station, in_doubt[placement.serial][0]))
        for control in history.controls_of[placement.serial]:
            if isinstance(why := judge(history, control, series), Message):
                uncounted.append((control, why))
                noted += findings.about_uncounted(control, why, term)

    if series and terms:
        # With no freshest meter, every standing meter's start is unknown, and each has its finding already.
        if freshest := obligations.freshest_term(history, station):
            due.append(obligations.station_control(history, freshest, list(filter(None, terms.values()))))
            noted += findings.about_bench(history, freshest)
        starts = obligations.series_starts(history, station)
        noted += [findings.unknown_series_start(line) for line, start in starts.items() if start is None]
        since = min(start[0] if start else date.min for start in starts.values())
        noted += findings.about_unconfirmed(history, station, since)
        if all(starts.values()):
            oldest = min(filter(None, starts.values()), key=lambda start: start[0])
            due.append(obligations.series_check(history, station, *oldest))

    return Assessment(
        station.code,
        _status(due, noted),
        tuple(sorted(due, key=lambda obligation: (obligation.kind, obligation.serial or ""))),
        tuple(dict.fromkeys(noted)),
        tuple(findings.gaps(history, station, terms)),
        tuple(uncounted),
    )


def _status(due: list[Obligation], noted: list[Finding]) -> Status:
    statuses = {obligation.status for obligation in due}
    if Status.OVERDUE in statuses:
        return Status.OVERDUE
    if any(finding.code in _LEFT_OUT for finding in noted):
        return Status.INCOMPLETE
    return Status.DUE_SOON if Status.DUE_SOON in statuses else Status.OK
