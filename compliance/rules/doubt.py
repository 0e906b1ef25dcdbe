"""Which meters are in doubt: failures, and what closes them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from compliance.rules.facts import Outcome, Reading, SeriesCheck
from compliance.rules.history import History, group
from compliance.rules.terms import is_counted_bench_work
from compliance.rules.verdict import deviation_percent


@dataclass(frozen=True, slots=True)
class Failure:
    """A failed series check, which has a deviation, or a failed control, which has none."""

    serial: str
    date: date
    deviation: Decimal | None = None


def open_failures(history: History) -> dict[str, list[Failure]]:
    """Each meter in doubt with its open failures, oldest first.

    Days are replayed in order, because a meter can vouch for another only if it is not in doubt itself that day.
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
    for day in sorted({*failed, *repaired, *passed}):
        for failure in failed[day]:
            still_open[failure.serial].append(failure)
        for control in repaired[day]:
            # Bench work on the day of a failed series check may have come before it, so that failure stays.
            still_open[control.serial] = [
                each for each in still_open[control.serial] if each.date == day and each.deviation is not None
            ]
        cleared = [
            failure
            for check in passed[day]
            for proven, witness in (check.readings, check.readings[::-1])
            if not still_open[witness.serial]
            for failure in still_open[proven.serial]
            if failure.deviation is not None and _is_fresh(history, witness, check, failure.date)
        ]
        for failure in cleared:
            still_open[failure.serial] = [each for each in still_open[failure.serial] if each != failure]
    return {serial: failures for serial, failures in still_open.items() if failures}


def _failures(history: History) -> list[Failure]:
    failures = [Failure(each.serial, each.date) for each in history.controls if each.outcome == Outcome.FAIL]
    for check in history.checks:
        if not check.passed:
            deviation = deviation_percent(*(reading.volume for reading in check.readings))
            failures += [Failure(reading.serial, check.date, deviation) for reading in check.readings]
    # A day's first failure words the reason. A failed control goes first, because no series check can close it.
    return sorted(failures, key=lambda each: (each.date, each.deviation is not None, -(each.deviation or 0)))


def _is_fresh(history: History, witness: Reading, check: SeriesCheck, failed_on: date) -> bool:
    """Whether the other meter of a passing check was placed on its line, or was at the bench, since the failure."""
    placed_since = any(
        (each.station, each.line) == (check.station, witness.line)
        and each.allows_check_on(check.date)
        and each.start >= failed_on
        for each in history.placements_of[witness.serial]
    )
    return placed_since or any(
        is_counted_bench_work(control) and failed_on < control.date <= check.date
        for control in history.controls_of[witness.serial]
    )
