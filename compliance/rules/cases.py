"""Derives the case of each failed series check. Nobody closes a case: it ends when no doubt is left at its station."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from common.messages import Message, say
from common.rough_dates import latest
from compliance.rules.doubt import Closure, Doubt, Failure, has_accepted_cause, is_fresh, needs_diagnosis, replay
from compliance.rules.facts import SeriesCheck
from compliance.rules.history import History


@dataclass(frozen=True, slots=True)
class Suspect:
    """One meter of a failed check. `settled_on` is the day from which the station no longer had it in doubt."""

    serial: str
    state: Message
    settled_on: date | None = None


@dataclass(frozen=True, slots=True)
class Case:
    """The follow-up of a failed check. An open case has a `deadline` and a `remedy`; a closed one has `closed_on`."""

    check: SeriesCheck
    suspects: tuple[Suspect, ...]
    closed_on: date | None = None
    deadline: date | None = None
    remedy: Message | None = None


def cases(history: History) -> Iterator[Case]:
    doubt = replay(history)
    for check in history.checks:
        if check.passed:
            continue
        deviation = check.percent_apart
        suspects = tuple(
            _suspect(history, check, each.serial, doubt.closed.get(Failure(each.serial, check.date, deviation)))
            for each in check.readings
        )
        station = history.stations[check.station]
        waiting = [each.serial for each in suspects if each.settled_on is None]
        if not waiting:
            yield Case(check, suspects, max(each.settled_on or date.min for each in suspects))
        elif station.closed_on and station.closed_on <= history.as_of:
            yield Case(check, suspects, max(station.closed_on, check.date))
        else:
            oldest = min(doubt.open[serial][0].date for serial in waiting)
            deadline = oldest + timedelta(history.agreement_of(station).corrective_days)
            yield Case(check, suspects, None, deadline, _remedy(history, doubt, check, waiting))


def _suspect(history: History, check: SeriesCheck, serial: str, closure: Closure | None) -> Suspect:
    """Return the state of one meter of a failed check.

    What became of it after it left the station is not told, because it may be at another DSO's station.
    """
    placements = [each for each in history.placements_of[serial] if each.station == check.station]
    stands = any(each.stands_on(history.as_of) for each in placements)
    # A rough check counts from its earliest day, which can be before its meter came.
    left_on = None if stands else max((each.end for each in placements), default=None)
    if closure and latest(closure.date) <= (left_on or date.max):
        if closure.by_cause:
            state = say(
                "Cleared on {date} by an accepted cause outside the meters and a passed repeat.", date=closure.date
            )
            return Suspect(serial, state, closure.date)
        if closure.at_bench:
            return Suspect(serial, say("Cleared at the bench on {date}.", date=closure.date), closure.date)
        return Suspect(serial, say("Cleared by a series check on {date}.", date=closure.date), closure.date)
    if left_on:
        return Suspect(
            serial, say("Taken out on {date}. Doubt follows a meter until it is cleared.", date=left_on), left_on
        )
    return Suspect(serial, say("In doubt since {date}.", date=check.date))


def _remedy(history: History, doubt: Doubt, check: SeriesCheck, waiting: list[str]) -> Message:
    standing = history.standing_at(history.stations[check.station])
    if has_accepted_cause(history, check) and {x.serial for x in check.readings} <= {x.serial for x in standing}:
        remedy = say("Both parties accept a cause outside the meters. Pass a series check of the same two meters.")
        if needs_diagnosis(check):
            return say("{remedy} It needs each line’s pressure, temperature and unconverted volume.", remedy=remedy)
        return remedy
    for each in standing:
        if each.serial not in doubt.open and is_fresh(
            history, each.serial, (each.station, each.line), history.as_of, check.date
        ):
            return say(
                "Pass a series check of {suspects} against meter {witness}: by our reading, that clears the doubt. A "
                "revision, a recalibration or a swap does it too.",
                suspects=", ".join(waiting),
                witness=each.serial,
            )
    if len(waiting) > 1:
        return say(
            "Swap one of the two meters, or have it revised or recalibrated at an accredited bench. Then do the "
            "same with the other or, by our reading, pass a series check of the other against it. Repeating the "
            "check alone closes nothing."
        )
    return say(
        "Swap meter {serial}, or have it revised or recalibrated at an accredited bench. By our reading a "
        "series check clears it too, but only against a sound meter that was placed, or at the bench, since "
        "the failure.",
        serial=waiting[0],
    )
