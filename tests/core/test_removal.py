"""With a row of every model in place, each removal either succeeds cleanly or says what blocks it."""

import pytest
from django.db import connection

from tests import world
from tests.compliance.corrections.cases import is_sound, why
from tests.sweeps.trials import undone


@pytest.mark.slow
def test_whatever_no_policy_names_blocks_a_removal(populated):
    refusal = why(world.api("TSO").delete("/api/v1/stations/101/?reason=Mistake"))
    for named in ("Incident “", "Visit “", "Series configuration “101”", "is signed", "unlink it first"):
        assert named in refusal


def test_a_market_party_that_the_market_has_used_stays(populated):
    tso = world.api("TSO")
    refusals = [
        tso.delete(f"/api/v1/market/parties/{row['id']}/?reason=x&dry_run=true")
        for row in world.rows(tso, "market/parties")
    ]
    named = " ".join(why(each) for each in refusals if each.status_code != 200)
    for kind in ("Switch “", "Portfolio “", "Allocation “", "RNINFO “", "Market message “"):
        assert kind in named


@pytest.mark.slow
@pytest.mark.parametrize("party", ["TSO", "NOORD"])
def test_no_removal_fails_or_leaves_a_row_dangling(populated, party):
    client, statuses = world.api(party), set()
    for route, end in (("stations", ""), ("lines", ""), ("spares", ""), ("meters", "meter/"), ("market/parties", "")):
        for row in world.rows(client, route):
            with undone():
                answer = client.delete(f"/api/v1/{route}/{row.get('id') or row['station']}/{end}?reason=Mistake")
                statuses.add(answer.status_code)
                if answer.status_code == 204:
                    connection.check_constraints()
                    assert is_sound()
    assert {204, 400} <= statuses <= {204, 400, 403}
