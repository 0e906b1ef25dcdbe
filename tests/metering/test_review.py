import os
import random
from datetime import date, timedelta

import pytest
from django.db import transaction

from compliance.models import SeriesCheck
from core.hooks import HOOKS
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from metering import review
from metering.models import DayValues, Flag, MeasuredYear, SeriesRun, Unreviewed
from metering.models.review import ReviewedMonth
from metering.review import results, work
from stations.models import Placement, Station
from tests.metering.reviewing import edit, flags, runs, years
from tests.metering.storing import point, store

DAY = "2026-10-24"


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        SeriesCheck.objects.all().delete()  # so that the meters are free to go
        yield


def everything():
    review.catch_up()
    tables = (model.objects.values() for model in (MeasuredYear, SeriesRun, Flag))
    return [sorted(repr(row | {"id": None}) for row in table) for table in tables]


def some_change(draw):
    first = date(2025, 12, 26) + timedelta(draw.choice([*range(9), 35, 36, 37, 70]))
    station, placement = point("101").station, Placement.objects.get(meter__serial="N-1")
    line = point("101", draw.choice(["1", "2", "1", "2", None]))
    if draw.random() < 0.3:
        day = draw.choice([None, first])
        moved = draw.choice([Station.objects.get(code="102"), station, None])
        row, fields = draw.choice(
            [
                (station, {"capacity": draw.choice([None, 5, 9]), "closed_on": day}),
                (placement, {"removed_on": day and max(day, placement.installed_on or day)}),
                (placement, {"installed_on": day and min(day, placement.removed_on or day)}),
                (point("101", node="elsewhere"), {"station": moved}),
            ]
        )
        if row != station and "station" in fields:
            store(row, str(first), D90=7)
            review.catch_up()
            fields |= {"name_key": str(draw.random())}
        return edit(row, **fields)

    def hours(*options):
        return [value for _part in range(48) for value in [draw.choice(options)] * draw.choice([1, 4, 30])][:48]

    units = {"D90": hours(None, 0, 3, 4, -2), "GCV": 10, "KWH": hours(30, 40), "WEIGHT": hours(1, "0.5", "0.5")}
    store(line, str(first), str(first + timedelta(1)), status=draw.randint(1, 3), by_tso=draw.random() < 0.7, **units)
    return None


@pytest.mark.slow
def test_reviews_along_the_way_come_to_the_same_as_one_from_scratch():
    for seed in range(int(os.environ.get("FUZZ_EXAMPLES", 4))):
        draw = random.Random(seed)
        with transaction.atomic():
            for _step in range(14):
                some_change(draw)
                if draw.random() < 0.7:
                    review.catch_up()
            along_the_way = everything()
            assert list(review.differences()) == [], seed
            for model in (ReviewedMonth, MeasuredYear, SeriesRun, Flag):
                model.objects.all().delete()
            review.mark(Station.objects.values_list("pk", flat=True), *results.ALWAYS)
            assert everything() == along_the_way, seed
            assert along_the_way[2]
            transaction.set_rollback(True)


@pytest.mark.parametrize("another_worker", [False, True])
def test_a_result_that_a_later_file_has_overtaken_is_never_written(monkeypatch, another_worker):
    written = []

    def overtaken(marked):
        found = results.review(marked)
        monkeypatch.setattr(work, "review", results.review)
        store(point("101", "1"), DAY, D90=[2])
        if another_worker:
            review.catch_up()
        return found

    monkeypatch.setattr(work, "review", overtaken)
    monkeypatch.setitem(
        HOOKS, "measured_year_listeners", [lambda _stations: written.append(MeasuredYear.objects.get().volume)]
    )
    store(point("101", "1"), DAY, D90=[1])
    assert (years(), written) == ({2026: (2, 1, False)}, [2])


def test_a_review_that_breaks_off_stores_nothing_and_stays_to_be_done(monkeypatch):
    store(point("101", "1"), DAY, D90=1)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setitem(HOOKS, "measured_year_listeners", [lambda _stations: 1 / 0])
        review.catch_up()
    assert not any(model.objects.exists() for model in (ReviewedMonth, MeasuredYear, Flag))
    assert years() == {2026: (25, 25, False)}


def test_a_day_has_only_its_own_month_read_again():
    store(point("101", "1"), "2026-09-30", D90=[5])
    review.catch_up()
    DayValues.objects.update(packed=b"unreadable")
    store(point("101", "1"), DAY, D90=[1])
    assert years() == {2026: (6, 2, False)}


def test_only_edits_that_can_alter_a_result_are_marked_and_unlinking_takes_all_away():
    line = point("101", "1")
    store(line, DAY, D90=1, WEIGHT="0.5")
    store(point("101", "2"), DAY, D90=[1], WEIGHT="0.5")
    assert (len(flags()), len(runs())) == (1, 1)
    edit(line.station, name="Renamed")
    edit(line, description="Renamed")
    edit(Station.objects.get(code="102"), capacity=5)
    assert not Unreviewed.objects.exists()

    placement, batch = Placement.objects.get(meter__serial="N-1"), Batch(SYSTEM)
    edit(placement, installed_on=date(2015, 4, 1))
    batch.delete(placement)
    batch.commit()
    marks = Unreviewed.objects.order_by("pk").values_list("first", "last")
    assert list(marks) == [(date(2015, 3, 1), date(2015, 4, 1)), (date(2015, 4, 1), date.max)]

    for each in (line, point("101", "2")):
        edit(each, station=None, line=None)
    assert everything() == [[], [], []]
    assert not ReviewedMonth.objects.exists()


def test_verification_names_what_differs_unless_the_station_awaits_review():
    store(point("101", "1"), DAY, D90=1)
    assert list(review.differences()) == []
    review.catch_up()
    MeasuredYear.objects.update(volume=24)
    Flag.objects.all().delete()
    assert list(review.differences()) == [
        "Station 101: its measured years are not what the hourly values give.",
        "Station 101: its flags are not what the hourly values give.",
    ]


def test_values_at_the_limit_of_what_a_file_may_hold_do_not_stop_the_review():
    for line in "12":
        store(point("101", line), "2026-01-01", "2026-12-31", D90=999_999_999, WEIGHT="0.5")
    assert years()[2026][0] > 10**12
    assert min(runs()[0][4:]) > 10**12
