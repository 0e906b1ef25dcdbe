import pytest

from compliance.rules import Agreement, Meter
from tests.compliance.rules.builders import (
    assessed,
    change,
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
)


def lacking(result, kind, serial, *parts):
    reason = str(obligation(result, kind, serial).reason)
    return [part for part in parts if part not in reason]


@pytest.mark.parametrize(
    ("rows", "event", "term"),
    [
        ([], "placed new on 2015-03-01", "30 years"),
        ([revision("A", "2020-02-01")], "revised and recalibrated on 2020-02-01", "30 years"),
        ([recalibration("A", "2020-02-01")], "without revision on 2020-02-01", "10 years"),
        ([in_service("A", "2020-02-01"), technique("1")], "in service to 1% on 2020-02-01", "10 years"),
        ([in_service("A", "2020-02-01"), technique("2")], "in service to 2% on 2020-02-01", ": 5 years"),
    ],
)
def test_the_reason_for_either_control_names_event_term_and_clause(rows, event, term):
    result = assessed(*pair(), *rows)
    assert lacking(result, "meter_control", "A", event, term, "with series set-up", "annex 2, §1.1") == []
    assert lacking(result, "station_control", None, ", A, ", event, "15 years", "annex 2, §1.1") == []


def test_without_series_set_up_the_reason_cites_the_other_clause():
    result = assessed(station(), placed("A", None), Meter("A", 2015))
    parts = "2015-01-01", "year of construction", "15 years", "without series set-up", "annex 2, §1.2"
    assert lacking(result, "meter_control", "A", *parts) == []


@pytest.mark.parametrize(
    ("rows", "event"),
    [
        ([*pair(), passed("2026-06-01")], "Line 1 was last checked in series on 2026-06-01"),
        (
            [*pair(), passed("2026-06-01"), placed("C", "2026-02-01", line="3")],
            "Line 3 got its first meter on 2026-02-01",
        ),
        (
            [station(changes=[change("2026-04-01", series=True)]), placed("A", "2015-03-01")],
            "gained its series set-up on 2026-04-01",
        ),
    ],
)
@pytest.mark.parametrize(("interval", "term"), [("year", "1 year"), ("calendar_year", "next calendar year")])
def test_the_reason_for_a_series_check_names_event_term_and_clause(rows, event, interval, term):
    result = assessed(*rows, agreements={"NORTH": Agreement(interval)})
    assert lacking(result, "series_check", None, event, term, "annex 2, §1.1") == []


@pytest.mark.parametrize(
    ("failure", "event", "clause"),
    [
        (
            failed("2026-01-10", volume="1010.04"),
            "series check on 2026-01-10, 1.004% apart",
            "replace it (annex 2, §1.1).",
        ),
        (in_service("A", "2026-01-10", "fail"), "failed a control on 2026-01-10", "by our reading it is in doubt"),
    ],
)
def test_the_reason_for_a_corrective_names_failure_period_and_clause(failure, event, clause):
    result = assessed(*pair(), failure, agreements={"NORTH": Agreement(corrective_days=45)})
    assert lacking(result, "corrective", "A", event, "45 days", clause, "a setting of the agreement") == []


@pytest.mark.parametrize(
    ("rows", "kind", "serial", "cited", "ours"),
    [
        ([], "meter_control", "A", "two lines that are controlled in turn", "any number of lines"),
        ([], "station_control", None, "controlled within 15 years", "freshest meter"),
        ([], "series_check", None, "is yearly", "within 1 year"),
        ([failed("2026-01-10")], "corrective", "A", "recalibrate or replace it", "against a fresh meter"),
    ],
)
def test_a_clause_is_cited_for_what_it_says_and_the_rest_is_called_our_reading(rows, kind, serial, cited, ours):
    by_the_annex, rest = str(obligation(assessed(*pair(), *rows), kind, serial).reason).split(" (annex 2, §1.1)")
    assert by_the_annex.endswith(cited)
    assert ours not in by_the_annex
    assert ours in rest.partition("our reading")[2]


def test_no_clause_is_cited_for_a_failed_control_as_the_annex_says_nothing_of_one():
    result = assessed(*pair(), in_service("A", "2026-01-10", "fail"))
    assert "annex" not in str(obligation(result, "corrective", "A").reason)


def test_a_moved_meter_tells_nothing_of_the_station_that_it_came_from():
    before = station("FAR", series=True, dso="FAR-DSO"), placed("FAR-METER", "2015-03-01", line="2", at="FAR")
    before += placed("A", "2015-03-01", "2026-02-01", at="FAR"), failed("2026-01-10", second="2:FAR-METER", at="FAR")
    result = assessed(station(), placed("A", "2026-02-01"), in_service("A", "2020-01-01"), *before)
    assert result.in_doubt
    assert result.uncounted
    assert "FAR" not in repr(result)
