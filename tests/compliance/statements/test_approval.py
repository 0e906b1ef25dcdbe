from datetime import UTC, datetime

import pytest

from tests import world
from tests.compliance.statements.actions import add_costs, approve, change_cost, lock, path, read
from tests.sweeps.leaks import everything_stored


def approvals(statement):
    return {each["party"]: each["lapsed"] for each in statement["approvals"]}


def refused(client, status, **which):
    before = everything_stored()
    response = approve(client, **which)
    assert response.status_code == status
    assert everything_stored() == before
    return str(response.json())


@pytest.mark.slow
def test_each_party_approves_for_itself_and_both_together_lock(costs, tso, noord):
    assert approve(noord).json()["status"] == "awaiting_tso"
    assert "already" in refused(world.api("NOORD", "spoc"), 400)
    assert approve(tso, year=2026).json()["status"] == "awaiting_dso"
    assert "already" in refused(world.api("TSO", "admin"), 400, year=2026)
    statement = approve(tso).json()
    assert statement["status"] == "locked"
    assert [each["by"] for each in statement["approvals"]] == ["Noord engineer (Net Noord)", "Tso engineer (Transgas)"]
    assert "locked" in refused(noord, 400)
    assert read(tso, "ZUID")["status"] == "open"


def test_a_reader_cannot_approve(costs):
    for party in ("TSO", "NOORD"):
        refused(world.api(party, "reader"), 403)


def test_only_the_lines_that_were_shown_can_be_approved(costs, tso, noord):
    shown = read(noord)["checksum"]
    add_costs("101,2025-08-01,revision,5.00,tso,PLUS", "101,2025-08-01,revision,-5.00,tso,MINUS")  # the same totals
    assert "lines have changed" in refused(noord, 409, checksum=shown)
    refused(tso, 409, year=2023, checksum=read(tso, "NOORD", 2022)["checksum"])
    refused(tso, 409, year=2023, checksum=read(tso, "ZUID", 2023)["checksum"])
    for payload in ({}, {"checksum": ""}, {"checksum": "\0"}, {"checksum": [1]}, [], {"checksum": "0", "party": "tso"}):
        assert noord.post(f"{path()}approve/", payload).status_code == 400, payload


def test_an_approval_lapses_when_the_lines_change_before_the_other_has_approved(costs, tso, noord):
    approve(tso)
    change_cost(world.api("TSO"), "REV", amount="7500.09")
    assert (read(tso)["status"], approvals(read(tso))) == ("open", {"tso": True})
    statement = approve(noord).json()
    assert (statement["status"], approvals(statement)) == ("awaiting_tso", {"tso": True, "dso": False})
    assert approve(tso).json()["status"] == "locked"


def test_an_approval_outlasts_changes_to_other_statements(costs, tso):
    approve(tso)
    add_costs("101,2024-12-31,revision,1,tso,X", "101,2026-01-01,revision,1,tso,X", "90201,2025-05-05,revision,1,tso,X")
    lock(year=2024)
    assert read(tso)["status"] == "awaiting_dso"


@pytest.mark.slow
def test_unallocated_costs_stop_approval_even_if_they_cancel_out_and_name_the_fact(unowned, tso):
    statement = read(tso)
    assert (statement["status"], statement["unallocated"]) == ("incomplete", "0.00")
    assert statement["obstacles"] == ["Supply the owner of the metering of station 103 on 2025-05-01."]
    assert "owner of the metering of station 103" in refused(tso, 400)
    assert tso.patch("/api/v1/stations/103/", {"metering_owner": "dso", "operator": None}).status_code == 200
    add_costs("103,2025-07-01,series_preparation,1,tso,P")
    assert "operator of station 103 on 2025-07-01" in refused(tso, 400)
    assert tso.patch("/api/v1/stations/103/", {"operator": "tso"}).status_code == 200
    lock()


def test_a_year_can_be_approved_from_its_first_moment_in_belgium(tso, clock):
    clock.move_to(datetime(2026, 12, 31, 22, 59, tzinfo=UTC))
    read(tso)  # the stored assessment catches up with the date
    assert "2027 has not begun" in refused(tso, 400, year=2027)
    clock.move_to(datetime(2026, 12, 31, 23, 0, tzinfo=UTC))
    assert approve(tso, year=2027).status_code == 200


def test_approvals_and_the_locking_are_in_the_audit_trail_of_that_dso_only(costs, noord):
    def entries(client):
        return [row for row in world.rows(client, "audit") if row["type"].startswith("statements.")]

    lock()
    found = entries(noord)
    assert sorted(row["type"] for row in found) == [*["statements.approval"] * 2, "statements.lockedstatement"]
    assert {row["changes"]["checksum"][1] for row in found} == {read(noord)["checksum"]}
    assert entries(world.api("ZUID")) == []
