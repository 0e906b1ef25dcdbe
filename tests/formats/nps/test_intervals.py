from datetime import date
from decimal import Decimal

import pytest

from formats.nps.codes import STATUSES
from formats.readings import QUALITY_WORDS, PointName
from tests.formats.nps.samples import EAN, FIRST_ROW, GOS, export, faults, gas_day, read, rows


def only_row(**columns):
    readings = read(export(gas_day(**columns)))
    assert readings.faults == []
    return rows(readings)[0]


def test_gas_fills_every_fourth_column_and_neither_padding_nor_a_question_mark_is_zero():
    row = only_row(c13="7", c17="99", c117="?", c21="0", c25="0,125", c29="-2,5", c33="x", c133="?")
    assert row["KWH"] == [7, None, 0, Decimal("0.125"), Decimal("-2.5"), None, *[Decimal("1.5")] * 18, None]
    assert row["GCV"][:2] == [Decimal("11.52"), None]
    assert (row["status"][:2], row["status"][24], row["quality"][:2]) == ([1, 0], 0, ["H", "?"])
    assert (row["point"], row["day"]) == (PointName(EAN, gos=GOS, description="Chênée"), date(2026, 1, 1).toordinal())
    assert "GCV" not in only_row(c214="Z15")


def test_a_quality_code_gives_the_status_and_keeps_its_word():
    for status, codes in {1: "H M E", 2: "MA MM MC EA EM EC", 3: "RA RM RC U DA DM DC"}.items():
        for code in codes.split():
            row = only_row(c113=code)
            assert (row["status"][0], row["quality"][0]) == (status, code)
    assert STATUSES.keys() <= QUALITY_WORDS.keys()


def test_only_the_access_points_own_offtake_has_the_empty_register():
    sub = {"c3": f"SUB({EAN})", "c4": "0731"}
    lines = {
        "": {},
        "injection": {"c7": "E12-E18"},
        "gross": {"c5": "B32"},
        "inductive": {"c6": "I+"},
        "capacitive injection": {"c6": "C+", "c7": "E12-E18"},
        "sub-meter 0731 counter 1": sub | {"c5": "1"},
        "sub-meter 0731 counter 2": sub | {"c5": "2"},
        "sub-meter 0731 counter 2, injection": sub | {"c5": "2", "c6": "A-"},
    }
    readings = read(export(*(gas_day(**columns) for columns in lines.values()), gas_day(c8="D90")))
    assert [(row["point"].ean, row["register"]) for row in rows(readings)] == [(EAN, each) for each in [*lines, ""]]
    assert (readings.faults, [len(block) for block in readings.blocks]) == ([], [8, 1])


@pytest.mark.parametrize("written", ["Hal 1; Zuid", '"Hal 1; Zuid"'])
def test_a_description_may_hold_a_semicolon(written):
    assert only_row(c211=written)["point"] == PointName(EAN, gos=GOS, description="Hal 1; Zuid")


def test_an_identical_row_counts_once_and_a_differing_one_is_refused():
    readings = read(export(gas_day(), gas_day(c13="1,5", c211="Renamed"), gas_day(c13="2"), gas_day(c113="E")))
    assert [(fault.level, fault.code, fault.place.row) for fault in readings.faults] == [
        ("note", "", 10),
        ("error", "1.6.1.1", 11),
        ("error", "1.6.1.1", 12),
    ]
    assert (readings.records, rows(readings)) == (3, [only_row()])


@pytest.mark.parametrize(
    ("columns", "code", "column"),
    [
        ({"c1": "01012026 05:00"}, "1.6.3.1", "1"),
        ({"c2": "02012026 05:00"}, "1.6.3.2", "2"),
        ({"c2": "31122025 06:00"}, "1.6.5", "2"),
        ({"c1": "30022026 06:00"}, "1.6", "1"),
        ({"c3": EAN[1:]}, "1.1.6.2", "3"),
        ({"c3": "2,00000E+17"}, "1.1.6.3", "3"),
        ({"c212": GOS + "1"}, "1.1.6.1", "212"),
        ({"c8": "KVR"}, "1.1.4", "8"),
        ({"c8": ""}, "1.1.1", "8"),
        ({"c210": "15"}, "1.1.4", "210"),
        ({"c12": "5"}, "1.6", "12"),
        ({"c109": "5", "c209": "H"}, "1.6", "109"),
        ({"c13": "1;50"}, "1.4", ""),
        ({"c217": ";x"}, "1.4", ""),
        ({"c211": "x" * 600_000}, "1.4", ""),
    ],
)
def test_a_fault_in_times_names_or_layout_refuses_only_its_line(columns, code, column):
    readings = read(export(gas_day(**columns), gas_day()))
    assert faults(readings) == [(code, FIRST_ROW, column)]
    assert [row["line"] for row in rows(readings)] == [FIRST_ROW + 1]


@pytest.mark.parametrize(
    ("column", "text", "code"),
    [
        (13, "", "1.1.1"),
        (13, "1,2,3", "1.1.5"),
        (13, ",", "1.1.5"),
        (13, "1e3", "1.1.5"),
        (13, "0,1234567", "1.1.5.1"),
        (13, "1000000000", "1.1.5.2"),
        (13, "1.234", "1.1.5.3"),
        (113, "Z03", "1.1.4.1.1"),
        (113, "DAX", "1.1.4.1.1"),
    ],
)
def test_a_fault_in_a_number_or_a_quality_refuses_only_that_value(column, text, code):
    readings = read(export(gas_day(**{f"c{column}": text})))
    assert faults(readings) == [(code, FIRST_ROW, str(column))]
    assert (rows(readings)[0]["KWH"][:2], rows(readings)[0]["status"][:2]) == ([None, Decimal("1.5")], [0, 1])


def test_a_decimal_point_is_read_when_the_user_says_so():
    readings = read(export(gas_day().replace(",", ".")), decimal="point")
    assert (readings.faults, rows(readings)) == ([], [only_row()])


def test_a_wrong_check_digit_is_one_warning():
    readings = read(export(gas_day(c3=EAN[:-1] + "8"), gas_day(c3=EAN[:-1] + "8", c8="MTQ")))
    assert [(fault.level, fault.place.row) for fault in readings.faults] == [("warning", FIRST_ROW)]
    assert len(rows(readings)) == 2


def test_the_faults_kept_are_capped():
    readings = read(export(*["junk"] * 1200, gas_day()))
    assert (len(readings.faults), len(rows(readings))) == (1001, 1)
    assert "200 more" in str(readings.faults[-1])
