from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from common.gas_time import days_between
from market.masterdata.periods import Period, within

_DAYS = st.integers(0, 20).map(lambda number: date(2026, 10, 1) + timedelta(number))
_PERIODS = st.tuples(_DAYS, _DAYS).map(lambda days: Period(*sorted(days)))


def _days(periods):
    return [day for period in periods for day in days_between(*period)]


@settings(derandomize=True, max_examples=60)
@given(_PERIODS, st.lists(_PERIODS, max_size=4))
def test_periods_add_and_subtract_as_sets_of_days(bounds, others):
    inside, outside = within(bounds, others), bounds.without(others)
    assert _days(inside) == sorted(set(_days([bounds])) & set(_days(others)))
    assert _days(outside) == sorted(set(_days([bounds])) - set(_days(others)))
    assert within(bounds, [*inside, *outside]) == [bounds]


def test_open_ends_do_not_overflow():
    always = Period.of(None, None)
    assert always.without([always]) == []
    assert always.without([Period.of(date(2026, 1, 1), None)]) == [Period(date.min, date(2025, 12, 31))]
