"""Worked dates: 10 January 2026 + 90 days is 10 April; 1 March + 90 days is 30 May."""

import pytest

from compliance.rules import Agreement
from tests.compliance.rules.builders import (
    assessed,
    certificate,
    change,
    doubted,
    failed,
    in_service,
    obligation,
    pair,
    passed,
    placed,
    recalibration,
    revision,
    station,
    technique,
    without_readings,
)

FAILED = failed("2026-01-10")
DUE = "2026-04-10"
BOTH = {"A": DUE, "B": DUE}


def in_doubt(*rows, **options):
    return doubted(assessed(*rows, **options))


def swapped(on):
    """B makes way for C on line 2."""
    return [*pair()[:2], placed("B", "2015-03-01", on, line="2"), placed("C", on, line="2")]


def test_a_failed_series_check_puts_both_its_meters_in_doubt_and_no_other():
    result = assessed(*pair(), placed("C", "2015-03-01", line="3"), FAILED)
    assert (doubted(result), result.in_doubt) == (BOTH, True)


def test_a_passed_series_check_puts_no_meter_in_doubt():
    assert not assessed(*pair(), passed("2026-01-10", volume="1010")).in_doubt


@pytest.mark.parametrize("control", [revision, recalibration, in_service, certificate])
def test_a_failed_control_of_any_kind_puts_its_meter_in_doubt(control):
    assert in_doubt(*pair(), control("A", "2026-01-10", "fail")) == {"A": DUE}


def test_a_control_for_information_puts_no_meter_in_doubt():
    assert in_doubt(*pair(), in_service("A", "2026-01-10", "info")) == {}


def test_doubt_follows_the_meter_through_stock_to_another_station():
    rows = *swapped("2026-02-01"), FAILED, station("T"), placed("B", "2026-05-01", at="T")
    assert in_doubt(*rows) == {"A": DUE}
    assert in_doubt(*rows, at="T") == {"B": DUE}


def test_the_oldest_open_failure_sets_the_due_date():
    rows = *pair(), failed("2026-03-01", volume="1500"), FAILED
    assert in_doubt(*rows) == BOTH
    assert in_doubt(*rows, revision("A", "2026-02-01")) == {"A": "2026-05-30", "B": DUE}


def test_the_period_is_a_setting_of_the_agreement_with_the_dso_of_the_day():
    rows = *pair(changes=[change("2026-06-01", dso="SOUTH")]), in_service("A", "2026-01-10", "fail")
    agreements = {"NORTH": Agreement(corrective_days=30), "SOUTH": Agreement(corrective_days=10)}
    assert in_doubt(*rows, on="2026-05-31", agreements=agreements) == {"A": "2026-02-09"}
    assert in_doubt(*rows, on="2026-06-01", agreements=agreements) == {"A": "2026-01-20"}


@pytest.mark.parametrize("control", [revision, recalibration])
@pytest.mark.parametrize("accredited", [True, None])
def test_counted_bench_work_on_a_later_day_clears_that_meter_only(control, accredited):
    assert in_doubt(*pair(), FAILED, control("A", "2026-01-11", accredited=accredited)) == {"B": DUE}


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(revision("A", "2026-01-09"), id="bench work before"),
        pytest.param(revision("A", "2026-01-10"), id="bench work on the day"),
        pytest.param(revision("A", "2026-12-26"), id="bench work still to come"),
        pytest.param(revision("A", "2026-02-01", accredited=False), id="bench not accredited"),
        pytest.param(revision("A", "2026-02-01", "info"), id="for information"),
        pytest.param(certificate("A", "2026-02-01"), id="factory certificate"),
        pytest.param(in_service("A", "2026-02-01"), id="in-service check"),
        pytest.param(passed("2026-02-01"), id="lucky repeat"),
    ],
)
def test_nothing_else_closes_a_failed_series_check(row):
    assert in_doubt(*pair(), technique(), FAILED, row) == BOTH


def test_bench_work_on_the_day_closes_a_failed_control():
    assert in_doubt(*pair(), recalibration("A", "2026-01-10", "fail"), revision("A", "2026-01-10")) == {}


def test_a_pass_against_a_meter_placed_since_the_failure_clears_the_one_that_stayed():
    rows = *swapped("2026-02-01"), FAILED
    assert in_doubt(*rows, passed("2026-02-01", "1:A", "2:C")) == {}
    assert in_doubt(*rows, passed("2026-02-01", "2:C", "1:A")) == {}


def test_failing_swapping_and_passing_can_all_be_on_one_day():
    assert in_doubt(*swapped("2026-01-10"), FAILED, passed("2026-01-10", "1:A", "2:C")) == {}


