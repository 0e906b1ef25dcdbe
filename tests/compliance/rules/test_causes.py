from dataclasses import replace
from decimal import Decimal

import pytest

from compliance.rules import Status
from tests.compliance.rules.builders import assessed, day, failed, pair, passed, placed, without_readings


def excused(check, on="2026-06-10"):
    return replace(check, cause_accepted_on=day(on))


def diagnosed(check, percent):
    return replace(check, meter_deviation=Decimal(percent))


FAILURE = excused(failed("2026-06-01"))
HIDDEN = excused(diagnosed(passed("2026-06-01"), "-1.77"))
THIRD = placed("C", "2015-03-01", line="3")


@pytest.mark.parametrize(("percent", "passes"), [("1", True), ("-1", True), ("1.000001", False), ("-1.000001", False)])
def test_the_meters_alone_may_differ_by_one_percent(percent, passes):
    assert diagnosed(passed("2026-06-01"), percent).passed is passes


@pytest.mark.parametrize(
    ("rows", "in_doubt"),
    [
        ([FAILURE], True),
        ([FAILURE, passed("2026-06-20")], False),
        ([FAILURE, passed("2026-06-02", "2:B", "1:A")], False),
        ([FAILURE, passed("2026-06-01")], True),
        ([FAILURE, passed("2026-05-31")], True),
        ([FAILURE, without_readings("2026-06-20")], True),
        ([FAILURE, replace(passed("2026-06-20"), declared=True)], True),
        ([FAILURE, THIRD, passed("2026-06-20", "1:A", "3:C")], True),
        ([FAILURE, failed("2026-06-05"), passed("2026-06-20")], True),
        ([FAILURE, failed("2026-06-01"), passed("2026-06-20")], True),
        ([HIDDEN, passed("2026-06-20")], True),
        ([HIDDEN, diagnosed(passed("2026-06-20"), "0.2")], False),
    ],
)
def test_an_accepted_cause_clears_its_own_failure_with_a_full_repeat_of_the_same_meters(rows, in_doubt):
    assert assessed(*pair(), *rows).in_doubt is in_doubt


def test_the_meters_are_cleared_from_the_later_of_the_acceptance_and_the_repeat():
    rows = *pair(), FAILURE, passed("2026-06-02")
    assert [assessed(*rows, on=on).status for on in ("2026-06-09", "2026-06-10")] == [Status.DUE_SOON, Status.OK]
