import pytest

from compliance.rules import Meter
from tests.compliance.rules.builders import (
    assessed,
    certificate,
    change,
    due,
    in_service,
    pair,
    placed,
    recalibration,
    revision,
    station,
    technique,
)

NEW = placed("A", "2010-01-01")
AS_NEW = "2025-01-01"  # 15 years, without series set-up
CHECK = in_service("A", "2022-06-01")
CHECKED = "2027-06-01"  # 5 years


def term_end(*rows, **options):
    return due(assessed(*rows, **options), "meter_control", "A")


@pytest.mark.parametrize(
    ("rows", "with_series", "without"),
    [
        pytest.param([], "2040-01-01", AS_NEW, id="new"),
        pytest.param([revision("A", "2022-06-01")], "2052-06-01", "2037-06-01", id="revision"),
        pytest.param([recalibration("A", "2022-06-01")], "2032-06-01", "2027-06-01", id="recalibration"),
        pytest.param([CHECK, technique("0.5")], "2032-06-01", "2027-06-01", id="0.5%"),
        pytest.param([CHECK, technique("1")], "2032-06-01", "2027-06-01", id="1%"),
        pytest.param([CHECK, technique("1.001")], "2027-06-01", AS_NEW, id="1.001%"),
        pytest.param([CHECK, technique("2")], "2027-06-01", AS_NEW, id="2%"),
        pytest.param([CHECK, technique("2.001")], "2040-01-01", AS_NEW, id="2.001%"),
    ],
)
def test_the_term_follows_the_latest_counted_event_and_the_series_set_up(rows, with_series, without):
    assert term_end(station(series=True), NEW, *rows) == with_series
    assert term_end(station(), NEW, *rows) == without


def test_thirty_years_is_the_cap_with_three_lines_too():
    assert term_end(*pair("2010-01-01"), placed("C", "2010-01-01", line="3")) == "2040-01-01"


@pytest.mark.parametrize(
    ("control", "rows", "why"),
    [
        (revision("A", "2022-06-01", "info"), [], "information only"),
        (revision("A", "2022-06-01", "fail"), [], "failed"),
        (in_service("A", "2022-06-01", "info"), [technique()], "information only"),
        (in_service("A", "2022-06-01", "fail"), [technique()], "failed"),
        (certificate("A", "2022-06-01"), [], "factory certificate"),
        (revision("A", "2022-06-01", accredited=False), [], "not accredited"),
        (recalibration("A", "2022-06-01", accredited=False), [], "not accredited"),
        (in_service("A", "2022-06-01", technique=""), [technique()], "technique is not on record"),
        (CHECK, [], "neither party"),
        (CHECK, [technique(dso="SOUTH")], "neither party"),
        (CHECK, [technique(by_tso=None, by_dso=None)], "neither party"),
        (CHECK, [technique(by_tso=None)], "the TSO had not"),
        (CHECK, [technique(by_tso="2022-06-02")], "the TSO had not"),
        (CHECK, [technique(by_dso=None)], "the DSO had not"),
        (CHECK, [technique(by_dso="2022-06-02")], "the DSO had not"),
        (CHECK, [technique("2")], "only at a station with series set-up"),
        (CHECK, [technique("2.5")], "less accurate than 2%"),
    ],
)
def test_a_control_that_does_not_count_is_shown_with_why_and_the_term_before_it_runs_on(control, rows, why):
    result = assessed(station(), NEW, revision("A", "2015-02-01"), control, *rows)
    assert due(result, "meter_control", "A") == "2030-02-01"
    ((shown, reason),) = result.uncounted
    assert shown == control
    assert why in str(reason)


def test_a_factory_certificate_leaves_the_meter_new_from_its_placement():
    assert term_end(station(), NEW, certificate("A", "2008-05-01")) == AS_NEW


def test_a_technique_recognised_on_the_day_of_the_check_counts():
    assert term_end(station(), NEW, CHECK, technique(by_tso="2022-06-01", by_dso="2022-06-01")) == CHECKED


def test_a_technique_is_known_in_any_letter_case():
    assert term_end(station(), NEW, in_service("A", "2022-06-01", technique="Spin"), technique(name="SPIN")) == CHECKED


@pytest.mark.parametrize(("merged", "end"), [("2022-06-01", AS_NEW), ("2022-06-02", CHECKED)])
def test_the_dso_on_the_day_of_the_check_must_have_recognised_the_technique(merged, end):
    assert term_end(station(changes=[change(merged, dso="SOUTH")]), NEW, CHECK, technique()) == end


