import pytest

from compliance.rules import Meter
from tests.compliance.rules.builders import (
    assessed,
    certificate,
    change,
    codes,
    due,
    in_service,
    passed,
    placed,
    recalibration,
    revision,
    station,
    technique,
)

NEW = placed("A", "2020-01-01")


def test_a_complete_station_has_no_findings_and_no_gaps():
    result = assessed(station(), NEW, Meter("A", 2019), revision("A", "2024-01-01"))
    assert (result.findings, result.gaps, result.uncounted) == ((), (), ())


def test_a_station_without_a_meter_says_so():
    assert codes(assessed(station())) == ["no_meter"]


def test_a_meter_whose_start_is_unknown_gets_a_finding_that_names_the_missing_facts():
    result = assessed(station(), placed("A", None))
    (finding,) = result.findings
    assert (finding.code, finding.serial, result.obligations, result.gaps) == ("unknown_start", "A", (), ())
    for fact in ("placement date", "year of construction", "last control"):
        assert fact in str(finding.message)


def test_a_meter_without_a_serial_number_gets_a_finding_and_still_a_due_date():
    result = assessed(station(), placed("?S-1-2020-01-01", "2020-01-01"))
    assert (result.status, codes(result)) == ("ok", ["unknown_serial"])
    assert due(result, "meter_control", "?S-1-2020-01-01") == "2035-01-01"


@pytest.mark.parametrize(("built", "found"), [(2015, []), (2014, ["old_when_placed"])])
def test_being_new_is_questioned_when_the_meter_was_built_more_than_five_years_earlier(built, found):
    result = assessed(station(), placed("A", "2020-12-31"), Meter("A", built))
    assert (codes(result), due(result, "meter_control", "A")) == (found, "2035-12-31")


def test_a_counted_control_ends_the_question_of_being_new():
    assert codes(assessed(station(), NEW, Meter("A", 1990), revision("A", "2019-01-01"))) == []


@pytest.mark.parametrize(("control", "end"), [(revision, "2039-01-01"), (recalibration, "2029-01-01")])
def test_bench_work_that_does_not_say_whether_it_was_accredited_counts_with_a_finding(control, end):
    result = assessed(station(), NEW, control("A", "2024-01-01", accredited=None))
    assert (due(result, "meter_control", "A"), codes(result)) == (end, ["unknown_accreditation"])


def test_accreditation_is_not_asked_of_an_in_service_check_or_of_superseded_bench_work():
    rows = revision("A", "2021-01-01", accredited=None), in_service("A", "2024-01-01"), technique()
    assert codes(assessed(station(), NEW, *rows)) == []


@pytest.mark.parametrize("removed", [None, "2026-12-01"])
def test_accreditation_is_asked_once_of_the_freshest_meter_standing_or_not(removed):
    rows = placed("A", "2015-03-01", removed), placed("B", "2015-03-01", line="2"), passed("2026-06-01")
    result = assessed(station(series=True), *rows, revision("A", "2024-01-01", accredited=None))
    assert [(each.code, each.serial) for each in result.findings] == [("unknown_accreditation", "A")]


@pytest.mark.parametrize(
    ("control", "found"),
    [
        (revision("A", "2024-01-02", accredited=False), ["uncounted_control"]),
        (in_service("A", "2024-01-02"), ["uncounted_control"]),
        (in_service("A", "2024-01-02", technique=""), ["unknown_technique"]),
        (in_service("A", "2024-01-01"), []),
        (in_service("A", "2023-01-01"), []),
        (in_service("A", "2024-01-02", "info"), []),
        (in_service("A", "2024-01-02", "fail"), []),
        (certificate("A", "2024-01-02"), []),
    ],
)
def test_an_uncounted_control_is_a_finding_only_if_it_was_meant_to_count_and_is_the_later_one(control, found):
    result = assessed(station(), NEW, revision("A", "2024-01-01"), control)
    assert (codes(result), len(result.uncounted)) == (found, 1)


def test_an_uncounted_control_of_a_new_meter_is_a_finding_even_from_before_its_placement():
    assert codes(assessed(station(), NEW, revision("A", "2019-01-01", accredited=False))) == ["uncounted_control"]


def test_facts_that_move_no_due_date_are_gaps_and_leave_the_status_alone():
    result = assessed(station(operator="", metering_owner=""), placed("A", None), revision("A", "2024-01-01"))
    assert (result.status, result.findings) == ("ok", ())
    assert [gap.code for gap in result.gaps] == ["unknown_placement_date", "unknown_owner", "unknown_operator"]


@pytest.mark.parametrize(
    ("on", "gaps"),
    [("2023-12-31", ["unknown_owner", "unknown_operator"]), ("2024-01-01", ["unknown_operator"]), ("2025-01-01", [])],
)
def test_owner_and_operator_are_taken_as_they_were_on_the_day(on, gaps):
    changes = [change("2024-01-01", metering_owner="dso"), change("2025-01-01", operator="tso")]
    result = assessed(station(operator="", metering_owner="", changes=changes), NEW, on=on)
    assert [gap.code for gap in result.gaps] == gaps
