import pytest

from tests.compliance.rules.builders import (
    assessed,
    codes,
    due,
    in_service,
    kinds,
    obligation,
    pair,
    placed,
    recalibration,
    revision,
    station,
    technique,
)

SERIES = station(series=True)
OLD = placed("B", "2000-03-01", line="2")


def station_due(*rows, **options):
    return due(assessed(*rows, **options), "station_control")


def test_a_station_without_series_set_up_has_only_meter_controls():
    assert kinds(assessed(station(), placed("A", "2000-03-01"), OLD)) == {"meter_control"}


@pytest.mark.parametrize(
    "control", [revision("B", "2014-05-01"), recalibration("B", "2014-05-01"), in_service("B", "2014-05-01")]
)
def test_any_event_of_the_series_column_gives_the_station_fifteen_years(control):
    assert station_due(*pair("2000-03-01"), control, technique("2")) == "2029-05-01"


def test_a_control_that_does_not_count_gives_the_station_nothing():
    assert station_due(*pair("2000-03-01"), revision("A", "2014-05-01", accredited=False)) == "2015-03-01"


def test_alternating_gives_each_meter_thirty_years():
    rows = *pair("1980-03-01"), revision("A", "1995-03-01"), revision("B", "2010-03-01")
    result = assessed(*rows, on="2020-01-01")
    assert due(result, "station_control") == due(result, "meter_control", "A") == "2025-03-01"


@pytest.mark.parametrize(("revised", "end"), [("2026-11-01", "2041-11-01"), ("2026-11-02", "2030-03-01")])
def test_a_removed_meters_control_counts_up_to_and_including_the_day_it_left(revised, end):
    assert station_due(SERIES, placed("A", "2015-03-01", "2026-11-01"), OLD, revision("A", revised)) == end


def test_a_control_made_while_the_meter_was_away_counts_once_it_is_back():
    rows = SERIES, OLD, placed("A", "2015-03-01", "2026-11-01"), revision("A", "2026-11-10"), placed("A", "2026-12-01")
    assert station_due(*rows, on="2026-11-30") == "2030-03-01"
    assert station_due(*rows, on="2026-12-01") == "2041-11-10"


def test_a_used_meter_brings_its_age_and_not_the_day_it_arrived():
    rows = station("T"), placed("A", "2005-06-01", "2020-01-01", at="T"), placed("A", "2020-01-01")
    assert station_due(SERIES, OLD, *rows) == "2020-06-01"


def test_the_latest_of_the_known_dates_decides_when_one_is_unknown():
    assert station_due(SERIES, placed("A", None), OLD) == "2015-03-01"


def test_the_station_control_is_left_out_when_no_date_is_known():
    result = assessed(SERIES, placed("A", None), placed("B", None, line="2"))
    assert (result.status, result.obligations) == ("incomplete", ())
    assert codes(result).count("unknown_start") == 2


def test_the_standing_meter_whose_own_term_ends_first_is_suggested():
    # B is the fresher one, but its 10 years end in 2030 and A's 30 in 2045.
    result = assessed(*pair(), recalibration("B", "2020-01-01"))
    assert "Suggested: B," in str(obligation(result, "station_control").reason)


def test_a_planned_removal_does_not_change_which_of_two_equally_fresh_meters_is_named():
    planned = assessed(SERIES, placed("A", "2015-03-01"), placed("B", "2015-03-01", "2030-01-01", line="2"))
    assert planned == assessed(*pair())