@pytest.mark.parametrize("moved", ["2023-01-01", "2022-06-01"], ids=["later", "on the day of the check"])
@pytest.mark.parametrize(("recognised_by", "end"), [("SOUTH", CHECKED), ("NORTH", AS_NEW)])
def test_a_check_is_judged_by_the_dso_of_the_station_that_the_meter_left(moved, recognised_by, end):
    rows = station(), station("T", dso="SOUTH"), placed("A", "2010-01-01", moved, at="T"), placed("A", moved)
    assert term_end(*rows, CHECK, technique(dso=recognised_by)) == end


def test_an_in_service_check_of_a_meter_in_stock_does_not_count():
    result = assessed(station(), placed("A", "2023-01-01"), CHECK, technique())
    assert due(result, "meter_control", "A") == "2038-01-01"
    assert "not standing" in str(result.uncounted[0][1])


def test_a_spares_term_runs_from_its_control_and_not_from_its_placement():
    assert term_end(station(), placed("A", "2021-04-01"), revision("A", "2018-06-15")) == "2033-06-15"


def test_the_latest_counted_control_decides_even_when_it_brings_the_date_forward():
    assert term_end(station(), NEW, revision("A", "2020-01-01"), recalibration("A", "2020-01-02")) == "2025-01-02"


def test_of_two_controls_on_one_day_the_longer_term_stands():
    rows = station(series=True), NEW, CHECK, technique("2"), recalibration("A", "2022-06-01")
    assert term_end(*rows) == "2032-06-01"
    assert term_end(*rows, revision("A", "2022-06-01")) == "2052-06-01"


def test_a_moved_meter_keeps_its_history_and_takes_the_column_of_where_it_stands():
    rows = station(), station("T", series=True), placed("A", "2010-01-01", "2024-01-01", at="T")
    rows += placed("A", "2024-01-01"), CHECK, technique("2")
    assert term_end(*rows, at="T", on="2023-12-31") == "2027-06-01"
    assert term_end(*rows, on="2024-01-01") == AS_NEW


@pytest.mark.parametrize(("on", "end"), [("2019-12-31", AS_NEW), ("2020-01-01", "2040-01-01"), ("2023-01-01", AS_NEW)])
def test_the_column_follows_the_series_set_up_of_the_day(on, end):
    changes = [change("2023-01-01", series=False), change("2021-01-01", dso="SOUTH"), change("2020-01-01", series=True)]
    assert term_end(station(changes=changes), NEW, on=on) == end


def test_a_change_leaves_alone_what_it_does_not_fill():
    changes = [change("2020-01-01", dso="SOUTH")]
    assert term_end(station(series=True, changes=changes), NEW) == "2040-01-01"


@pytest.mark.parametrize(("on", "end"), [("2022-05-31", AS_NEW), ("2022-06-01", "2037-06-01")])
def test_a_control_exists_from_its_own_day_on(on, end):
    assert term_end(station(), NEW, revision("A", "2022-06-01"), on=on) == end


@pytest.mark.parametrize(
    ("on", "serials"), [("2009-12-31", []), ("2010-01-01", ["A"]), ("2019-12-31", ["A"]), ("2020-01-01", [])]
)
def test_a_meter_has_obligations_from_its_placement_up_to_but_not_including_its_removal(on, serials):
    result = assessed(station(), placed("A", "2010-01-01", "2020-01-01"), on=on)
    assert [each.serial for each in result.obligations] == serials


def test_a_meter_without_a_placement_date_is_new_from_new_year_of_its_year_built():
    assert term_end(station(), placed("A", None), Meter("A", 2026)) == "2041-01-01"


def test_a_later_placement_does_not_make_a_meter_new_when_its_first_has_no_date():
    rows = station(), placed("A", None, "2020-01-01", line="2"), placed("A", "2020-01-01")
    assert term_end(*rows, Meter("A", 2003)) == "2018-01-01"
    assert assessed(*rows).obligations == ()


def test_a_known_placement_date_goes_before_the_year_built():
    assert term_end(station(), NEW, Meter("A", 2008)) == AS_NEW


def test_a_year_built_that_is_still_to_come_starts_no_term():
    assert assessed(station(), placed("A", None), Meter("A", 2027)).obligations == ()
