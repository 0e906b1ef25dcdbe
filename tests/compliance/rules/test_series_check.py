import pytest

from compliance.rules import Agreement
from tests.compliance.rules.builders import (
    assessed,
    change,
    codes,
    due,
    failed,
    kinds,
    pair,
    passed,
    placed,
    station,
    without_readings,
)

SERIES = station(series=True)
CALENDAR = {"NORTH": Agreement(series_interval="calendar_year")}
METERS = placed("A", "2015-03-01"), placed("B", "2015-03-01", line="2")


def series_due(*rows, **options):
    return due(assessed(*rows, **options), "series_check")


@pytest.mark.parametrize("check", [passed, failed, without_readings])
def test_the_latest_check_passed_or_failed_gives_one_year(check):
    assert series_due(*pair(), check("2026-04-10"), passed("2025-09-01")) == "2027-04-10"


@pytest.mark.parametrize(("on", "end"), [("2026-04-09", "2016-03-01"), ("2026-04-10", "2027-04-10")])
def test_a_check_exists_from_its_own_day_on(on, end):
    assert series_due(*pair(), passed("2026-04-10"), on=on) == end


def test_the_line_checked_longest_ago_decides():
    rows = placed("C", "2015-03-01", line="3"), passed("2026-02-01", "2:B", "3:C"), passed("2026-06-01")
    assert series_due(*pair(), *rows) == "2027-02-01"


def test_a_line_without_a_meter_standing_is_not_waited_for():
    assert series_due(*pair(), placed("C", "2015-03-01", "2020-01-01", line="3"), passed("2026-06-01")) == "2027-06-01"


def test_a_line_never_checked_runs_from_its_first_meter_and_a_swap_does_not_restart_it():
    third = placed("C", "2026-02-01", "2026-09-01", line="3"), placed("D", "2026-09-01", line="3")
    assert series_due(*pair(), *third, passed("2026-06-01")) == "2027-02-01"


def test_a_check_stays_with_the_line_and_does_not_travel_with_the_meters():
    rows = station("T", series=True), passed("2026-06-01", at="T")
    rows += placed("A", "2015-03-01", "2026-09-01", at="T"), placed("B", "2015-03-01", "2026-09-01", line="2", at="T")
    assert series_due(*pair("2026-09-01"), *rows) == "2027-09-01"


@pytest.mark.parametrize(("checked", "end"), [("2024-01-01", "2027-04-01"), ("2026-06-01", "2027-06-01")])
def test_the_year_starts_no_earlier_than_the_day_the_series_set_up_was_last_gained(checked, end):
    changes = [change("2020-01-01", series=True), change("2025-01-01", series=False), change("2026-04-01", series=True)]
    assert series_due(station(changes=changes), *METERS, passed(checked)) == end


def test_restating_a_series_set_up_that_is_there_does_not_restart_the_year():
    assert series_due(*pair(changes=[change("2026-04-01", series=True)]), passed("2024-01-01")) == "2025-01-01"


def test_a_station_that_lost_its_series_set_up_owes_no_series_check():
    assert kinds(assessed(*pair(changes=[change("2026-04-01", series=False)]))) == {"meter_control"}


@pytest.mark.parametrize("checked", ["2025-01-01", "2025-12-31"])
def test_calendar_year_is_due_on_the_last_day_of_the_next_year(checked):
    assert series_due(*pair(), passed(checked), agreements=CALENDAR) == "2026-12-31"


@pytest.mark.parametrize(("on", "end"), [("2026-05-31", "2027-12-31"), ("2026-06-01", "2027-02-01")])
def test_the_interval_is_that_of_the_stations_dso_on_the_day(on, end):
    rows = *pair(changes=[change("2026-06-01", dso="SOUTH")]), passed("2026-02-01")
    assert series_due(*rows, on=on, agreements=CALENDAR) == end


def test_the_series_check_is_left_out_when_one_lines_start_is_unknown():
    result = assessed(*pair(), placed("C", None, line="3"), passed("2026-06-01"))
    assert "series_check" not in kinds(result)
    assert (result.status, codes(result)) == ("incomplete", ["unknown_start", "unknown_series_start"])
    assert "line 3" in str(result.findings[1].message)


def test_a_check_or_a_gained_set_up_dates_a_line_whose_first_meter_has_no_date():
    assert series_due(*pair(None), without_readings("2026-06-01")) == "2027-06-01"
    gained = station(changes=[change("2026-04-01", series=True)])
    assert series_due(gained, placed("A", None), placed("B", None, line="2")) == "2027-04-01"


def test_a_check_without_readings_covers_all_lines():
    assert series_due(*pair(), placed("C", "2015-03-01", line="3"), without_readings("2026-06-01")) == "2027-06-01"


def test_a_check_without_readings_does_not_cover_a_line_added_later():
    rows = without_readings("2020-01-01"), placed("C", "2026-02-01", line="3"), passed("2026-06-01")
    assert series_due(*pair(), *rows) == "2027-02-01"


def test_a_check_without_readings_holds_when_the_meters_it_measured_are_not_on_record():
    rows = placed("A", "2026-08-01"), placed("B", "2026-09-01", line="2"), without_readings("2026-03-01")
    assert series_due(SERIES, *rows) == "2027-03-01"
    third = placed("C", "2026-10-01", line="3"), passed("2026-11-01", "1:A", "3:C")
    assert series_due(SERIES, *rows, *third) == "2027-03-01"


def test_a_check_of_meters_that_are_not_on_record_does_not_make_a_new_third_line_overdue():
    rows = placed("A", "2015-03-01"), placed("B", "2020-05-01", line="2"), without_readings("2020-03-01")
    assert series_due(SERIES, *rows, passed("2026-06-01"), placed("C", "2026-09-01", line="3")) == "2027-06-01"
