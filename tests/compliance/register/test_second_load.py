from datetime import date

import pytest

from formats.tables.sources import InputFile
from tests.compliance.register.builders import (
    CHECKS,
    COSTS,
    FLAT,
    METERS,
    changes,
    error,
    load,
    only,
    remarks,
    tables,
    values,
)
from tests.paths import CASES

CONTROLS = "serial,date,kind,certificate\n"


@pytest.fixture(scope="module")
def first():
    return load(
        tables(
            controls=CONTROLS + "A,2016-04-05,revision,C1\n",
            series_checks=CHECKS + "010,2020-01-01,1,80,2,80,,,run 1,\n",
            costs=COSTS + "010,2016-04-05,revision,900,dso,F1\n",
        )
    )


@pytest.mark.parametrize("case", ["flat/clean.csv", "flat/excel-nl.csv", "rules/register"])
def test_loading_a_file_twice_changes_nothing_the_second_time(case):
    data = InputFile.from_path(CASES / case).data
    assert changes(load(data)) != []
    assert changes(load(data, onto=load(data))) == []


@pytest.mark.parametrize(
    ("table", "text", "change"),
    [
        ("stations", "station,name,dso,series\n010,Ayeneux,NOORD,yes", ("stations", 1, {"name": "Ayeneux"})),
        ("meters", METERS + "010,2,B,2001-05-14,2024-01-01", ("placements", 2, {"removed_on": date(2024, 1, 1)})),
        ("controls", CONTROLS + "A,2016-04-05,revision,C2", ("controls", 1, {"certificate": "C2"})),
        ("series_checks", CHECKS + "010,2020-01-01,1,80,2,81,,,run 1", ("series_checks", 1, {"volume_b": 81})),
        ("costs", COSTS + "010,2016-04-05,revision,950,dso,F1", ("costs", 1, {"amount": 950})),
    ],
)
def test_a_row_with_a_known_key_changes_that_record(first, table, text, change):
    assert changes(load(only(**{table: text + "\n"}), onto=first)) == [change]


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("controls", CONTROLS + "B,2016-04-05,revision,C1"),
        ("controls", CONTROLS + "A,2016-04-06,revision,C2"),
        ("controls", CONTROLS + "A,2021-09-06,revision,"),
        ("controls", "serial,date,kind,outcome\nA,2016-04-04,revision,fail"),
        ("controls", CONTROLS + "A,2016-04-05,revision,C1\nA,2016-04-06,revision,C1"),
        ("series_checks", CHECKS + "010,2020-01-02,1,90,2,90,,,run 2"),
        ("series_checks", CHECKS + "010,2021-01-01,1,90,2,90,,,run 1"),
        ("series_checks", CHECKS + "010,2021-01-01,1,80,2,80,,,run 2"),
        ("series_checks", CHECKS + "010,2020-01-01,,,,,,,run 1,pass"),
        ("costs", COSTS + "020,2016-04-05,revision,900,dso,F1"),
        ("costs", COSTS + "010,2016-04-06,revision,900,dso,F2"),
        ("costs", COSTS + "010,2016-04-05,replacement,70,dso,F1"),
        ("costs", COSTS + "010,2016-05-05,revision,-900,dso,F1"),
    ],
)
def test_a_row_that_differs_in_its_key_is_a_new_record(first, table, text):
    assert changes(load(only(**{table: text + "\n"}), onto=first)) == [(table, None, None)]


@pytest.mark.parametrize(
    ("table", "text", "change"),
    [
        ("controls", CONTROLS + "A,2019-11-06,revision,C1", {"date": date(2019, 11, 6)}),
        ("controls", "serial,date,kind\nA,2016-05-04,revision", {"date": date(2016, 5, 4)}),
        ("controls", "serial,date,kind\nA,2026-04-05,revision", {"date": date(2026, 4, 5)}),
        ("controls", CONTROLS + "A,2016-04-05,recalibration,C1", {"kind": "recalibration"}),
        ("series_checks", CHECKS + "010,2022-07-09,1,80,2,80,,,run 1", {"date": date(2022, 7, 9)}),
        ("series_checks", CHECKS + "010,2020-01-01,1,80,2,80,,,run 2", {"reference": "run 2"}),
        ("costs", COSTS + "010,2019-01-06,revision,950,dso,F1", {"date": date(2019, 1, 6), "amount": 950}),
        ("costs", COSTS + "010,2016-04-15,revision,900,dso,", {"date": date(2016, 4, 15), "reference": ""}),
        ("costs", COSTS + "010,2016-04-05,replacement,900,dso,F1", {"kind": "replacement"}),
        ("costs", COSTS + "010,2016-04-05,revision,900,dso,F2", {"reference": "F2"}),
    ],
)
def test_a_near_match_is_what_the_answer_says(first, table, text, change):
    outcomes = [changes(load(only(**{table: text + "\n"}), first, answer=each)) for each in ("same", "another", "skip")]
    assert outcomes == [[(table, 1, change)], [(table, None, None)], []]


@pytest.mark.parametrize(("day", "answer"), [("17", "another"), ("01", None)])
def test_only_a_wrong_month_is_a_likely_typo_but_not_in_rough_dates(day, answer):
    before, after = (f"station,date,verdict\n010,2020-{month}-{day},pass\n" for month in ("03", "08"))
    merged = load(only(series_checks=after), load(tables(series_checks=before)), answer=answer)
    assert changes(merged) == [("series_checks", None, None)]


