import pytest

from tests.compliance.register.builders import BASE, CHECKS, FLAT, METERS, error, errors, load, only, tables, values

CONTROLS = "serial,date,kind,technique\n"
TECHNIQUES = "technique,accuracy,dso\nspin test,1,NOORD\n"

REFUSED = {
    "two meters on a line": ("meters", BASE["meters"] + "010,1,C,2010-01-01,", 4, "installed_on", "overlap"),
    "a meter in two places": ("meters", BASE["meters"] + "020,1,A,2010-01-01,", 4, "serial", "overlap"),
    "removal first": ("meters", METERS + "010,1,A,2010-01-02,2010-01-01", 2, "removed_on", "before the placement"),
    "unknown station": ("meters", METERS + "10,1,A,2010-01-01,", 2, "station", "Station 10 is not known"),
    "unknown line": ("series_checks", CHECKS + "010,2020-01-01,1,80,3,80", 2, "line_b", "no line 3"),
    "unknown serial": ("controls", CONTROLS + "Z,2020-01-01,revision,", 2, "serial", "Meter Z is not known"),
    "unknown technique": ("controls", CONTROLS + "A,2020-01-01,in_service_check,ear", 2, "technique", "not known"),
    "two makes": (
        "meters",
        "station,line,serial,installed_on,removed_on,make\n010,1,A,2001,2005-01-01,Elster\n020,1,A,2010,,Itron",
        3,
        "make",
        "prefix",
    ),
    "in-service check too early": (
        "controls",
        CONTROLS + "A,2001-05-13,in_service_check,spin test",
        2,
        "date",
        "not standing",
    ),
    "series check too early": ("series_checks", CHECKS + "010,2001-05-13,1,80,2,80", 2, "line_a", "standing"),
    "series check of another meter": (
        "series_checks",
        CHECKS + "010,2020-01-01,1,80,2,80,A,C",
        2,
        "date",
        "not standing",
    ),
    "impossible date": ("controls", CONTROLS + "A,30/02/2020,revision,", 2, "date", "impossible date"),
    "control tomorrow": ("controls", CONTROLS + "A,2026-12-26,revision,", 2, "date", "in the future"),
    "check tomorrow": ("series_checks", CHECKS + "010,2026-12-26,1,80,2,80", 2, "date", "in the future"),
    "half a reading": ("series_checks", CHECKS + "010,2020-01-01,1,80,2,", 2, "volume_b", "both volumes"),
    "failed without readings": ("series_checks", CHECKS + "010,2020-01-01,,,,,,,,fail", 2, "line_a", "both volumes"),
    "verdict against readings": (
        "series_checks",
        CHECKS + "010,2020-01-01,1,80,2,99,,,,pass",
        2,
        "verdict",
        "contradicts",
    ),
    "two volumes for a year": ("volumes", "station,year,volume\n010,2020,5\n010,2020,6", 3, "volume", "Row 2"),
    "accuracy as a fraction": ("techniques", "technique,accuracy,dso\nspin test,0.02,NOORD", 2, "accuracy", "2 for 2%"),
    "rounded EAN": ("stations", "station,dso,series,ean\n010,NOORD,no,5.41449E+17", 2, "ean", "rounded"),
}


@pytest.mark.parametrize(("table", "text", "row", "column", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_file_row_column_and_cause(table, text, row, column, cause):
    message = error(tables(**{"techniques": TECHNIQUES, "spares": "serial\nC\n", table: text + "\n"}))
    assert message.startswith(f"{table}.csv, row {row}, column “{column}”: ")
    assert cause in message


def test_work_done_today_is_accepted():
    assert values(load(tables(controls=CONTROLS + "A,2026-12-25,revision,\n")), "controls", "serial") == ["A"]


def places(data):
    return [(fault.place.file, fault.place.row, fault.place.column) for fault in errors(data)]


def test_all_faults_are_listed_in_one_go():
    data = tables(
        meters=BASE["meters"] + "010,1,C,2010-01-01,\n020,1,D,2010-01-02,2010-01-01\n999,1,E,,\n",
        controls=CONTROLS + "Z,2020-01-01,revision,\nA,31/04/2020,polish,\nB,2027-01-01,revision,\n",
        series_checks=CHECKS + "010,2005-01-01,1,80,3,80\n",
    )
    assert places(data) == [
        ("controls.csv", 2, "serial"),
        ("controls.csv", 3, "date"),
        ("controls.csv", 3, "kind"),
        ("controls.csv", 4, "date"),
        ("meters.csv", 4, "installed_on"),
        ("meters.csv", 5, "removed_on"),
        ("meters.csv", 6, "station"),
        ("series_checks.csv", 2, "line_b"),
    ]


def test_a_faulty_header_does_not_hide_the_faulty_cells_of_other_tables():
    data = tables(controls="serial,date\nA,2020-01-01\n", volumes="station,year,volume\n010,2020,much\n")
    assert places(data) == [("controls.csv", 1, ""), ("volumes.csv", 2, "volume")]


def test_a_faulty_row_is_not_reported_again_by_rows_that_refer_to_it():
    data = tables(meters=METERS + "010,1,A,31/04/2001,\n", controls=CONTROLS + "A,2020-01-01,revision,\n")
    assert places(data) == [("meters.csv", 2, "installed_on")]


@pytest.mark.parametrize(
    "data",
    ["", "\n\n", FLAT + "\n", FLAT + "\nTotal,,,,,\n", only(), only(stations="station,dso,series\n", meters=METERS)],
)
def test_a_file_with_no_data_rows_is_refused(data):
    assert error(data) == "file: The file has no data rows."
