import pytest

from compliance.statements.models import Summary
from compliance.statements.verification import outdated_summaries
from core.scope import unscoped
from tests import world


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
