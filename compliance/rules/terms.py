"""Decides which controls count, and which term a meter is in."""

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


def is_counted_bench_work(control: Control) -> bool:
    conforms = control.outcome == Outcome.PASS and not control.outside_limits
    return conforms and control.kind in BENCH_WORK and control.accredited is not False


def judge(history: History, control: Control, series: bool) -> Term | Message:
    """Return the term that a control starts at a station with or without series set-up, or why it starts none."""
    basis = _basis(history, control)
    if isinstance(basis, Message):
        return basis
    years = term_years(basis, series)
    if years is None:
        return say("a technique that is less accurate than 1% counts only at a station with series set-up")
    return Term(control.serial, control.date, years, basis, control)


def _basis(history: History, control: Control) -> Basis | Message:
    if control.outcome == Outcome.FAIL:
        return say("the meter failed it")
    if control.outcome == Outcome.INFO:
        return say("it was recorded for information only")
    if control.kind == ControlKind.INITIAL_VERIFICATION:
        return say("a factory certificate leaves the meter new")
    if control.outside_limits:
        return say("its last test points lie outside the limits of the meter’s type")
    if control.kind in BENCH_WORK:
        return BENCH_WORK[control.kind] if is_counted_bench_work(control) else say("the bench was not accredited")
    return _in_service_basis(history, control)


def _in_service_basis(history: History, control: Control) -> Basis | Message:
    # These reasons follow the meter to other DSOs, so they name no station and no party.
    if not control.technique:
        return say("its technique is not on record")
    where = next((each for each in history.placements_of[control.serial] if each.allows_check_on(control.date)), None)
    if where is None:
        return say("the meter was not standing on that day")
    dso = history.stations[where.station].on(control.date, "dso")
    recognition = history.recognitions.get((control.technique.casefold(), dso))
    by_tso = recognition is not None and (recognition.tso_recognised_on or date.max) <= control.date
    by_dso = recognition is not None and (recognition.dso_recognised_on or date.max) <= control.date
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

    Where rough dates leave open which control was the latest, the term that ends first stands.
    """
    if not (counted := _counted(history, serial, series, until)):
        return _as_new(history, serial, series, until)
    last = max(counted, key=_freshness)
    return min([last, *(term for term in counted if latest(term.start) > last.start)], key=lambda term: term.end)


def freshest_during(history: History, placement: Placement) -> Term | None:
    """Return the term of the meter's latest counted event that was certainly not after the placement's end."""
    until = min(placement.end, history.as_of)
    counted = _counted(history, placement.serial, True, until)
    in_time = (term for term in counted if latest(term.start) <= placement.end)
    return max(in_time, key=_freshness, default=None) or _as_new(history, placement.serial, True, until)


def term_from(history: History, serial: str, series: bool, start: date) -> Term | None:
    """Return the meter's term that starts on this date."""
    own = (term for term in _counted(history, serial, series, start) if term.start == start)
    return max(own, key=_freshness, default=None) or _as_new(history, serial, series, start)


def _freshness(term: Term) -> tuple[date, int]:
    return earliest(term.start), term.years


def _counted(history: History, serial: str, series: bool, until: date) -> list[Term]:
    judged = (judge(history, control, series) for control in history.controls_of[serial] if control.date <= until)
    return [term for term in judged if isinstance(term, Term)]


def _as_new(history: History, serial: str, series: bool, until: date) -> Term | None:
    years = term_years(Basis.NEW, series)
    assert years is not None
    placements = history.placements_of[serial]
    if placements and placements[0].installed_on:
        return Term(serial, placements[0].installed_on, years, Basis.NEW)
    built = history.year_built.get(serial)
    if placements and built and built <= until.year:
        return Term(serial, date(built, 1, 1), years, Basis.NEW, from_year_built=True)
    return None
