"""Planning a visit, and sending entries as a phone does."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests import world
from tests.compliance.records.actions import post, rows

TODAY = world.TODAY.isoformat()
CHECK = {
    "form": "check",
    "date": TODAY,
    "line_a": "1",
    "serial_a": "N-1",
    "line_b": "2",
    "serial_b": "N-2",
    "converted_start_a": "100",
    "converted_end_a": "8100",
    "converted_start_b": "0,5",
    "converted_end_b": "8010,5",
}


def plan(station="101", date=TODAY, party="TSO", kind="series_check", **values):
    values |= {"station": station, "kind": kind, "date": date}
    return post(party, "plans", values, QUERY_STRING="confirm=true")["id"]


def place(serial, kind, line="1", station="101"):
    post("TSO", "instruments", {"instrument": serial, "kind": kind})
    where = {"station": station, "line": line, "installed_on": "2026-01-01"}
    post("TSO", "instrument-placements", where | {"instrument": serial})


def jpeg(content="one"):
    return SimpleUploadedFile(f"{content}.jpg", b"\xff\xd8\xff" + content.encode() + b"\xff\xd9")


def send(entry, key="a", who=("TSO",), **values):
    about = {"key": key * 32, "user": world.user(*who).pk, "station": "101", "dso": "NOORD"}
    response = world.portal(*who).post("/my-day/entries/", about | entry | values)
    assert (response.status_code == 200) == ("stored" in response.json())
    return response.json()


def faults(answer):
    return [(each["field"], each["text"]) for each in answer["refused"]["faults"]]


def copy_of(party="TSO", role="engineer", **query):
    return world.portal(party, role).get("/my-day/copy/", query).json()


def todays_checks():
    return [row for row in rows("series-checks") if row["date"] == TODAY]
