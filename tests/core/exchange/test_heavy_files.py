"""A table that is too heavy for a request goes to a worker, and ends as it would have in the request."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import User
from core.exchange import jobs, services, weight
from core.exchange.background import run_waiting_jobs
from core.exchange.models import InboxFile
from formats.tables import limits
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_xlsx
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import answer, load, press, said, send
from tests.core.exchange.test_questions import NEAR, revisions
from tests.stations.actions import stored

RENAME = {"stations": "station,dso,series,name\n101,NOORD,yes,Renamed"}


@pytest.fixture
def heavy(fleet, monkeypatch):
    """Every table is, and a worker runs while a request waits."""
    monkeypatch.setattr(weight, "ROWS", 1)
    monkeypatch.setattr(jobs.time, "sleep", lambda seconds: run_waiting_jobs())


def worked(file):
    assert file.status == "queued"
    run_waiting_jobs()
    return world.find(InboxFile, pk=file.pk)


def post(tables, **options):
    return world.api("NOORD").post("/api/v1/files/", {"file": world.upload(tables), **options}, format="multipart")


def name_of_101():
    return next(each["name"] for each in stored()["stations"] if each["station"] == "101")


def packed(name, data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return file.getvalue()


def test_a_file_weighs_what_it_unpacks_to():
    large = packed("spares.csv", b"serial\n" + b"x" * 5 * limits.MIB)
    far_down = to_xlsx([Output("spares", ["serial"], [*[[]] * 6_000, ["S-1"]])])
    assert max(len(large), len(far_down)) < 10_000
    heavy = (large, packed("inner.xlsx", large), far_down)
    light = (world.zipped(world.FLEET), b"PK\x03\x04 cut off")
    assert [weight.unpacks_large(InputFile("f", data)) for data in (*heavy, *light)] == [True] * 3 + [False] * 2
    assert [weight.is_long(InputFile("f", b"S-1\n" * rows)) for rows in (5_000, 5_001)] == [False, True]


def test_a_request_does_not_even_tell_the_type_of_a_heavy_archive(noord, monkeypatch):
    monkeypatch.delattr(services, "importer_for")
    assert send(noord, packed("spares.csv", b"x" * 5 * limits.MIB)).status == "queued"


def test_the_page_previews_asks_and_loads_through_the_worker(heavy, noord):
    file = worked(send(noord, NEAR))
    assert file.status == "waiting"
    file = worked(answer(noord, file, "another"))
    assert (file.status, file.type, revisions()) == ("previewed", "register", ["2010-06-01"])
    assert worked(press(noord, file, "load")).status == "loaded"
    assert sorted(revisions()) == ["2010-06-01", "2020-06-01"]


def test_a_worker_loads_only_what_the_preview_showed(heavy, noord):
    file = press(noord, worked(send(noord, RENAME)), "load")
    world.load({"stations": "station,dso,series,name\n101,NOORD,yes,Meanwhile"})
    file = worked(file)
    assert (file.status, name_of_101()) == ("previewed", "Meanwhile")
    assert "has changed since the preview" in said(file)
    assert (worked(press(noord, file, "load")).status, name_of_101()) == ("loaded", "Renamed")


def test_a_worker_has_the_senders_scope_and_rights(heavy, noord):
    file = worked(send(noord, {"stations": "station,dso,series,name\n90201,NOORD,yes,Mine"}))
    assert (file.status, "Zuidstad" in str(file.report)) == ("refused", False)
    file = press(noord, worked(send(noord, RENAME)), "load")
    User._base_manager.filter(pk=world.user("NOORD").pk).update(role="reader")
    assert (worked(file).status, name_of_101()) == ("refused", "Chênée")


def test_a_person_proposes_through_the_worker_too(heavy):
    report = post({"stations": "station,dso,series,metering_owner\n101,NOORD,yes,tso"}).json()
    assert (report["status"], [fault["code"] for fault in report["report"]["faults"]]) == ("loaded", ["waiting"])


def test_the_api_waits_for_the_worker_and_answers_as_for_a_small_file(heavy):
    assert post({"spares": "serial,year_built\nS-1,soon"}).status_code == 400
    first = post(NEAR)
    assert (first.status_code, first.json()["report"]["open_questions"]) == (409, 1)
    assert post(NEAR, answer=["another"]).status_code == 201
    assert world.find(InboxFile, pk=first.json()["id"]).status == "discarded"
    preview = post(RENAME, dry_run=True)
    assert (preview.status_code, preview.json()["status"], name_of_101()) == (201, "previewed", "Chênée")
    done = world.api("NOORD").post(f"/api/v1/files/{preview.json()['id']}/confirm/")
    assert (done.status_code, done.json()["status"], name_of_101()) == (200, "loaded", "Renamed")


def test_the_api_answers_202_if_no_worker_begins(heavy, monkeypatch):
    monkeypatch.setattr(jobs, "SECONDS_TO_BEGIN", 0)
    upload = SimpleUploadedFile("stations.csv", b"station,dso,series,name\n101,NOORD,yes,Renamed\n")
    queued = world.api("NOORD").post("/api/v1/files/", {"file": upload}, format="multipart")
    assert (queued.status_code, queued.json()["status"], queued.json()["progress"]) == (202, "queued", 0)
    run_waiting_jobs()
    assert name_of_101() == "Renamed"


def test_a_small_file_is_heavy_if_it_is_compared_with_much(noord, monkeypatch):
    monkeypatch.setattr(weight, "STORED_RECORDS", 60)
    world.load({"volumes": "station,year,volume\n" + "\n".join(f"102,{year},9000000" for year in range(1970, 2025))})
    assert send(noord, RENAME).status == "previewed"
    assert send(noord, {"volumes": "station,year,volume\n101,2024,48000000"}).status == "previewed"
    assert worked(send(noord, {"volumes": "station,year,volume\n102,2024,48000000"})).status == "previewed"
    assert send(noord, {"techniques": "technique,accuracy,dso\nacoustic,1,NOORD"}).status == "previewed"
    # An agreement holds for every station, so changing it has the fleet assessed.
    agreement = {"parties": "code,name,role,corrective_days\nNOORD,Net Noord,dso,30"}
    assert worked(send(world.portal("TSO", "admin"), agreement)).status == "previewed"


def test_a_page_of_files_whose_reports_are_too_large_together_is_refused(fleet, monkeypatch):
    files = [post(RENAME, dry_run=True).json() for _ in range(2)]
    monkeypatch.setattr("core.exchange.api.REPORT_CHARACTERS", 100)
    client = world.api("NOORD")
    refused = client.get("/api/v1/files/")
    assert (refused.status_code, "page_size" in refused.text) == (400, True)
    assert client.get("/api/v1/files/?page_size=1").json()["results"] == files[1:]


def test_an_export_with_more_rows_than_an_upload_may_change_is_loaded(noord, monkeypatch):
    monkeypatch.setattr(services, "UPLOAD_ROWS", 5)
    workbook = Workbook.of(noord)
    workbook.row("stations", station="101")["name"] = "Renamed"
    assert load(noord, bytes(workbook)).report["rows"] > 5
    assert name_of_101() == "Renamed"
