from datetime import date

import pytest

from core.scope import unscoped
from formats.readings import MISSING, Status, Unit
from metering.models import Delivery
from metering.spans import Span
from metering.station_values import read_stations
from tests.metering.storing import point, store

DAY = "2026-10-24"
M = 1_000_000


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        yield


def total(hours=3, **options):
    station = point("101").station_id
    values = read_stations([station], Span(date(2026, 10, 24), date(2026, 10, 25)), **options)
    flow = values.total(values.rows_of(station), Unit.D90)
    return [
        (None if value == MISSING else value / M, status, whole)
        for value, status, whole in zip(flow.values[:hours], flow.status, flow.whole, strict=False)
    ]


def volumes(hours=3, **options):
    return [value for value, *_rest in total(hours, **options)]


def test_a_value_never_replaces_one_of_higher_status_and_a_missing_one_replaces_nothing():
    line = point("101", "1")
    store(line, DAY, D90=[1, None, 3], status=Status.VALIDATED)
    store(line, DAY, D90=[10, 20, 30], status=Status.RAW)
    store(line, DAY, D90=[None, None, 300], status=Status.VALIDATED)
    assert [each[:2] for each in total()] == [(1, 3), (20, 1), (300, 3)]


def test_among_equals_the_tsos_value_goes_before_a_later_one_of_a_dso():
    line = point("101", "1")
    store(line, DAY, D90=[1])
    store(line, DAY, D90=[10, 20], by_tso=False)
    assert (volumes(), volumes(tso_only=True)) == ([1, 20, None], [1, None, None])


def test_staged_values_are_not_read():
    Delivery.objects.filter(pk=store(point("101", "1"), DAY, D90=1).pk).update(published=False)
    assert volumes() == [None] * 3


def test_the_day_after_the_long_one_starts_at_the_26th_hour():
    store(point("101", "1"), DAY, "2026-10-25", D90=list(range(49)))
    assert volumes(99) == list(range(49))


def test_a_sum_that_lacks_a_line_with_a_meter_is_not_whole_and_has_its_lowest_status():
    store(point("101", "1"), DAY, D90=[1, 2], status=Status.RAW)
    store(point("101", "2"), DAY, D90=["-0.5"])
    assert total() == [(0.5, 1, True), (2, 1, False), (None, 0, False)]


def test_a_stations_own_total_is_not_added_to_its_lines_but_stands_in_for_them():
    store(point("101", "1"), DAY, D90=[1, 2])
    store(point("101", "2"), DAY, D90=[1])
    store(point("101"), DAY, D90=[7, 8, 9])
    assert total() == [(2, 3, True), (8, 3, True), (9, 3, True)]
