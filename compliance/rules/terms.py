"""Decides which controls count, and which term a meter is in."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from common.dates import add_years
from common.messages import Message, say
from common.rough_dates import earliest, latest
from compliance.rules.contract import COARSE_ACCURACY, FINE_ACCURACY, Basis, term_years
from compliance.rules.facts import Control, ControlKind, Outcome, Placement
from compliance.rules.history import History

BENCH_WORK: dict[str, Basis] = {ControlKind.REVISION: Basis.REVISION, ControlKind.RECALIBRATION: Basis.RECALIBRATION}


@dataclass(frozen=True, slots=True)
class Term:
    serial: str
    start: date
    years: int
    basis: Basis
    control: Control | None = None
    from_year_built: bool = False

    @property
    def end(self) -> date:
        return add_years(self.start, self.years)


def is_counted_bench_work(history: History, control: Control) -> bool:
    conforms = control.outcome == Outcome.PASS and not control.outside_limits
    return conforms and control.kind in BENCH_WORK and False not in history.accredited(control)


def judge(history: History, control: Control, series: bool) -> Term | Message:
    """Return the term that a control starts at a station with or without series set-up, or why it starts none."""
    term, why_not = _outcomes(history, control, series)
    if term and why_not and control.kind in BENCH_WORK:
        return say("a rough date leaves open whether its bench was accredited, so it can only shorten the term")
    if term and why_not:
        return say("a rough date leaves open whether its technique counted, so it can only shorten the term")
    verdict = term or why_not
    assert verdict
    return verdict


def _outcomes(history: History, control: Control, series: bool) -> tuple[Term | None, Message | None]:
    """Return the shortest term that a control may start, and why it may start none. A rough date can give both."""
    term, why_not = None, None
    for basis in _bases(history, control):
        if isinstance(basis, Message):
            why_not = why_not or basis
        elif (years := term_years(basis, series)) is None:
            why_not = say("a technique that is less accurate than 1% counts only at a station with series set-up")
        elif term is None or years < term.years:
            term = Term(control.serial, control.date, years, basis, control)
    return term, why_not


def _bases(history: History, control: Control) -> list[Basis | Message]:
    if control.outcome == Outcome.FAIL:
        return [say("the meter failed it")]
    if control.outcome == Outcome.INFO:
        return [say("it was recorded for information only")]
    if control.kind == ControlKind.INITIAL_VERIFICATION:
        return [say("a factory certificate leaves the meter new")]
    if control.outside_limits:
        return [say("its last test points lie outside the limits of the meter’s type")]
    if control.kind in BENCH_WORK:
        not_accredited = say("the bench was not accredited")
        return [not_accredited if each is False else BENCH_WORK[control.kind] for each in history.accredited(control)]
    # These reasons follow the meter to other DSOs, so they name no station and no party.
    if not control.technique:
        return [say("its technique is not on record")]
    return [
        _in_service_basis(history, control.technique, dso, day)
        for dso in _dsos_during(history, control)
        for day in (latest(control.date), control.date)
    ] or [say("the meter was not standing on that day")]


def _dsos_during(history: History, control: Control) -> Iterator[str]:
    """Yield the DSO of the station where an in-service check was made, or each that a rough date allows."""
    last = latest(control.date)
    for placement in history.placements_of[control.serial]:
        if placement.allows_check_on(control.date):
            station = history.stations[placement.station]
            yield station.on(control.date, "dso")
            yield from (each.dso for each in station.changes if each.dso and control.date < each.since <= last)
            if last <= placement.end:
                return


def _in_service_basis(history: History, technique: str, dso: str, day: date) -> Basis | Message:
    recognition = history.recognitions.get((technique.casefold(), dso))
    by_tso = recognition is not None and (recognition.tso_recognised_on or date.max) <= day
    by_dso = recognition is not None and (recognition.dso_recognised_on or date.max) <= day
    if recognition is None or not (by_tso or by_dso):
        return say("neither party had recognised its technique on that day")
    if not by_tso:
        return say("the TSO had not recognised its technique on that day")
    if not by_dso:
        return say("the DSO had not recognised its technique on that day")
    if recognition.accuracy > COARSE_ACCURACY:
        return say("its technique is less accurate than 2%")
    return Basis.FINE_CHECK if recognition.accuracy <= FINE_ACCURACY else Basis.COARSE_CHECK


def term_of(history: History, serial: str, series: bool, until: date) -> Term | None:
    """Return the term from the meter's latest counted event through `until`, or None if its start is unknown.

    Where rough dates leave open which control was the latest, or whether it counts, the term that ends first stands.
    """
    certain, doubtful = _counted(history, serial, series, until)
    last = max(certain, key=_freshness, default=None)
    rivals = [term for term in (*certain, *doubtful) if last is None or latest(term.start) > last.start]
    term = last or _as_new(history, serial, series, until)
    return term and min([term, *rivals], key=lambda term: term.end)


def freshest_during(history: History, placement: Placement) -> Term | None:
    """Return the term of the meter's latest counted event that was certainly not after the placement's end."""
    until = min(placement.latest_end, history.as_of)
    certain, doubtful = _counted(history, placement.serial, True, until)
    if in_time := [term for term in certain if latest(term.start) <= placement.end]:
        return max(in_time, key=_freshness)
    # If one of the others does count, the meter was not new, and that control may be older than its placement.
    new = _as_new(history, placement.serial, True, min(placement.end, until))
    return new and min([new, *certain, *doubtful], key=lambda term: term.start)


def term_from(history: History, serial: str, series: bool, start: date) -> Term | None:
    """Return the meter's term that starts on this date."""
    certain, doubtful = _counted(history, serial, series, start)
    own = [term for term in certain if term.start == start] or [term for term in doubtful if term.start == start]
    return max(own, key=_freshness, default=None) or _as_new(history, serial, series, start)


def _freshness(term: Term) -> tuple[date, int]:
    return earliest(term.start), term.years


def _counted(history: History, serial: str, series: bool, until: date) -> tuple[list[Term], list[Term]]:
    """Return the terms of the controls that certainly count, and of those that may."""
    certain, doubtful = list[Term](), list[Term]()
    for control in history.controls_of[serial]:
        if control.date <= until:
            term, why_not = _outcomes(history, control, series)
            if term:
                (doubtful if why_not else certain).append(term)
    return certain, doubtful


def _as_new(history: History, serial: str, series: bool, until: date) -> Term | None:
    years = term_years(Basis.NEW, series)
    assert years is not None
    first = min(history.placements_of[serial], key=lambda each: each.start, default=None)
    if first and first.installed_on:
        return Term(serial, first.installed_on, years, Basis.NEW)
    built = history.year_built.get(serial)
    if first and built and built <= until.year:
        return Term(serial, date(built, 1, 1), years, Basis.NEW, from_year_built=True)
    return None
