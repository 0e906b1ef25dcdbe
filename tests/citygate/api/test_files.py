import hashlib
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests import world
from tests.paths import CASES

SPARE = {"spares": "serial,dso,make\nN-SPARE,NOORD,Rotor"}


def post(client, file, **options):
    return client.post("/api/v1/files/", {"file": file, **options}, format="multipart")


@pytest.mark.parametrize("asked_on", ["2026-12-25", "2027-06-01"], ids=["stored", "calculated"])
@pytest.mark.parametrize("case", ["flat/excel-nl.csv", "rules/register"])
def test_a_worked_case_gives_its_expected_due_dates(empty, clock, case, asked_on):
    path, client = CASES / case, world.api("TSO", "admin")
    expected = json.loads((path.parent / "expected.json").read_text())
    response = post(client, world.upload(path))
    assert (response.status_code, response.json()["status"]) == (201, "loaded"), response.json()["report"]["faults"]
    clock.move_to(f"{asked_on}T12:00:00+00:00")
    obligations = world.rows(client, "obligations", as_of=expected["as_of"])
    statuses = {row["station"]: row["status"] for row in world.rows(client, "statuses", as_of=expected["as_of"])}
    assert statuses == {each["station"]: each["status"] for each in expected["stations"]}

    def essence(station, row):
        return station, row["kind"], row["serial"] or "", row["due"], row["status"]

    assert sorted(essence(row["station"], row) for row in obligations) == sorted(
        essence(each["station"], row) for each in expected["stations"] for row in each["obligations"]
    )
    assert all(row["reason"] for row in obligations)


def test_the_original_is_kept_and_a_second_upload_changes_nothing(admin):
    first, second = (post(admin, world.upload(SPARE)).json() for _ in range(2))
    assert (first["status"], first["report"]["changed"], second["status"]) == ("loaded", 1, "unchanged")
    assert first["sha256"] == hashlib.sha256(world.zipped(SPARE)).hexdigest()
    assert admin.get(f"/api/v1/files/{first['id']}/original/").getvalue() == world.zipped(SPARE)
    asking_for_bytes = {"Accept": "application/octet-stream"}
    assert admin.get(f"/api/v1/files/{first['id']}/original/", headers=asking_for_bytes).status_code == 200


def test_a_dry_run_stores_nothing_until_it_is_confirmed_once(admin):
    preview = post(admin, world.upload(SPARE), dry_run=True).json()
    assert preview["report"]["edits"][0]["changes"] == {"make": [None, "Rotor"]}
    assert world.rows(admin, "spares", q="Rotor") == []
    assert [admin.post(f"/api/v1/files/{preview['id']}/confirm/").status_code for _ in range(2)] == [200, 409]
    assert len(world.rows(admin, "spares", q="Rotor")) == 1


def test_a_refused_file_is_answered_with_the_place_of_its_fault(admin):
    response = post(admin, SimpleUploadedFile("volumes.csv", b"station,year,volume\n101,2024,1\n102,2024,much\n"))
    (fault,) = [each for each in response.json()["report"]["faults"] if each["level"] == "error"]
    assert (response.status_code, fault["row"], fault["column"]) == (400, 3, "volume")
    assert world.rows(admin, "volumes", year=2024) == []


def test_what_is_no_table_is_refused(admin):
    for content in (b"", b"\0\1\2", b"PK\3\4", b"station,dso,series\n1\0,\xed\xa0\x80,no"):
        assert post(admin, SimpleUploadedFile("x.csv", content)).status_code == 400, content
    assert list(post(admin, "text").json()) == ["file"]
    assert admin.post("/api/v1/files/", {"file": "text"}).status_code == 415
