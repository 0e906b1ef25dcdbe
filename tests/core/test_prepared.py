from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db.models import Q

from common.dates import today
from compliance.models import Cost
from core.prepared import prepared, prepared_rows
from core.scope import ScopeError, acting_as, unscoped
from operations.queries.inspections import INSPECTION_ROWS
from tests import world


def test_a_prepared_query_takes_new_arguments_and_stays_in_each_viewers_scope(fleet):
    since = prepared(lambda day: Cost.objects.filter(date__gte=day).order_by("date").values_list("date", "amount"))
    noord, zuid = (date(2026, 2, 1), Decimal(540)), (date(2026, 6, 1), Decimal(610))
    for party, expected in {"TSO": [noord, zuid], "NOORD": [noord], "ZUID": [zuid]}.items():
        with acting_as(world.user(party).viewer()):
            assert [tuple(row) for row in since(date(2026, 1, 1))] == expected
            assert since(date(2026, 6, 2)) == []
    with pytest.raises(ScopeError):
        since(date(2026, 1, 1))


def test_a_prepared_query_takes_a_set_of_ids_of_any_size(fleet):
    amounts = prepared(lambda ids: Cost.objects.filter(pk__in=ids).values_list("amount"))
    with acting_as(world.user("NOORD").viewer()):
        ids = set(Cost._base_manager.values_list("pk", flat=True))
        assert [amount for (amount,) in amounts({*ids, None, *range(-40_000, 0)})] == [Decimal(540)]
        assert amounts(set()) == amounts({-1}) == []


def test_a_prepared_query_is_built_anew_each_day_and_no_more_often(empty, clock):
    days = []
    fetch = prepared(lambda: days.append(today()) or Cost.objects.values_list("id"))
    with unscoped():
        for hours in (0, 1, 24):
            clock.shift(timedelta(hours=hours))
            fetch()
    assert days == [date(2026, 12, 25), date(2026, 12, 26)]


def test_a_source_that_changes_by_the_minute_cannot_be_prepared():
    with pytest.raises(ValueError, match="for a minute only"):
        prepared_rows(INSPECTION_ROWS, Q)
