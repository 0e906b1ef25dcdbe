"""The four obligations of a station that is in scope."""

from datetime import date, timedelta

from common.dates import add_years
from common.messages import Message
from common.status import Status
from compliance.rules import reasons
from compliance.rules.contract import CONTROL_WARNING_DAYS, SERIES_WARNING_DAYS, STATION_CONTROL_YEARS
from compliance.rules.doubt import Failure
from compliance.rules.facts import SeriesCheck, SeriesInterval, Station
from compliance.rules.history import History
from compliance.rules.results import Obligation, ObligationKind
from compliance.rules.terms import Term, freshest_during


def warn_from(kind: ObligationKind, due: date) -> date:
    """Return the first day on which an obligation is due soon."""
    if kind == ObligationKind.CORRECTIVE:
        return date.min
    return due - timedelta(SERIES_WARNING_DAYS if kind == ObligationKind.SERIES_CHECK else CONTROL_WARNING_DAYS)


def _obligation(
    history: History,
    kind: ObligationKind,
    serial: str | None,
    due: date,
    reason: Message,
    start: tuple[date, str | None],
) -> Obligation:
    if history.as_of > due:
        status = Status.OVERDUE
    else:
        status = Status.DUE_SOON if history.as_of >= warn_from(kind, due) else Status.OK
    return Obligation(kind, serial, due, status, reason, *start)


def meter_control(history: History, term: Term, series: bool) -> Obligation:
    reason = reasons.meter_control(term, series)
    return _obligation(history, ObligationKind.METER_CONTROL, term.serial, term.end, reason, (term.start, term.serial))


def corrective(history: History, station: Station, oldest: Failure) -> Obligation:
    days = history.agreement_of(station).corrective_days
    due = oldest.date + timedelta(days)
    reason = reasons.corrective(oldest, days)
    return _obligation(history, ObligationKind.CORRECTIVE, oldest.serial, due, reason, (oldest.date, oldest.serial))


def freshest_term(history: History, station: Station) -> Term | None:
    """Return the term of the latest counted event that any meter had while, or before, it stood at this station."""
    terms = (freshest_during(history, placement) for placement in history.placements_at[station.code])
    return max(filter(None, terms), key=lambda term: term.start, default=None)


def station_control(history: History, freshest: Term, standing: list[Term]) -> Obligation:
    suggested = min(standing, key=lambda term: term.end, default=None)
    due = add_years(freshest.start, STATION_CONTROL_YEARS)
    reason = reasons.station_control(freshest, suggested)
    return _obligation(history, ObligationKind.STATION_CONTROL, None, due, reason, (freshest.start, freshest.serial))


def series_starts(history: History, station: Station) -> dict[str, tuple[date, Message] | None]:
    """Return, for each line with a standing meter, the day from which its year runs and why, or None if unknown."""
    first_meter = first_meters(history, station)
    checked: dict[str, date] = {}
    for check in history.checks_at[station.code]:
        for line in lines_covered(check, first_meter):
            checked[line] = max(check.date, checked.get(line, date.min))

    gained = series_gained(station, history.as_of)
    starts: dict[str, tuple[date, Message] | None] = {}
    for line in (placement.line for placement in history.standing_at(station)):
        day = checked.get(line, first_meter[line])
        if gained > day:
            starts[line] = gained, reasons.series_gained(gained)
        elif line in checked:
            starts[line] = day, reasons.line_checked(line, day)
        else:
            starts[line] = None if day == date.min else (day, reasons.line_never_checked(line, day))
    return starts


def series_check(history: History, station: Station, start: date, why: Message) -> Obligation:
    interval = history.agreement_of(station).series_interval
    due, reason = next_series_check(start, interval), reasons.series_check(why, interval)
    return _obligation(history, ObligationKind.SERIES_CHECK, None, due, reason, (start, None))


def next_series_check(last: date, interval: str) -> date:
    return date(last.year + 1, 12, 31) if interval == SeriesInterval.CALENDAR_YEAR else add_years(last, 1)


def first_meters(history: History, station: Station) -> dict[str, date]:
    """Return the day on which each line got its first meter, or `date.min` if that is not known."""
    first_meter: dict[str, date] = {}
    for placement in history.placements_at[station.code]:
        first_meter[placement.line] = min(first_meter.get(placement.line, date.max), placement.start)
    return first_meter


def lines_covered(check: SeriesCheck, first_meter: dict[str, date]) -> list[str]:
    return [reading.line for reading in check.readings] or _lines_on(check.date, first_meter)


def _lines_on(day: date, first_meter: dict[str, date]) -> list[str]:
    """Return the lines that a check without readings covers: those that existed on its day.

    A check takes two meters. If the register knows fewer on that day, it lacks the earlier ones, as a list of standing
    meters does, and the check covers the two oldest lines. It must not cover a line that is added years later, which
    would then be overdue from its first day.
    """
    until = max([day, *sorted(first_meter.values())[:2]])
    return [line for line, since in first_meter.items() if since <= until]


def series_gained(station: Station, as_of: date) -> date:
    gained, series = date.min, station.series
    for change in station.changes_until(as_of):
        if change.series is not None:
            if change.series and not series:
                gained = change.since
            series = change.series
    return gained
