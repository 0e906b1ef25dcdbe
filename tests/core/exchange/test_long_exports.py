"""An export is made a piece at a time, and holds what it would if it were made at once."""

import csv
import io

from django.urls import reverse

from compliance.exporting import exported_tables, long_tables
from compliance.queries.register import stored_register
from compliance.register.identity import Origin
from compliance.register.writing import tables_of
from core.audit.models import AuditEntry
from core.scope import acting_as
from core.ui import downloads, listing
from tests import world


def test_a_streamed_list_has_the_viewers_rows_in_order_and_its_audit_entry(noord, monkeypatch):
    monkeypatch.setattr(downloads, "IN_MEMORY_BYTES", 0)
    monkeypatch.setattr(listing, "CHUNK_ROWS", 2)
    answer = noord.get(reverse("meters"), {"export": "csv", "sort": "-serial"})
    body = b"".join(answer.streaming_content)
    rows = list(csv.DictReader(io.StringIO(body.decode("utf-8-sig"))))
    assert [row["Meter"] for row in rows] == ["N-3", "N-2", "N-1"]
    assert int(answer["Content-Length"]) == len(body)
    entry = world.find(AuditEntry, action="download")
    assert (entry.user_id, entry.file) == (world.user("NOORD").pk, "meters-2026-12-25.csv")


def test_the_long_tables_of_the_register_are_the_same_station_by_station(fleet, monkeypatch):
    # Only the last station fills the columns of a measurement.
    checks = "station,date,line_a,volume_a,line_b,volume_b"
    checks += ",converted_start_a,converted_end_a,converted_start_b,converted_end_b"
    checks += "\n90201,2023-09-17,1,7000,2,7020,1000,8000,1000,8020"
    world.load({"series_checks": checks, "volumes": "station,year,volume\n101,2024,47000000"})
    monkeypatch.setattr(long_tables, "STATIONS_AT_A_TIME", 1)
    monkeypatch.setattr("compliance.exporting.origin_of", lambda entries: Origin(7, ""))
    for party in ("TSO", "NOORD"):
        with acting_as(world.user(party).viewer()):
            in_pieces, at_once = exported_tables(), tables_of(stored_register(), Origin(7, ""))
        assert [(each.name, each.header, list(each.rows), each.text_columns) for each in in_pieces] == [
            (each.name, each.header, each.rows, each.text_columns) for each in at_once
        ]
        assert any("converted_start_a" in each.header for each in in_pieces) == (party == "TSO")
