"""A new cost is added to its statement's stored totals, without the ledger."""

from compliance.statements.verification import outdated_summaries
from tests import world
from tests.compliance.statements.actions import add_costs, approve, figures, lock


def listed(client):
    assert list(outdated_summaries()) == []
    rows = world.rows(client, "cost-statements")
    return {row["year"]: [row["status"], *figures(row)] for row in rows if row["dso"] == "NOORD"}


def test_the_list_follows_new_costs_past_an_approval_a_lock_and_an_unknown_owner(costs, tso):
    assert approve(tso).json()["status"] == "awaiting_dso"
    add_costs("101,2025-07-01,revision,100.00,tso,A", "101,2025-07-02,series_measurement,10.00,tso,B")
    locked = ["550.30", "7920.30", "0.00", "7059.80"]
    assert listed(tso)[2025] == ["open", *locked]

    # The fleet comes with a measurement of 540.00 in 2026, which the TSO paid and bears.
    lock()
    add_costs("101,2025-08-01,revision,20.00,tso,LATE", "101,2026-01-05,revision,3.00,dso,NEXT")
    assert listed(tso)[2025] == ["locked", *locked]
    assert listed(tso)[2026] == ["open", "540.00", "23.00", "0.00", "20.00"]

    world.load({"stations": "station,dso,series,operator\n103,NOORD,no,dso"})
    add_costs("103,2026-02-01,revision,7.00,tso,WHOSE")
    add_costs("101,2026-02-02,revision,1.00,dso,LAST")
    assert listed(tso)[2026] == ["incomplete", "540.00", "24.00", "7.00", "20.00"]
