import json
import re

import pytest

from tests.citygate.commands.installation import Installation
from tests.paths import CASES

RULES = CASES / "rules" / "register"


def statuses(done):
    return [file["status"] for file in json.loads(done.stdout)["files"]]


@pytest.mark.any_database
def test_a_dry_run_stores_nothing_and_a_second_load_changes_nothing(citygate):
    (later := citygate.folder / "volumes.csv").write_text("station,year,volume\n101,2025,6000000\n")
    dry = citygate.run("load", RULES, later, "--dry-run")
    assert "101 · 2025: volume 5000000 → 6000000" in dry.stdout
    assert citygate.sql("SELECT count(*) FROM parties_auditentry") == "0"
    assert statuses(citygate.run("load", RULES, RULES, "--format", "json")) == ["loaded", "unchanged"]


@pytest.mark.any_database
def test_a_refused_file_gives_status_2_and_does_not_stop_the_next(citygate):
    done = citygate.run("load", "none.csv", CASES / "flat" / "clean.csv", "--format", "json", status=2)
    assert statuses(done) == ["refused", "loaded"]
    assert "none.csv" in done.stderr


@pytest.mark.any_database
def test_export_load_export_gives_the_same_files(citygate, tmp_path):
    citygate.run("load", RULES)
    citygate.run("export", "first")
    citygate.run("export", "first.xlsx")
    (tmp_path / "other").mkdir()
    other = Installation(tmp_path / "other", is_migrated=True)
    other.run("load", tmp_path / "first.xlsx")
    other.run("export", tmp_path / "second")
    first, second = (
        {path.name: re.sub(rb",[A-Za-z.-]+\r\n", b"\n", path.read_bytes()) for path in (tmp_path / name).iterdir()}
        for name in ("first", "second")
    )
    assert first == second  # but for the last column, row_id
    assert first["meters.csv"].count(b"\n") == 70


@pytest.mark.any_database
def test_export_does_not_invent_an_empty_register(tmp_path):
    assert "There is no register" in Installation(tmp_path).run("export", "out.xlsx", status=2).stderr


@pytest.mark.slow
def test_verify_names_what_was_tampered_with(citygate):
    citygate.run("load", RULES)
    citygate.run("verify")
    citygate.sql("UPDATE compliance_obligation SET due = '2040-01-01' WHERE serial = '108-A'")
    citygate.sql("UPDATE parties_auditentry SET label = 'x' WHERE sequence = 7")
    next(path for path in (citygate.home / "files").rglob("*") if path.is_file()).write_bytes(b"other")
    assert citygate.run("verify", status=1).stdout.splitlines() == [
        "Audit entry 7 was altered.",
        "The original of register is missing or altered.",
        "The stored status or due dates of station 108 differ from a fresh calculation.",
    ]


@pytest.mark.any_database
def test_undo_takes_loads_back_by_their_ids_and_the_register_verifies(citygate):
    (later := citygate.folder / "volumes.csv").write_text("station,year,volume\n101,2025,6000000\n")
    first, second = (
        each["id"] for each in json.loads(citygate.run("load", RULES, later, "--format", "json").stdout)["files"]
    )
    assert f"volumes.csv (file id {second})" in citygate.run("undo", str(first), status=2).stdout
    assert "101 · 2025: volume 6000000 → 5000000" in citygate.run("undo", str(second), "--dry-run").stdout
    assert json.loads(citygate.run("undo", str(second), "--format", "json").stdout)["status"] == "undone"
    citygate.run("undo", str(first))
    assert citygate.sql("SELECT count(*) FROM parties_party") == "0"
    citygate.run("verify")
    assert "no file with the id 99" in citygate.run("undo", "99", status=2).stderr
