"""On SQLite an import makes way for an incident."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from core import priority
from core.hooks import HOOKS
from stations.models import Station
from tests import world
from tests.citygate.commands.installation import eventually

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has many writers"),
    pytest.mark.usefixtures("fleet"),
]
NEW = {"stations": "station,dso,series\n103,NOORD,no"}


def while_storing(monkeypatch, interrupt):
    """Calls `interrupt` each time that the station is written, in its transaction. Gives a list of those times."""
    starts = []

    def listener(viewer, edits):
        if isinstance(edits[0].instance, Station):
            starts.append(len(starts))
            interrupt(len(starts))

    monkeypatch.setitem(HOOKS, "write_listeners", [listener, *HOOKS["write_listeners"]])
    return starts


@pytest.mark.parametrize("previewed", [False, True])
def test_an_incident_is_stored_before_the_import_that_held_the_database(monkeypatch, previewed):
    tso, noord, reports = world.api("TSO"), world.api("NOORD"), []

    def report():
        try:
            return noord.post("/api/v1/incidents/", {"station": "101", "category": "other", "summary": "Smell"})
        finally:
            connection.close()

    def interrupt(start):
        if start == 1:
            before = priority.last_priority_request()
            reports.append(threads.submit(report))
            eventually(lambda: priority.last_priority_request() != before, pause=0.01)

    starts = while_storing(monkeypatch, interrupt)
    with ThreadPoolExecutor() as threads:
        answer = tso.post("/api/v1/files/", {"file": world.upload(NEW), "dry_run": previewed}, format="multipart")
        if previewed:
            tso.post(f"/api/v1/files/{answer.json()['id']}/confirm/")
    assert (reports[0].result().status_code, len(starts)) == (201, 2)
    assert world.rows(tso, "files")[0]["status"] == "loaded"
    order = [row["type"] for row in reversed(world.rows(tso, "audit")) if row["channel"] != "system"]
    assert order.index("incidents.incident") < order.index("stations.station")
    assert order.count("stations.station") == 1


def test_an_import_ends_however_many_incidents_come(monkeypatch):
    monkeypatch.setattr(priority, "PATIENCE", 0)

    def interrupt(start):
        time.sleep(0.02)  # a file's time has steps
        priority.request_priority()

    starts = while_storing(monkeypatch, interrupt)
    world.load(NEW)
    assert (len(starts), world.find(Station, code="103").code) == (4, "103")
