"""Finds the meters that are in doubt, from their failures and what closed those."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.rough_dates import RoughDate, earliest, latest
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from compliance.rules.facts import Control, Outcome, SeriesCheck
from compliance.rules.history import History, group
from compliance.rules.terms import is_counted_bench_work


@dataclass(frozen=True, slots=True)
class Failure:
    """A failed series check, which has a deviation, or a failed control, which has none."""

    serial: str
    date: date
    deviation: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Closure:
    date: date
    at_bench: bool
    by_cause: bool = False


@dataclass(frozen=True, slots=True)
class Doubt:
    """The open and closed failures. `open` has each meter in doubt with its failures, oldest first."""

    open: dict[str, list[Failure]]
    closed: dict[Failure, Closure]


def open_failures(history: History) -> dict[str, list[Failure]]:
    return replay(history).open


def replay(history: History) -> Doubt:
    """Replay the failures, bench work and passed checks to find which failures are still open.

    It goes day by day, because a meter can vouch for another only if it is not in doubt itself that day. With rough
    dates, a failure is closed only by what came after it whichever days they stand for.
    """
    failures = _failures(history)
    suspects = {failure.serial for failure in failures}
    failed = group(failures, lambda failure: earliest(failure.date))
    repaired = group(
        (
            control
            for control in history.controls
            if control.serial in suspects and is_counted_bench_work(history, control)
        ),
        _last_day,
    )
    passed = group(
        (check for check in history.checks if any(each.serial in suspects for each in check.readings) and check.passed),
        _last_day,
    )
    excused = group(_excused(history).items(), lambda pair: _last_day(pair[1]))

    still_open: defaultdict[str, list[Failure]] = defaultdict(list)
    closed: dict[Failure, Closure] = {}
    last_closure: dict[str, Closure] = {}

    def close(cleared: list[tuple[Failure, Closure]]) -> None:
        for failure, closure in cleared:
            closed[failure] = last_closure[failure.serial] = closure
            still_open[failure.serial] = [each for each in still_open[failure.serial] if each != failure]

    def is_sound(serial: str, day: date) -> bool:
        closure = last_closure.get(serial)
        in_time = closure is None or _last_day(closure) < day or (closure.at_bench and _last_day(closure) <= day)
        return in_time and not still_open[serial]

    for day in sorted({*failed, *repaired, *passed, *excused}):
        for failure in failed[day]:
            still_open[failure.serial].append(failure)
        # Bench work on the day of a failed series check may have come before it, so that failure stays.
        mended = [
            (failure, Closure(control.date, at_bench=True))
            for control in repaired[day]
            for failure in still_open[control.serial]
            if _last_day(failure) < control.date or (failure.deviation is None and _last_day(failure) <= control.date)
        ]
        close(mended)
        proven = [
            (failure, Closure(check.date, at_bench=False))
            for check in passed[day]
            for suspect, witness in (check.readings, check.readings[::-1])
            if is_sound(witness.serial, check.date)
            for failure in still_open[suspect.serial]
            if failure.deviation is not None
            and _last_day(failure) <= check.date
            and is_fresh(history, witness.serial, (check.station, witness.line), check.date, failure.date)
        ]
        close(proven)
        close([(failure, closure) for failure, closure in excused[day] if failure in still_open[failure.serial]])
    return Doubt({serial: failures for serial, failures in still_open.items() if failures}, closed)


def _excused(history: History) -> dict[Failure, Closure]:
    """Return the failures that an accepted cause and a passed repeat close.

    Two checks of a meter on one day can give the same failure. Then each of them needs its cause and its repeat.
    """
    if not any(check.cause_accepted_on for check in history.checks):
        return {}
    closures = defaultdict(list)
    for check in (check for check in history.checks if not check.passed):
        for reading in check.readings:
            closures[Failure(reading.serial, check.date, check.percent_apart)].append(_by_cause(history, check))
    return {failure: max(filter(None, own), key=_last_day) for failure, own in closures.items() if all(own)}


def has_accepted_cause(history: History, check: SeriesCheck) -> bool:
    return check.cause_accepted_on is not None and check.cause_accepted_on <= history.as_of


def needs_diagnosis(check: SeriesCheck) -> bool:
    """Tell whether a repeat must compare the meters without their converters, which could hide this failure again."""
    return check.meter_deviation is not None and abs(check.meter_deviation) > SERIES_LIMIT_PERCENT


def _by_cause(history: History, failed: SeriesCheck) -> Closure | None:
    if not (failed.cause_accepted_on and has_accepted_cause(history, failed)):
        return None
    repeats = [
        check.date
        for check in history.checks_at[failed.station]
        if {each.serial for each in check.readings} == {each.serial for each in failed.readings}
        and check.passed
        and _follows(check, failed)
        and (check.meter_deviation is not None or not needs_diagnosis(failed))
    ]
    if not repeats:
        return None
    return Closure(max(min(repeats, key=latest), failed.cause_accepted_on, key=latest), at_bench=False, by_cause=True)


def _follows(check: SeriesCheck, earlier: SeriesCheck) -> bool:
    """Tell whether a check certainly came after another. On one day, only their starting times can show that."""
    if check.started_at and earlier.started_at:
        return check.started_at > earlier.started_at
    return _last_day(earlier) < check.date


def _last_day(event: Failure | Closure | Control | SeriesCheck) -> date:
    return latest(event.date)


def _failures(history: History) -> list[Failure]:
    failures = [Failure(each.serial, each.date) for each in history.controls if each.outcome == Outcome.FAIL]
    for check in history.checks:
        if not check.passed:
            failures += [Failure(reading.serial, check.date, check.percent_apart) for reading in check.readings]
    # The reason cites a day's first failure. A failed control goes first, because no series check can close it.
    return sorted(failures, key=lambda each: (earliest(each.date), each.deviation is not None, -(each.deviation or 0)))


def is_fresh(history: History, serial: str, line: tuple[str, str], day: date, failed_on: date) -> bool:
    """Return whether the meter was placed on this line, or was at the bench, between the failure and `day`."""
    on_line = (each for each in history.placements_of[serial] if (each.station, each.line) == line)
    starts = [each.start for each in on_line if each.allows_check_on(day)]
    # A rough check may have been made during any of these placements.
    start = (min if isinstance(day, RoughDate) else max)(starts, default=date.min)
    return start >= latest(failed_on) or any(
        is_counted_bench_work(history, control) and latest(failed_on) < control.date and _last_day(control) <= day
        for control in history.controls_of[serial]
    )