def test_a_change_on_a_day_close_by_is_asked_about():
    before, after = (f"station,from,operator\n010,2020-01-{day},dso\n" for day in (11, 21))
    merged = load(only(changes=after), load(tables(changes=before)), answer="same")
    assert values(merged, "changes", "from") == [date(2020, 1, 21)]


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("series_checks", "station,date,verdict\n010,{year}-03-01,pass\n"),
        ("costs", COSTS + "010,{year}-03-01,series_measurement,540,tso,\n"),
        ("controls", "serial,date,kind\nA,{year}-03-01,in_service_check\n"),
    ],
)
def test_next_years_work_on_the_same_day_is_no_question(table, text):
    before = load(tables(**{table: text.format(year=2021)}))
    assert changes(load(only(**{table: text.format(year=2022)}), before)) == [(table, None, None)]


def test_another_meter_leaves_the_old_one_its_controls_and_takes_over_its_readings(first):
    merged = load(only(meters=METERS + "010,1,A7,2001-05-14,\n"), onto=first, answer="another")
    assert values(merged, "controls", "serial") == ["A"]
    assert values(merged, "placements", "serial") == ["A7", "B"]
    assert values(merged, "series_checks", "serial_a") == ["A7"]


@pytest.mark.parametrize("cells", ["A7,2001-05-14", "A,2001-06-14"])
def test_a_correction_of_a_placement_can_be_left_out(first, cells):
    assert changes(load(only(meters=f"{METERS}010,1,{cells},\n"), onto=first, answer="skip")) == []


def test_a_column_that_the_file_lacks_leaves_values_alone(first):
    data = only(
        stations="station,dso,series\n010,NOORD,yes\n",
        controls="serial,date,kind\nA,2016-04-05,revision\n",
        costs="station,date,kind,amount,paid_by\n010,2016-04-05,revision,900,dso\n",
    )
    assert changes(load(data, onto=first)) == []


def test_an_empty_cell_clears_its_value(first):
    data = only(stations="station,name,dso,series\n010,,NOORD,yes\n")
    assert changes(load(data, onto=first)) == [("stations", 1, {"name": ""})]


def test_a_corrected_serial_is_no_second_meter_and_keeps_its_history(first):
    merged = load(only(meters=METERS + "010,1,A7,2001-05-14,\n"), onto=first, answer="same")
    assert changes(merged) == [("meters", 1, {"serial": "A7"})]
    assert values(merged, "controls", "serial") == values(merged, "series_checks", "serial_a") == ["A7"]
    assert [fault.code for fault in merged.faults] == ["correction"]


def test_a_corrected_placement_date_is_no_second_placement(first):
    merged = load(only(meters=METERS + "010,1,A,2001-06-14,\n"), onto=first, answer="same")
    assert changes(merged) == [("placements", 1, {"installed_on": date(2001, 6, 14)})]
    assert [fault.code for fault in merged.faults] == ["correction"]


KNOWN = f"{FLAT}\n1,N,no,1,A,2001-05-14\n"
PARTLY_KNOWN = [f"{FLAT}\n1,N,no,1,{cells}\n" for cells in (",2001-05-14", "A,", ",")]


@pytest.mark.parametrize("partly", PARTLY_KNOWN)
def test_a_filled_in_serial_or_date_is_a_correction(partly):
    merged = load(KNOWN, onto=load(partly))
    assert values(merged, "meters", "serial") == ["A"]
    assert values(merged, "placements", "serial", "installed_on") == [("A", date(2001, 5, 14))]


@pytest.mark.parametrize("partly", PARTLY_KNOWN)
def test_an_older_list_does_not_undo_what_was_filled_in(partly):
    merged = load(partly, onto=load(KNOWN))
    assert changes(merged) == []
    assert "already knows this" in remarks(merged)


def test_another_serial_on_another_date_needs_the_removal_of_the_standing_meter(first):
    new = "010,1,C,2024-01-01,\n"
    assert "overlap" in error(only(meters=METERS + new), onto=first)
    merged = load(only(meters=METERS + "010,1,A,2001-05-14,2024-01-01\n" + new), onto=first)
    assert values(merged, "placements", "serial", "removed_on") == [("A", date(2024, 1, 1)), ("B", None), ("C", None)]


@pytest.mark.parametrize(("row", "column"), [("10,N,no,1,0731,2001", "station"), ("010,N,no,1,731,2001", "serial")])
def test_dropped_leading_zeros_are_neither_new_nor_a_correction(row, column):
    message = error(f"{FLAT}\n{row}\n", onto=load(f"{FLAT}\n010,N,no,1,0731,2001\n"))
    assert f"column “{column}”" in message
    assert "leading zeros" in message


def test_a_corrected_party_code_keeps_its_stations_and_retires_the_old_code(first):
    parties = "code,name,role\nNN,Net Noord,dso\n"
    assert values(load(only(parties=parties), onto=first), "stations", "dso") == ["NN", "ZUID"]
    message = error(only(parties=parties, stations="station,dso,series\n010,NOORD,yes\n"), onto=first)
    assert message.startswith("stations.csv, row 2, column “dso”")
    assert "Write NN here" in message


def test_a_removal_may_not_strand_a_stored_series_check(first):
    assert "not standing" in error(only(meters=METERS + "010,1,A,2001-05-14,2019-01-01\n"), onto=first)


def test_a_flat_list_does_not_repeat_a_check_that_is_stored_with_readings(first):
    merged = load(f"{FLAT},last_series_check\n010,NOORD,yes,1,A,2001-05-14,2020-01-01\n", onto=first)
    assert changes(merged) == []


def test_a_flat_list_describes_today_and_leaves_the_past_alone():
    moved = load(tables(changes="station,from,dso\n010,2020-01-01,ZUID\n"))
    assert changes(load(f"{FLAT}\n010,ZUID,yes,1,A,2001-05-14\n", onto=moved)) == []
