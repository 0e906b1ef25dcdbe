"""The sentences that let a person check a due date: the event it starts from, the term, and the clause.

A clause is cited only for what it says, and what goes beyond it is called our reading.
A meter takes its reasons to other DSOs, so none of them names another station or another station's meter.
"""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from common.messages import Message, Value, say
from common.status import Status
from compliance.rules.contract import SCOPE_VOLUME, STATION_CONTROL_YEARS, Basis, clause
from compliance.rules.doubt import Failure
from compliance.rules.facts import Measured, SeriesInterval
from compliance.rules.scope import Origin, scope_basis
from compliance.rules.terms import Term


def scope(
    status: str,
    closed_on: date | None,
    volumes: Mapping[int, int],
    day: date,
    measured: Mapping[int, Measured] | None = None,
) -> Message | None:
    """Say why a station is in scope or not. Return None if no volume is known, which a finding reports."""
    if status == Status.CLOSED and closed_on:
        return say("Closed since {date}, so nothing is due.", date=closed_on)
    measured = measured or {}
    if (deciding := scope_basis(volumes, measured, day)) is None:
        return None
    figures: dict[str, Value] = {"year": deciding.year, "limit": Decimal(SCOPE_VOLUME)}
    data = measured.get(deciding.year)
    if deciding.volume is None:
        assert data is not None and data.passed_on is not None
        return say(
            "In scope: its hourly data for {year} passed {limit} m³(n), the threshold of annex 2, §1, on {date}. "
            "Counting a part of a year is our reading.",
            date=data.passed_on,
            **figures,
        )
    figures["volume"] = deciding.volume
    if status == Status.EXEMPT:
        reason = say(
            "Exempt: it measured {volume} m³(n) in {year}, which is not more than {limit} (annex 2, §1).", **figures
        )
    else:
        reason = say("In scope: it measured {volume} m³(n) in {year}, more than {limit} (annex 2, §1).", **figures)
    return _with_origin(reason, deciding.origin, data) if any(year <= day.year for year in measured) else reason


def _with_origin(reason: Message, origin: Origin, data: Measured | None) -> Message:
    if origin == Origin.COMPLETE_YEAR:
        return say("{reason} That is the sum of a complete year of hourly data.", reason=reason)
    if data is None:
        return say("{reason} That volume was entered.", reason=reason)
    figures: dict[str, Value] = {"reason": reason, "volume": data.volume}
    if data.complete:
        return say(
            "{reason} That volume was entered, and goes before the {volume} m³(n) of the hourly data.", **figures
        )
    return say(
        "{reason} That volume was entered. The hourly data has {volume} m³(n) for a part of that year.", **figures
    )


def event(term: Term) -> Message:
    if term.from_year_built:
        return say("new from {date}, by our reading of its year of construction", date=term.start)
    match term.basis:
        case Basis.NEW:
            return say("placed new on {date}", date=term.start)
        case Basis.REVISION:
            return say("revised and recalibrated on {date}", date=term.start)
        case Basis.RECALIBRATION:
            return say("recalibrated without revision on {date}", date=term.start)
        case Basis.FINE_CHECK:
            return say("checked in service to 1% on {date}", date=term.start)
        case Basis.COARSE_CHECK:
            return say("checked in service to 2% on {date}", date=term.start)


def meter_control(term: Term, series: bool) -> Message:
    if series and term.basis in (Basis.NEW, Basis.REVISION):
        return say(
            "Meter {event}: {years} years at a station with series set-up. That is the term for two lines that are "
            "controlled in turn (annex 2, §1.1), and by our reading for any number of lines.",
            event=event(term),
            years=term.years,
        )
    return say(
        "Meter {event}: {years} years at a station {setup} (annex 2, §{clause}).",
        event=event(term),
        years=term.years,
        setup=say("with series set-up") if series else say("without series set-up"),
        clause=clause(series),
    )


def station_control(freshest: Term, suggested: Term | None) -> Message:
    reason = say(
        "One of the station’s meters is controlled within {years} years (annex 2, §1.1). By our reading they "
        "run from its freshest meter, {serial}, which was {event}.",
        serial=freshest.serial,
        event=event(freshest),
        years=STATION_CONTROL_YEARS,
    )
    if suggested is None:
        return reason
    return say("{reason} Suggested: {serial}, whose own term ends first.", reason=reason, serial=suggested.serial)


def series_check(start: Message, interval: str) -> Message:
    if interval == SeriesInterval.CALENDAR_YEAR:
        return say(
            "{start}. A series check is yearly (annex 2, §1.1): by the agreement’s setting, it is due by the end "
            "of the next calendar year.",
            start=start,
        )
    return say(
        "{start}. A series check is yearly (annex 2, §1.1): by our reading, it is due within 1 year.", start=start
    )


def line_checked(line: str, day: date) -> Message:
    return say("Line {line} was last checked in series on {date}", line=line, date=day)


def line_never_checked(line: str, day: date) -> Message:
    return say("Line {line} got its first meter on {date} and has no series check on record", line=line, date=day)


def series_gained(day: date) -> Message:
    return say("The station gained its series set-up on {date}", date=day)


def failure(failed: Failure) -> Message:
    if failed.deviation is None:
        return say("failed a control on {date}", date=failed.date)
    return say("failed a series check on {date}, {deviation}% apart", date=failed.date, deviation=failed.deviation)


def corrective(oldest: Failure, days: int) -> Message:
    if oldest.deviation is None:
        return say(
            "Meter {failure}: by our reading it is in doubt, so recalibrate or replace it. The period of {days} "
            "days is a setting of the agreement.",
            failure=failure(oldest),
            days=days,
        )
    return say(
        "Meter {failure}: recalibrate or replace it (annex 2, §1.1). By our reading you may prove it against "
        "a fresh meter instead. The period of {days} days is a setting of the agreement.",
        failure=failure(oldest),
        days=days,
    )
