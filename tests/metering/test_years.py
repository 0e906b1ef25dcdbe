from datetime import date

import pytest

from core.hooks import HOOKS
from core.scope import unscoped
from formats.readings import Status
from metering import review
from metering.models import MeasuredYear
from tests.metering.reviewing import years
from tests.metering.storing import point, store


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        yield


def passed_on():
    review.catch_up()
    return MeasuredYear.objects.get().passed_on


def test_a_year_is_complete_with_every_hour_of_every_line_from_the_tso_and_then_the_volume_is_theirs():
    store(point("101", "1"), "2024-12-31", "2025-12-31", D90=100, status=Status.RAW)
    assert years() == {2024: (2_400, 24, False), 2025: (876_000, 8_760, False)}

    store(point("101", "2"), "2025-01-01", "2025-12-30", D90=10)
    store(point("101", "2"), "2025-12-31", D90=[10] * 23)
    store(point("101", "2"), "2025-12-31", D90=[None] * 23 + [1_000], by_tso=False)
    assert years()[2025] == (876_000 + 87_590 + 1_000, 8_760, False)

    store(point("101", "2"), "2025-12-31", D90=10, status=Status.RAW)
    assert years()[2025] == (876_000 + 87_600, 8_760, True)
    assert MeasuredYear.objects.get(year=2025).last_day == date(2025, 12, 31)


def test_a_dsos_file_raises_a_partial_year_and_never_lowers_it_and_uncorrected_volume_does_not_count():
    store(point("101", "1"), "2026-03-28", MTQ=9_000)
    assert years() == {}
    store(point("101", "1"), "2026-03-28", D90=100, status=Status.RAW)
    store(point("101", "1"), "2026-03-28", D90=1, by_tso=False)
    assert years() == {2026: (2_300, 23, False)}
    store(point("101", "1"), "2026-05-01", D90=[3_000], by_tso=False)
    assert years() == {2026: (3_023, 24, False)}
    assert MeasuredYear.objects.get().last_day == date(2026, 5, 1)


def test_the_threshold_is_passed_on_the_day_from_which_the_sum_stays_above_it():
    line = point("101", "1")
    store(line, "2026-01-31", D90=[5_000_000])
    assert passed_on() is None
    store(line, "2026-03-01", D90=["0.01"])
    assert passed_on() == date(2026, 3, 1)
    store(line, "2026-03-05", D90=[-1], WEIGHT=[-1])
    assert passed_on() is None
    store(line, "2026-04-30", D90=[2])
    assert passed_on() == date(2026, 4, 30)
    store(line, "2026-04-30", "2026-05-01", D90=[-9] * 25, by_tso=False)
    store(line, "2026-06-01", D90=[100], by_tso=False)
    assert passed_on() == date(2026, 4, 30)
    store(line, "2026-01-01", D90=[6_000_000], by_tso=False)
    assert passed_on() == date(2026, 1, 1)


def test_listeners_hear_only_of_years_that_changed(monkeypatch):
    heard = []
    monkeypatch.setitem(HOOKS, "measured_year_listeners", [heard.append])
    for _again in range(2):
        store(point("101", "1"), "2026-01-01", D90=1)
        store(point("102", "1"), "2026-01-01", KWH=1)
        review.catch_up()
    assert heard == [{(point("101").station_id, 2026)}]
