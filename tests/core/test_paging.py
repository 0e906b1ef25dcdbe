from decimal import Decimal

import pytest

from compliance.models import Cost
from compliance.queries import COST_ROWS
from core.scope import ScopeError, acting_as
from core.ui.selection import Selection
from tests import world


def amounts(start=0, stop=50, **chosen):
    pages = Selection(**chosen).of_source(COST_ROWS)
    return pages.count(), [row["amount"] for row in pages[start:stop]]


def test_pages_follow_the_viewer_the_selection_and_the_data(fleet):
    for party, expected in {"TSO": (2, [610, 540]), "NOORD": (1, [540]), "ZUID": (1, [610])}.items():
        with acting_as(world.user(party).viewer()):
            assert amounts() == expected
    with pytest.raises(ScopeError):
        amounts()
    with acting_as(world.user("TSO").viewer()):
        assert amounts(1, 2) == (2, [540])
        assert amounts(sort="amount") == (2, [540, 610])
        assert amounts(conditions=[("dso", "in", ["ZUID"])]) == (1, [610])
        assert amounts(conditions=[("dso", "in", [])]) == (0, [])
        Cost.objects.update(amount=Decimal(1))
        assert amounts() == (2, [1, 1])


def test_rows_are_found_among_more_ids_than_a_statement_takes(fleet):
    with acting_as(world.user("NOORD").viewer()):
        assert [row["amount"] for row in COST_ROWS.rows_in("pk", range(300_000))] == [540]
        assert COST_ROWS.rows_in("pk", ()) == []
