from decimal import Decimal

import pytest

from core.scope import unscoped
from formats.readings import Status
from metering.models import SeriesRun
from stations.models import Line
from tests.metering.reviewing import hour, runs
from tests.metering.storing import point, store

DAY = "2026-10-24"


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        yield


def test_a_run_has_what_each_meter_counted_and_grows_over_a_months_end():
    store(point("101", "1"), "2026-09-30", D90=[7] * 22 + ["10.01", 20], WEIGHT=[1] * 22 + ["0.5"] * 2)
    store(point("101", "2"), "2026-09-30", D90=[0] * 22 + ["10.02", 21], WEIGHT=[1] * 22 + ["0.5"] * 2)
    start = hour("2026-09-30", 23)
    assert runs() == [("1", "2", start, hour("2026-10-01", 1), Decimal("60.02"), Decimal("62.04"))]
    first = SeriesRun.objects.get()
    assert (first.status, first.by_tso) == (Status.VALIDATED, True)

    store(point("101", "1"), "2026-10-01", D90=[0, 5, 9], WEIGHT=["0.5", "0.5", 1], by_tso=False)
    store(point("101", "2"), "2026-10-01", D90=[0, 6, 9], WEIGHT="0.5", status=Status.RAW)
    assert runs() == [("1", "2", start, hour("2026-10-01", 3), Decimal("70.02"), Decimal("74.04"))]
    grown = SeriesRun.objects.get()
    assert (grown.pk, grown.status, grown.by_tso) == (first.pk, Status.RAW, False)


def test_an_hour_without_both_volumes_ends_a_run_and_one_without_any_flow_is_none():
    weights = ["0.5"] * 3 + [1, "0.5", "0.5", 1, "0.5"]
    store(point("101", "1"), DAY, D90=[1, 50, 2, 9, 0, 0, 9, 4], WEIGHT=weights)
    store(point("101", "2"), DAY, D90=[1, None, 3, 9, 0, 0, 9, 0], WEIGHT=weights)
    assert runs() == [
        ("1", "2", hour(DAY, 1), hour(DAY, 2), 2, 2),
        ("1", "2", hour(DAY, 3), hour(DAY, 4), 4, 6),
        ("1", "2", hour(DAY, 8), hour(DAY, 9), 8, 0),
    ]


def test_of_more_than_two_lines_at_a_half_only_a_nodes_own_pair_is_in_series():
    station = point("101").station
    Line.objects.bulk_create(Line(station=station, name=name) for name in "345")
    # All four of two nodes; three at one node; two lines at different nodes; and one line alone.
    halves = {"1": "xxx.", "2": "xx..", "3": "x.x.", "4": "x..x", "5": ".x.."}
    for (line, marks), node in zip(halves.items(), "AABBA", strict=True):
        store(point("101", line, node), DAY, D90=int(line), WEIGHT=["0.5" if each == "x" else 1 for each in marks])
    assert runs() == [
        ("1", "2", hour(DAY, 1), hour(DAY, 2), 2, 4),
        ("3", "4", hour(DAY, 1), hour(DAY, 2), 6, 8),
        ("1", "3", hour(DAY, 3), hour(DAY, 4), 2, 6),
    ]


def test_a_dsos_file_neither_hides_nor_mends_a_run_of_the_tsos_but_the_tsos_own_correction_does():
    store(point("101", "1"), DAY, D90=[100, 100], WEIGHT="0.5", status=Status.RAW)
    store(point("101", "2"), DAY, D90=[105, 105], WEIGHT="0.5", status=Status.RAW)
    store(point("101", "2"), DAY, D90=[100, 100], WEIGHT=["0.5", 1], by_tso=False)
    assert runs() == [("1", "2", hour(DAY, 1), hour(DAY, 3), 400, 420)]
    store(point("101", "2"), DAY, D90=[0, 0], WEIGHT=1)
    assert runs() == []
