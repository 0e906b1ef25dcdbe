from random import Random

import pytest

from compliance.statements.models import Summary
from compliance.statements.verification import outdated_summaries
from core.scope import unscoped
from tests import world
from tests.compliance.statements.actions import add_costs, approve, change_cost, cost_path, lock, read


def listed(client):
    return {(row["dso"], row["year"]): row["dso_owes_tso"] for row in world.rows(client, "cost-statements")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "method", "change", "owed"),
    [
        # With the metering the TSO's, the DSO is only owed the measurement that it paid.
        ("stations/101", "patch", {"metering_owner": "tso"}, {("NOORD", 2025): "-540.30"}),
        (
            "changes",
            "post",
            {"station": "101", "from": "2025-02-01", "metering_owner": "tso"},
            {("NOORD", 2025): "-540.30"},
        ),
        ("stations/101", "patch", {"dso": "ZUID"}, {("ZUID", 2025): "6959.80"}),
        (
            "changes",
            "post",
            {"station": "101", "from": "2025-04-02", "dso": "ZUID"},
            {("NOORD", 2025): "7500.10", ("ZUID", 2025): "-540.30"},
        ),
    ],
)
def test_the_list_follows_each_fact_that_moves_a_cost(costs, route, method, change, owed):
    admin = world.api("TSO", "admin")
    assert getattr(admin, method)(f"/api/v1/{route}/", change).status_code < 300
    assert {key: amount for key, amount in listed(admin).items() if key[1] == 2025} == owed
    assert list(outdated_summaries()) == []


def test_verify_finds_a_tampered_total(costs):
    with unscoped():
        Summary.objects.filter(year=2025).update(dso_owes_tso=1)
    assert list(outdated_summaries()) == [
        "The stored totals of the cost statements of NOORD differ from a fresh calculation."
    ]


@pytest.mark.slow
def test_the_stored_totals_stay_right_over_any_corrections_changes_and_lockings(fleet):
    dice, tso, admin = Random(1), world.api("TSO"), world.api("TSO", "admin")
    add_costs(*(f"{('101', '102')[x % 2]},{2018 + x}-06-01,revision,100,tso,C{x}" for x in range(8)))
    add_costs(*(f"101,{year}-12-01,series_measurement,1,tso,Stays" for year in range(2018, 2025)))
    for turn, year_to_lock in enumerate((2019, 2018, 2021, 2023, 2022)):
        lock(year=year_to_lock)
        for year in (year for year in (2020, 2024) if read(tso, year=year)["status"] == "open"):
            assert approve(tso, year=year).status_code == 200
        for step in range(6):
            day = f"{dice.randint(2018, 2025)}-0{turn + 1}-0{step + 1}"
            side = dice.choice(("tso", "dso"))
            if step == 5:
                change = dice.choice(({"metering_owner": side}, {"dso": "ZUID"}))
                assert admin.post("/api/v1/changes/", {"station": "102", "from": day} | change).status_code == 201
            elif step == 4:
                assert tso.patch("/api/v1/stations/101/", {"metering_owner": side}).status_code == 200
            else:
                change_cost(tso, f"C{dice.randrange(8)}", **dice.choice(({"date": day}, {"amount": str(step + 1)})))
            assert list(outdated_summaries()) == [], (turn, step)
    assert tso.delete(cost_path("C0")).status_code == 204
    assert list(outdated_summaries()) == []