def test_a_check_without_readings_closes_nothing_even_after_a_swap():
    assert in_doubt(*swapped("2026-02-01"), FAILED, without_readings("2026-03-01")) == {"A": DUE}


def test_a_series_check_never_closes_a_failed_control():
    rows = in_service("A", "2026-01-10", "fail"), passed("2026-03-01", "1:A", "2:C")
    assert in_doubt(*swapped("2026-02-01"), *rows) == {"A": DUE}


@pytest.mark.parametrize(("revised", "left"), [("2026-02-01", {}), ("2026-03-01", {}), ("2026-03-02", {"A": DUE})])
def test_a_pass_against_a_meter_that_has_been_to_the_bench_by_then_clears_the_other(revised, left):
    assert in_doubt(*pair(), FAILED, revision("B", revised), passed("2026-03-01")) == left


@pytest.mark.parametrize(
    ("installed", "controls", "cleared"),
    [
        ("2026-01-09", [], False),
        ("2026-01-10", [], True),
        ("2015-03-01", [revision("C", "2026-01-10")], False),
        ("2015-03-01", [revision("C", "2026-01-11")], True),
        ("2015-03-01", [revision("C", "2026-01-11", accredited=False)], False),
        ("2015-03-01", [revision("C", "2026-03-02")], False),
        ("2015-03-01", [in_service("C", "2026-01-11"), technique()], False),
        (None, [], False),
    ],
)
def test_a_third_meter_vouches_only_if_placed_on_or_after_the_failure_or_at_the_bench_after_it(
    installed, controls, cleared
):
    rows = *pair(), FAILED, placed("C", installed, line="3"), *controls, passed("2026-03-01", "1:A", "3:C")
    assert in_doubt(*rows) == ({"B": DUE} if cleared else BOTH)


def test_a_placement_after_the_pass_does_not_make_the_other_meter_fresh():
    third = placed("C", "2015-03-01", "2026-04-01", line="3"), placed("C", "2026-05-01", line="3")
    assert in_doubt(*pair(), FAILED, *third, passed("2026-03-01", "1:A", "3:C")) == BOTH


def test_a_move_on_the_day_of_the_pass_does_not_make_the_other_meter_fresh_on_the_line_it_left():
    third = placed("C", "2015-03-01", "2026-03-01", line="3"), placed("C", "2026-03-01", line="4")
    assert in_doubt(*pair(), FAILED, *third, passed("2026-03-01", "1:A", "3:C")) == BOTH


def test_putting_a_doubted_meter_back_does_not_let_it_vouch():
    rows = placed("B", "2015-03-01", "2026-02-01", line="2"), placed("B", "2026-02-10", line="2")
    assert in_doubt(*pair()[:2], *rows, FAILED, passed("2026-03-01")) == BOTH


@pytest.mark.parametrize(("on", "cleared"), [("2026-02-15", False), ("2026-03-01", False), ("2026-03-02", True)])
def test_a_fresh_meter_that_has_failed_by_the_day_of_the_pass_cannot_vouch(on, cleared):
    rows = *swapped("2026-02-01"), FAILED, passed("2026-03-01", "1:A", "2:C"), in_service("C", on, "fail")
    assert ("A" not in in_doubt(*rows)) == cleared


@pytest.mark.parametrize(("second_pass", "left"), [("2026-03-01", {"A": DUE}), ("2026-03-02", {})])
def test_a_meter_cleared_by_a_pass_can_vouch_only_from_the_next_day(second_pass, left):
    # A and B fail. B is put back and proven against the new C; then A passes against B.
    rows = placed("B", "2015-03-01", "2026-02-01", line="2"), placed("B", "2026-02-10", line="2")
    rows += placed("C", "2026-02-10", line="3"), passed("2026-03-01", "2:B", "3:C"), passed(second_pass)
    assert in_doubt(*pair()[:2], FAILED, *rows) == left


def test_a_pass_closes_only_the_failures_that_the_other_meter_is_fresh_for():
    rows = FAILED, placed("C", "2026-02-01", line="3"), failed("2026-03-01"), passed("2026-04-01", "1:A", "3:C")
    assert in_doubt(*pair(), *rows) == {"A": "2026-05-30", "B": DUE}


def test_a_meter_that_also_failed_a_control_that_day_is_not_told_that_a_series_check_would_do():
    reason = obligation(assessed(*pair(), FAILED, in_service("A", "2026-01-10", "fail")), "corrective", "A").reason
    assert "failed a control" in str(reason)
    assert "prove" not in str(reason)
