import json
import os
import shutil

import pytest

from compliance.register import Refused, read_register
from compliance.rules import assess
from tests.compliance.register.builders import TODAY, split
from tests.formats.tables.files import WORKBOOKS, zipped
from tests.paths import CASES

FOLDER = CASES / "rules" / "register"


def assessed(path):
    return [
        {
            "station": each.station,
            "status": each.status,
            "obligations": [
                {"kind": due.kind, "serial": due.serial, "due": due.due.isoformat(), "status": due.status}
                for due in each.obligations
            ],
        }
        for each in assess(read_register(path, today=TODAY).facts, TODAY)
    ]


def expected(case):
    stations = json.loads((CASES / case / "expected.json").read_text(encoding="utf-8"))["stations"]
    return [{name: each[name] for name in ("station", "status", "obligations")} for each in stations]


@pytest.mark.parametrize("name", ["clean.csv", "excel-nl.csv", "excel-fr.txt"])
def test_each_flat_list_gives_the_expected_due_dates(name):
    assert assessed(CASES / "flat" / name) == expected("flat")


def test_a_folder_and_its_zip_give_the_expected_due_dates(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({f"in/{path.name}": path.read_bytes() for path in FOLDER.iterdir()}))
    assert assessed(FOLDER) == assessed(tmp_path / "a.zip") == expected("rules")


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_a_workbook_gives_the_same_whatever_its_name(workbook, tmp_path):
    sheets = {path.stem: split(path.read_text(encoding="utf-8")) for path in FOLDER.iterdir()}
    (tmp_path / "register.csv").write_bytes(workbook(sheets))
    assert assessed(tmp_path / "register.csv") == expected("rules")


def test_a_file_name_in_windows_1252_is_understood(tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "register")
    try:
        (folder / "controls.csv").rename(folder / os.fsdecode("contrôles.csv".encode("cp1252")))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes Unicode names only")
    assert assessed(folder) == expected("rules")


def test_a_missing_file_is_refused_by_name(tmp_path):
    with pytest.raises(Refused, match=r"nothing\.csv: The file cannot be read"):
        read_register(tmp_path / "nothing.csv")
