"""The register files of tests/cases/faults, and their relatives."""

from datetime import date

import pytest

from compliance.register import Refused, read_register
from compliance.rules import assess
from tests.compliance.register.builders import FLAT, TODAY, changes, error, load, tables, values
from tests.formats.tables.files import WORKBOOKS, Struck, zipped
from tests.paths import CASES

FAULTS = CASES / "faults"
each_workbook = pytest.mark.parametrize("workbook", WORKBOOKS)


def due(name):
    """By station and serial, with the file's remarks."""
    read = read_register(FAULTS / name, today=TODAY)
    found = {
        (each.station, obligation.serial): obligation.due.isoformat()
        for each in assess(read.facts, TODAY)
        for obligation in each.obligations
    }
    return found, "\n".join(map(str, read.warnings))


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("unit-in-header.csv", r"row 1, column “annual volume .*not in “x10\^6 m³”"),
        ("unit-in-cell-format.xlsx", "row 2, column “annual_volume”: .*“9 miljoen m³”"),
    ],
)
def test_a_volume_in_millions_never_makes_a_station_exempt(name, why):
    with pytest.raises(Refused, match=why):
        due(name)


@pytest.mark.parametrize(
    ("name", "station", "serial", "day", "remark"),
    [
        ("serial-unknown.csv", "21230", "?21230-1-2020-03-01", "2035-03-01", ""),
        ("struck-control.xlsx", "21230", "T-3", "2019-11-20", "“2025-05-05” is struck through"),
        ("struck-serial.xlsx", "21230", "T-9", "2019-11-20", "“T-3” is struck through"),
        ("serial-format.xlsx", "21230", "T-0731", "2019-11-20", ""),
        ("station-format.xlsx", "02110", "00731", "2031-04-05", ""),
        ("hidden-row.xlsx", "02111", "999", "2005-01-01", "row 3: Hidden rows are read"),
        ("time-of-day.csv", "21105", "A", "2025-03-01", ""),
        ("open-end.csv", "21105", "A", "2025-03-01", ""),
        ("csv-in-one-column.xlsx", "21105", "A", "2025-03-01", "Everything stands in one column"),
    ],
)
def test_each_case_gives_the_right_due_date(name, station, serial, day, remark):
    found, remarks = due(name)
    assert found[station, serial] == day
    assert remark in remarks


def test_a_formula_without_its_result_is_no_passed_control():
    stations = load((FAULTS / "node-register.csv").read_bytes())
    data = zipped({"controls.xls": (FAULTS / "formula-outcome.xls").read_bytes()})
    assert "row 2, column “outcome”: This formula was saved without its result" in error(data, stations)


@pytest.mark.parametrize("word", ["unknown", "Onbekend", "niet gekend", "INCONNU", "non connu", "n.b.", "???", "geen"])
def test_meters_with_a_word_for_unknown_are_not_one_meter(word):
    merged = load(f"{FLAT},make\n1,N,no,1,{word},2001-01-01,{word}\n2,N,no,1,{word},{word},Elster\n")
    assert values(merged, "meters", "serial", "make") == [("?1-1-2001-01-01", ""), ("?2-1-", "Elster")]


def test_after_an_apostrophe_the_word_itself_is_meant():
    assert values(load(f"{FLAT}\n1,N,no,1,'unknown,2001-01-01\n"), "meters", "serial") == ["unknown"]


@pytest.mark.parametrize("outcome", ["?", "onbekend"])
def test_an_outcome_that_is_not_known_is_no_pass(outcome):
    assert "is no outcome" in error(tables(controls=f"serial,date,kind,outcome\nA,2020-01-01,revision,{outcome}\n"))


def test_no_parts_replaced_is_not_the_same_as_not_known():
    assert "recalibration" in error(tables(controls="serial,date,kind,parts_replaced\nA,2020-01-01,revision,geen\n"))


def test_a_list_that_stored_a_meter_called_unknown_loads_again_without_a_change():
    stored = load(f"{FLAT}\n1,N,no,1,'onbekend,2001-01-01\n")
    assert changes(load(f"{FLAT}\n1,N,no,1,onbekend,2001-01-01\n", stored)) == []


@each_workbook
def test_a_struck_failure_is_no_pass(workbook):
    rows = [["serial", "date", "kind", "outcome"], ["A", "2020-01-01", "revision", Struck("fail")]]
    assert "row 2, column “outcome”" in error(workbook({"controls": rows}), load(tables()))


@each_workbook
def test_the_meters_of_a_struck_station_do_not_pass_to_the_station_above(workbook):
    rows = [FLAT.split(","), ["1", "N", "no", "1", "A", "2001-01-01"]]
    second = ["2", "N", "no", "2", "B", "2001-01-01"]
    below = ["", "", "", "3", "C", "2001-01-01"]
    assert "row 4, column “station”" in error(workbook({"a": [*rows, list(map(Struck, second)), below]}))
    assert "row 3, column “station”" in error(workbook({"a": [*rows, [Struck("2"), *second[1:]]]}))
    struck_meter = ["", "", "", *map(Struck, second[3:])]
    assert values(load(workbook({"a": [*rows, struck_meter, below]})), "meters", "serial") == ["A", "C"]


def test_every_date_of_the_register_takes_a_time_and_every_end_may_be_open():
    flat = load(
        f"{FLAT},closed_on,last_control,last_control_kind,last_series_check\n"
        "1,N,yes,1,A,2001-01-01,9999-12-31,2020-02-03 10:00,revision,2026-04-05 16:30\n,,,2,B,2001-01-01,,,,\n"
    )
    assert values(flat, "stations", "closed_on") == [None]
    assert values(flat, "controls", "date") == [date(2020, 2, 3)]
    assert values(flat, "series_checks", "date") == [date(2026, 4, 5)]
