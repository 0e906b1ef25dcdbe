from datetime import date

import pytest

from tests.compliance.register.builders import FLAT, error, load, remarks, values


def test_an_empty_station_cell_means_the_station_above():
    merged = load(f"{FLAT}\n1,N,yes,1,A,\n,,,2,B,\n2,N,no,1,C,\n")
    assert values(merged, "placements", "station", "serial") == [("1", "A"), ("1", "B"), ("2", "C")]


@pytest.mark.parametrize("unknown", ["?", "n/a", "-"])
def test_a_station_that_is_not_known_is_not_the_station_above(unknown):
    assert error(f"{FLAT}\n1,N,yes,1,A,\n{unknown},N,yes,2,B,\n").startswith("file, row 3, column “station”")


def test_the_first_row_needs_a_station():
    assert error(f"{FLAT}\n,N,yes,1,A,\n").startswith("file, row 2, column “station”")


def test_a_stations_cells_may_be_on_any_of_its_rows():
    merged = load(f"{FLAT},name\n1,N,,1,A,,\n2,N,no,1,C,,Mol\n1,,yes,2,B,,Aye\n")
    assert values(merged, "stations", "station", "name", "series") == [("1", "Aye", True), ("2", "Mol", False)]


def test_a_stations_cells_never_carry_over_to_the_next():
    merged = load(f"{FLAT},name,annual_volume\n1,N,no,1,A,,Aye,900\n2,N,no,1,B,,,\n")
    assert values(merged, "stations", "name") == ["Aye", ""]
    assert values(merged, "volumes", "station") == ["1"]
    assert error(f"{FLAT}\n1,N,no,1,A,\n2,,no,1,B,\n") == "file, row 3, column “dso”: A value is required here."


def test_two_rows_that_disagree_about_a_station_are_an_error():
    assert error(f"{FLAT}\n1,N,yes,1,A,\n1,N,no,2,B,\n") == (
        "file, row 3, column “series”: Two rows disagree about station 1: “No” here, “Yes” in row 2."
    )


def test_the_annual_volume_is_that_of_the_year_before_as_of():
    merged = load(f"{FLAT},annual_volume\n1,N,no,1,A,,900\n", as_of=date(2020, 1, 1))
    assert values(merged, "volumes", "year", "volume") == [(2019, 900)]


def test_the_last_series_check_is_one_passed_check_without_readings():
    merged = load(f"{FLAT},last_series_check\n1,N,yes,1,A,,2026-02-03\n,,,2,B,,2026-02-03\n")
    assert [(each.date, each.readings, each.passed) for each in merged.facts.series_checks] == [
        (date(2026, 2, 3), (), True)
    ]


CONTROLLED = f"{FLAT},last_control,last_control_kind\n1,N,no,1,A,2001-05-14,"


@pytest.mark.parametrize("kind", ["revision", "in_service_check"])
def test_the_last_control_is_a_passed_control_without_a_technique(kind):
    merged = load(f"{CONTROLLED}2016-04-05,{kind}\n")
    assert values(merged, "controls", "serial", "date", "kind", "outcome", "technique") == [
        ("A", date(2016, 4, 5), kind, "pass", "")
    ]


def test_the_kind_of_a_control_is_not_guessed():
    assert error(f"{CONTROLLED}2016-04-05,\n").startswith("file, row 2, column “last_control_kind”")


def test_a_kind_without_a_date_is_reported():
    merged = load(f"{CONTROLLED},revision\n")
    assert values(merged, "controls", "kind") == []
    assert "without a date is ignored" in remarks(merged)


def test_a_row_without_meter_cells_is_a_station_without_meters():
    merged = load(f"{FLAT}\n1,N,no,,,\n")
    assert (values(merged, "stations", "station"), values(merged, "meters", "serial")) == (["1"], [])


def test_a_sum_without_a_label_is_not_the_volume_of_the_station_above():
    merged = load(f"{FLAT},annual_volume\n1,N,no,1,A,,200\n2,N,no,1,B,,\n,,,,,,200\n")
    assert values(merged, "volumes", "station") == ["1"]
    assert "file, row 4: This total row is skipped." in remarks(merged)


def test_a_last_meter_of_a_station_named_total_is_no_total_row():
    merged = load(
        "station,name,dso,series,line,serial,installed_on\n1,Total,N,yes,1,71,2001-05-14\n,Total,,,2,72,2001-05-14\n"
    )
    assert values(merged, "meters", "serial") == ["71", "72"]
