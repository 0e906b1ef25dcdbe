"""Calculates when an instrument is due for its next test, and why. No Django."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from common.dates import add_months
from common.messages import Message, say
from common.rough_dates import earliest, latest
from common.types import Values
from compliance.columns.instruments import STANDARDS_USED
from compliance.rules import Outcome


@dataclass(frozen=True, slots=True)
class Due:
    """`test` is the id of the test that decides. Without a `date`, the reason says what is missing."""

    date: date | None
    reason: Message
    failed: bool = False
    test: int | None = None


def wrong_standard(test: Values) -> Message | None:
    """Say why a test does not count, if a standard that it used was found wrong for its day.

    `test` has each standard's `wrong_from` and `wrong_until`, after that standard's column name.
    """
    for name in (column.name for column in STANDARDS_USED):
        first, last = test[f"{name}_wrong_from"], test[f"{name}_wrong_until"] or date.max
        if first and first <= latest(test["date"]) and test["date"] <= last:
            return say("its reference standard {serial} was found wrong", serial=test[name])
    return None


def next_test(months: int, placements: Iterable[Values], tests: Iterable[Values], day: date) -> Due:
    """Return an instrument's next test as of `day`. `tests` are its own, without the voided ones."""
    done = sorted((each for each in tests if each["date"] <= day), key=_in_order)
    last = next((each for each in reversed(done) if not wrong_standard(each)), None)
    due = _after(last, months) if last else _untested(months, [each["installed_on"] for each in placements])
    if done and done[-1] is not last:
        reason = say(
            "{reason} The test of {date} does not count: {why}.",
            reason=due.reason,
            date=done[-1]["date"],
            why=wrong_standard(done[-1]) or "",
        )
        # A failure that does not count proves nothing either way, so the test is due again at once.
        failed_on = earliest(done[-1]["date"]) if done[-1]["verdict"] == Outcome.FAIL or not due.date else None
        return Due(min(filter(None, (due.date, failed_on))), reason, due.failed, due.test)
    return due


def _in_order(test: Values) -> tuple[date, bool]:
    # Where a rough date leaves the order open, the failure is taken to have come last.
    failed = test["verdict"] == Outcome.FAIL
    return (latest if failed else earliest)(test["date"]), failed


def _after(test: Values, months: int) -> Due:
    day = test["date"]
    if test["verdict"] == Outcome.FAIL:
        reason = say("It failed its test on {date}: adjust it and test it again, or swap it.", date=day)
        return Due(earliest(day), reason, True, test["id"])
    reason = say("Last tested on {date}. Interval in months, by our reading: {months}.", date=day, months=months)
    return Due(add_months(earliest(day), months), reason, False, test["id"])


def _untested(months: int, placed: list[date | None]) -> Due:
    if not placed:
        return Due(None, say("Not tested yet: its interval starts when it is placed."))
    if None in placed:
        return Due(None, say("It has no due date: its last test or its first placement date is needed."))
    first = min(filter(None, placed))
    reason = say(
        "Placed on {date}, with no test that counts. Interval in months, by our reading: {months}.",
        date=first,
        months=months,
    )
    return Due(add_months(earliest(first), months), reason)


def next_certificate(standard: Values) -> Due:
    """Return when a reference standard's certificate expires."""
    if standard["wrong_from"] and not standard["wrong_until"]:
        return Due(standard["wrong_from"], say("Found wrong from {date}.", date=standard["wrong_from"]), failed=True)
    if standard["expires_on"] is None:
        return Due(None, say("It is not known until when its certificate is valid."))
    return Due(standard["expires_on"], say("Its certificate is valid until {date}.", date=standard["expires_on"]))
