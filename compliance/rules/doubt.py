"""Finds the meters that are in doubt, from their failures and what closed those."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from compliance.rules.facts import Outcome
from compliance.rules.history import History, group
from compliance.rules.terms import is_counted_bench_work
from compliance.rules.verdict import deviation_percent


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


@dataclass(frozen=True, slots=True)
class Doubt:
    """The open and closed failures. `open` has each meter in doubt with its failures, oldest first."""

    open: dict[str, list[Failure]]
    closed: dict[Failure, Closure]


def open_failures(history: History) -> dict[str, list[Failure]]:
    return replay(history).open


def replay(history: History) -> Doubt:
    """Replay the failures, bench work and passed checks to find which failures are still open.

    It goes day by day, because a meter can vouch for another only if it is not in doubt itself that day.
    """
    failures = _failures(history)
    suspects = {failure.serial for failure in failures}
    failed = group(failures, attrgetter("date"))
    repaired = group(
        (control for control in history.controls if control.serial in suspects and is_counted_bench_work(control)),
        attrgetter("date"),
    )
    passed = group(
        (check for check in history.checks if any(each.serial in suspects for each in check.readings) and check.passed),
        attrgetter("date"),
    )

    still_open: defaultdict[str, list[Failure]] = defaultdict(list)
    closed: dict[Failure, Closure] = {}

    def close(cleared: list[Failure], closure: Closure) -> None:
        for failure in cleared:
            closed[failure] = closure
            still_open[failure.serial] = [each for each in still_open[failure.serial] if each != failure]

    for day in sorted({*failed, *repaired, *passed}):
        for failure in failed[day]:
            still_open[failure.serial].append(failure)
        # Bench work on the day of a failed series check may have come before it, so that failure stays.
        mended = [
            failure
            for control in repaired[day]
            for failure in still_open[control.serial]
            if failure.date < day or failure.deviation is None
        ]
        close(mended, Closure(day, at_bench=True))
        proven = [
            failure
            for check in passed[day]
            for suspect, witness in (check.readings, check.readings[::-1])
            if not still_open[witness.serial]
            for failure in still_open[suspect.serial]
            if failure.deviation is not None
            and is_fresh(history, witness.serial, (check.station, witness.line), day, failure.date)
        ]
        close(proven, Closure(day, at_bench=False))
    return Doubt({serial: failures for serial, failures in still_open.items() if failures}, closed)


def _failures(history: History) -> list[Failure]:
    failures = [Failure(each.serial, each.date) for each in history.controls if each.outcome == Outcome.FAIL]
    for check in history.checks:
        if not check.passed:
            deviation = deviation_percent(*(reading.volume for reading in check.readings))
            failures += [Failure(reading.serial, check.date, deviation) for reading in check.readings]
    # The reason cites a day's first failure. A failed control goes first, because no series check can close it.
    return sorted(failures, key=lambda each: (each.date, each.deviation is not None, -(each.deviation or 0)))


def is_fresh(history: History, serial: str, line: tuple[str, str], day: date, failed_on: date) -> bool:
    """Return whether the meter was placed on this line, or was at the bench, between the failure and `day`."""
    placed_since = any(
        (each.station, each.line) == line and each.allows_check_on(day) and each.start >= failed_on
        for each in history.placements_of[serial]
    )
    return placed_since or any(
        is_counted_bench_work(control) and failed_on < control.date <= day for control in history.controls_of[serial]
    )
