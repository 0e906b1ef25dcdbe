"""Builds the findings: what a person should know or supply before trusting a station's due dates."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from common.messages import Message, say
from common.status import Status
from compliance.rules.contract import NEW_METER_MAX_AGE_YEARS, SCOPE_VOLUME, Basis
from compliance.rules.facts import Control, ControlKind, Outcome, Placement, Station
from compliance.rules.history import History
from compliance.rules.results import Finding, FindingCode, Obligation, ObligationKind
from compliance.rules.terms import BENCH_WORK, Term

NO_METER = Finding(FindingCode.NO_METER, say("No meter is standing at this station."))
UNKNOWN_VOLUME = Finding(
    FindingCode.UNKNOWN_VOLUME, say("No annual volume is known, so the station is taken to be in scope.")
)


def about_meter(history: History, placement: Placement, term: Term | None) -> Iterator[Finding]:
    serial = placement.serial
    if serial.startswith("?"):
        message = say("The serial number of the meter on line {line} is missing.", line=placement.line)
        yield Finding(FindingCode.UNKNOWN_SERIAL, message, serial)
    if term is None:
        message = say(
            "Meter {serial} has no due date: its first placement date, its year of construction or its last control "
            "is needed.",
            serial=serial,
        )
        yield Finding(FindingCode.UNKNOWN_START, message, serial)
        return
    built = history.year_built.get(serial)
    if term.basis == Basis.NEW and built and term.start.year - built > NEW_METER_MAX_AGE_YEARS:
        message = say(
            "Meter {serial} counts as new from {date} but was built in {year}. Is an earlier placement or a control "
            "missing?",
            serial=serial,
            date=term.start,
            year=built,
        )
        yield Finding(FindingCode.OLD_WHEN_PLACED, message, serial)


def about_bench(history: History, term: Term | None) -> Iterator[Finding]:
    if term and term.control and term.control.kind in BENCH_WORK and None in history.accredited(term.control):
        message = say(
            "The control of meter {serial} on {date} counts, but does not say whether the bench was accredited.",
            serial=term.serial,
            date=term.start,
        )
        yield Finding(FindingCode.UNKNOWN_ACCREDITATION, message, term.serial)


def about_uncounted(control: Control, why: Message, term: Term | None) -> Iterator[Finding]:
    """Yield a finding for an uncounted control, if it was meant to count and would have moved the due date."""
    if control.outcome != Outcome.PASS or control.kind == ControlKind.INITIAL_VERIFICATION:
        return
    if term and term.control and control.date <= term.start:
        return
    lacks_technique = control.kind == ControlKind.IN_SERVICE_CHECK and not control.technique
    message = say(
        "The control of meter {serial} on {date} does not count: {why}.",
        serial=control.serial,
        date=control.date,
        why=why,
    )
    code = FindingCode.UNKNOWN_TECHNIQUE if lacks_technique else FindingCode.UNCOUNTED_CONTROL
    yield Finding(code, message, control.serial)


def about_unconfirmed(history: History, station: Station, since: date) -> Iterator[Finding]:
    """Yield a finding for the latest declared pass, if it is later than the start of the current term."""
    day = max((check.date for check in history.unconfirmed_at[station.code]), default=date.min)
    if day > since:
        message = say(
            "The DSO has declared a passed series check on {date}. It counts once the TSO confirms it.", date=day
        )
        yield Finding(FindingCode.UNCONFIRMED_CHECK, message)


def unknown_series_start(line: str) -> Finding:
    message = say(
        "The series check has no due date: the last series check of line {line}, or the day it got its first meter, "
        "is needed.",
        line=line,
    )
    return Finding(FindingCode.UNKNOWN_SERIES_START, message)


def if_in_scope(obligation: Obligation) -> Iterator[Finding]:
    """Yield a finding for an exempt station's obligation that is corrective or would be overdue.

    Otherwise one mild year, which makes a station exempt, would hide it.
    """
    if obligation.kind == ObligationKind.CORRECTIVE:
        message = say(
            "The station is exempt, but meter {serial} is in doubt. {reason}",
            serial=obligation.serial or "",
            reason=obligation.reason,
        )
        yield Finding(FindingCode.EXEMPT_IN_DOUBT, message, obligation.serial)
    elif obligation.status == Status.OVERDUE:
        if obligation.serial:
            work = say("the control of meter {serial}", serial=obligation.serial)
        elif obligation.kind == ObligationKind.SERIES_CHECK:
            work = say("the series check")
        else:
            work = say("the station’s 15-year control")
        message = say(
            "The station is exempt. In scope, {work} would have been due on {date}. {reason}",
            work=work,
            date=obligation.due,
            reason=obligation.reason,
        )
        yield Finding(FindingCode.EXEMPT_OVERDUE, message, obligation.serial)


def against_data(station: Station, year: int) -> Iterator[Finding]:
    """Yield a finding if the entered volume exempts the station, but that year's hourly data would not."""
    if (data := station.measured.get(year)) and data.volume > SCOPE_VOLUME:
        message = say(
            "The station is exempt by the {entered} m³(n) entered for {year}, but its hourly data adds up to "
            "{measured} m³(n). Correct or delete the entered volume if the data is right.",
            entered=Decimal(station.volumes[year]),
            year=year,
            measured=data.volume,
        )
        yield Finding(FindingCode.EXEMPT_AGAINST_DATA, message)


def gaps(history: History, station: Station, terms: dict[Placement, Term | None]) -> Iterator[Finding]:
    for placement, term in terms.items():
        if term and placement.installed_on is None:
            message = say("The placement date of meter {serial} is missing.", serial=placement.serial)
            yield Finding(FindingCode.UNKNOWN_PLACEMENT_DATE, message, placement.serial)
    if not station.on(history.as_of, "metering_owner"):
        yield Finding(FindingCode.UNKNOWN_OWNER, say("The owner of the metering, who bears its controls, is missing."))
    if not station.on(history.as_of, "operator"):
        yield Finding(FindingCode.UNKNOWN_OPERATOR, say("The operator of the station is missing."))
