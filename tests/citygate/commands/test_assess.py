import csv
import io
import json

import openpyxl
import pytest

from citygate.cli import main
from tests.paths import CASES

FLAT = CASES / "flat" / "excel-nl.csv"


def essentials(document):
    keys = ("kind", "serial", "due", "status")
    return {
        "as_of": document["as_of"],
        "stations": [
            {"station": each["station"], "status": each["status"]}
            | {"obligations": [{key: own[key] for key in keys} for own in each["obligations"]]}
            for each in document["stations"]
        ],
    }


@pytest.fixture
def assess(capsys, clock):
    def run(*arguments):
        return main(["assess", *map(str, arguments)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("path", [FLAT, CASES / "rules" / "register"])
def test_it_gives_the_expected_due_dates_and_stores_nothing(citygate, path):
    done = citygate.run("assess", path, "--as-of", "2026-12-25", "--format", "json")
    assert essentials(json.loads(done.stdout)) == json.loads((path.parent / "expected.json").read_text())
    assert list(citygate.folder.iterdir()) == []


def test_the_table_starts_with_what_is_overdue_and_ends_with_the_rate(assess):
    status, out, _ = assess(FLAT)
    assert (status, out.splitlines()[0]) == (0, "Station 41207: Overdue")
    assert "On 2026-12-25: compliance rate 50.0%; stations with a meter in doubt: 0." in out


def test_csv_has_a_row_per_obligation_and_one_for_a_station_without(assess):
    rows = list(csv.DictReader(io.StringIO(assess(FLAT, "--format", "csv")[1].lstrip("\ufeff"))))
    assert [(row["station"], row["due"]) for row in rows[-2:]] == [("41207", "2026-11-02"), ("41300", "")]


def test_a_workbook_keeps_leading_zeros_and_long_serials(assess, tmp_path):
    assert assess(FLAT, "--output", tmp_path / "due.xlsx")[:2] == (0, "")
    rows = list(openpyxl.load_workbook(tmp_path / "due.xlsx")["obligations"].values)
    assert {("02110", "00731"), ("41207", "8812345678901234567")} <= {(row[0], row[3]) for row in rows}


def test_a_refused_file_gets_its_place_and_cause_on_standard_error(assess, tmp_path):
    (tmp_path / "bad.csv").write_text("station,dso,series,line,serial,installed_on\n1,Net,no,1,A,31/02/2020\n")
    assert assess(tmp_path / "bad.csv") == (
        2,
        "",
        "error: bad.csv, row 2, column “installed_on”: “31/02/2020” is an impossible date.\n",
    )


def test_a_missing_file_and_an_unwritable_output_are_refused(assess, tmp_path):
    assert assess(tmp_path / "none.csv")[0] == 2
    status, _, error = assess(FLAT, "--output", tmp_path / "no" / "folder.csv")
    assert (status, "cannot be written" in error) == (2, True)


def test_the_result_never_replaces_the_register(assess, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(FLAT.read_bytes())
    assert assess(path, "--output", path)[0] == 2
    assert path.read_bytes() == FLAT.read_bytes()
