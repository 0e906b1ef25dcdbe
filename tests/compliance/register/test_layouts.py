"""Lists with meters side by side or a column per year, which need no mapping if their headers are known."""

from datetime import date
from decimal import Decimal

import pytest

from common.rough_dates import RoughDate
from tests.compliance.register.builders import FLAT, error, load, only, remarks, split, values
from tests.formats.tables.files import ods, xls, xlsx

year = RoughDate.whole_year
BOTH = [("501", "1", "A", date(2001, 5, 14)), ("501", "2", "B", year(2002)), ("502", "1", "C", year(2003))]
ROWS = "501,Noord,yes,A,2001-05-14,B,2002\n502,Noord,no,C,2003,,\n"
LIST = f"{FLAT}\n501,Noord,yes,1,A,2001\n,,,2,B,2001\n"


def placements(merged):
    return values(merged, "placements", "station", "line", "serial", "installed_on")


@pytest.mark.parametrize(
    "header",
    [
        "station,dso,series,serial 1,installed_on 1,serial 2,installed_on 2",
        "station,dso,series,serial_1,installed_on_1,serial2,installed_on2",
        "Leveringspunt,DNB,Serie,Serienr teller 1,Geplaatst teller 1,Serienr teller 2,Geplaatst teller 2",
        "Point de fourniture,GRD,Mise en série,Compteur 1,Date de pose ligne 1,Compteur 2,Date de pose ligne 2",
        ",,,Meter 1,,Meter 2,\nstation,dso,series,serial,installed_on,serial,installed_on",
        "A title\n\nstation,dso,series,Line 1,,Line 2,\n,,,serial,installed_on,serial,installed_on",
    ],
)
def test_meters_side_by_side_are_placements_on_their_lines(header):
    merged = load(f"{header}\n{ROWS}")
    assert placements(merged) == BOTH and not [each for each in merged.faults if each.level != "note"]


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_a_header_of_two_rows_reads_alike_in_every_workbook(saved):
    rows = split(",,,Meter 1,,Meter 2,,\nstation,dso,series,serial,installed_on,serial,installed_on,remarks\n" + ROWS)
    rows[2].append("key at the gate")
    merged = load(saved({"Overview": rows}))
    assert placements(merged) == BOTH and values(merged, "stations", "remarks") == ["key at the gate", ""]


def test_a_fault_names_the_column_of_its_own_meter():
    text = (
        ",,,Meter 1,,Meter 2,\nstation,dso,series,serial,installed_on,serial,installed_on\n501,N,yes,A,2001,B,never\n"
    )
    assert "row 3, column “Meter 2 / installed_on”" in error(text)


@pytest.mark.parametrize(
    ("cell", "meters"), [("unknown", 2), ("?", 2), ("illisible", 2), ("geen", 1), ("n.v.t.", 1), ("-", 1)]
)
def test_an_unknown_serial_is_a_meter_and_none_is_not(cell, meters):
    assert len(placements(load(f"station,dso,series,serial 1,serial 2\n501,N,yes,A,{cell}\n"))) == meters


def test_a_sheet_with_a_column_per_year_gives_a_row_per_filled_cell():
    merged = load(only(list=LIST, volumes="station,2023,2024,2025\n501,7000000,,9000000\n"))
    assert values(merged, "volumes", "year", "volume") == [(2023, 7_000_000), (2025, 9_000_000)]


def test_a_title_says_that_the_years_hold_deviations():
    merged = load(only(list=LIST, tests="Afwijking in %\nstation;2024;2025\n501;0,21;-1,2\n"))
    checks = values(merged, "series_checks", "date", "deviation")
    assert sorted(checks) == [(year(2024), Decimal("0.21")), (year(2025), Decimal("-1.2"))]


def test_a_volume_is_that_of_the_year_in_its_header():
    merged = load(f"{FLAT},Jaarvolume (2023),Volume 2024\n501,N,no,1,A,2001,7000000,8000000\n")
    assert values(merged, "volumes", "year", "volume") == [(2023, 7_000_000), (2024, 8_000_000)]


@pytest.mark.parametrize("top", ["station,Volume 2024 (mio m³)", "Volumes in 1000 m³\nstation,2024"])
def test_another_unit_over_a_year_is_refused(top):
    assert "This column is read in m³(n)" in error(only(list=LIST, volumes=f"{top}\n501,48\n"))


def test_a_cell_under_a_year_to_come_is_refused():
    assert "2027 is in the future" in error(only(list=LIST, tests="station,deviation 2027\n501,0.2\n"))


def test_a_year_sheet_alone_needs_its_station_on_record():
    text = "station,volume 2024\n501,7000000\n"
    assert values(load(text, onto=load(LIST)), "volumes", "volume") == [7_000_000]
    assert "Station 501 is not known." in error(text)


def test_a_remark_after_the_last_control_gives_its_kind_and_is_kept():
    merged = load(f"{FLAT},last_control\n501,N,yes,1,A,2001,2016 (rev.)\n,,,2,B,2001,okt 2020 herijkt\n")
    controls = values(merged, "controls", "serial", "kind", "remark")
    assert sorted(controls) == [("A", "revision", "rev."), ("B", "recalibration", "herijkt")]


def test_each_meter_keeps_its_own_remark():
    merged = load("station,dso,series,serial 1,installed_on 1,serial 2,installed_on 2\n501,N,yes,A,2001 (old),B,2002\n")
    assert values(merged, "placements", "placement_remark") == ["old", ""]


def test_a_revision_and_a_recalibration_can_each_have_a_column():
    merged = load(f"{FLAT},Laatste revisie,Laatste herijking\n501,N,no,1,A,2001,2010,2020\n")
    assert sorted(values(merged, "controls", "date", "kind")) == [
        (year(2010), "revision"),
        (year(2020), "recalibration"),
    ]


def test_a_remark_after_a_figure_goes_to_the_stations_remarks_once():
    text = f"{FLAT},annual_volume\n501,N,no,1,A,2001,7000000 (estimated)\n"
    again = load(text, onto=load(text))
    assert values(again, "stations", "remarks") == ["annual_volume: 7000000 (estimated)"]
    assert values(again, "volumes", "volume") == [7_000_000] and "go to the station’s remarks" in remarks(again)


@pytest.mark.parametrize("cell", ["48 (mio)", "48 (x1000)", "48 (in Mm³)", "48 (GWh)"])
def test_a_remark_that_may_be_a_unit_is_refused(cell):
    assert "is not a number" in error(f"{FLAT},annual_volume\n501,N,no,1,A,2001,{cell}\n")


def test_a_failed_last_check_is_never_recorded_as_passed():
    header = f"{FLAT},last_series_check,last_series_verdict,last_series_deviation\n"
    assert "needs its deviation" in error(f"{header}501,N,yes,1,A,2001,2025,NOK,\n,,,2,B,2001,,,\n")
    merged = load(f"{header}501,N,yes,1,A,2001,2025,NOK,1.4\n,,,2,B,2001,,,\n")
    assert [check.passed for check in merged.facts.series_checks] == [False]
