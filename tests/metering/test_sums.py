from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from common.gas_time import ELECTRICITY
from core.scope import unscoped
from formats.readings import Status, Unit
from metering.data.periods import PeriodChoices
from metering.data.series import SubjectValues
from metering.data.subjects import SubjectKind, subject_or_404
from metering.data.sums import Sums
from metering.data.tables import Table
from metering.models import Point
from stations.models import Station
from tests.metering.storing import point, put_in_gos, store

DAY = "2026-10-24"


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        yield


def table(kind, key, first, last=None, **query):
    subject = subject_or_404(kind, key)
    return Table(subject, PeriodChoices(subject).period({"from": first, "to": last or first, **query}))


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_a_sum_past_64_bits_is_exact_and_has_each_clock_changes_hour():
    for line in "12":
        store(point("101", line), "2026-03-01", "2026-10-31", D90="999999999.9999", KWH="-0.1")
    months = table(SubjectKind.STATION, "101", "2026-03-01", "2026-10-31", by="month")[:]
    assert cells([months[0], months[-1]], "intervals", "volume", "energy") == [
        (743, Decimal("1485999999999.8514"), Decimal("-148.6")),
        (745, Decimal("1489999999999.851"), Decimal("-149")),
    ]
    subject = subject_or_404(SubjectKind.STATION, "101")
    period = PeriodChoices(subject).period({"from": "2026-03-01", "to": "2026-10-31"})
    whole = Sums(SubjectValues(subject, period).whole, np.array([0, period.span.size]))
    assert whole.exact(Unit.D90) == [Decimal("999999999.9999") * 2 * 245 * 24]


def test_a_sum_says_what_it_lacks_and_its_calorific_value_is_of_the_gas_that_has_both_figures():
    one, two = point("101", "1"), point("101", "2")
    store(one, DAY, D90=[100, 100, 100, 0], KWH=[1000, 1000, 1000, 0], GCV=["10.0001"])
    store(two, DAY, D90=[300, None, 300, 0], KWH=[3600, None, None, 0], status=Status.RAW)
    names = "volume", "calorific_value", "energy", "status", "missing", "partial"
    assert cells(table(SubjectKind.STATION, "101", DAY)[:5], *names) == [
        (400, Decimal("11.5"), 4600, 1, 0, 0),
        (100, 10, 1000, 3, 0, 1),
        (400, None, 1000, 1, 0, 1),
        (0, None, 0, 1, 0, 0),
        (None, None, None, 0, 1, 0),
    ]
    days = table(SubjectKind.STATION, "101", DAY, "2026-10-25", by="day")[:]
    assert cells(days, *names) == [(900, Decimal("11.2"), 6600, 1, 21, 2), (None, None, None, 0, 24, 0)]
    assert cells(table(SubjectKind.LINE, one.line_id, DAY)[:2], "calorific_value") == [(Decimal("10.0001"),), (10,)]
    assert cells(table(SubjectKind.LINE, one.line_id, DAY, by="day")[:], "calorific_value") == [(10,)]


def test_a_node_has_its_own_lines_and_a_gos_expects_every_station_until_it_closes():
    first = point("101", "1", "A")
    store(first, DAY, "2026-10-25", D90=1)
    store(point("101", "2", "B"), DAY, "2026-10-25", D90=10)
    put_in_gos("102", "Noord 1")
    Station.objects.filter(code="102").update(closed_on=date(2026, 10, 25))
    assert cells(table(SubjectKind.NODE, first.pk, DAY, by="day")[:], "volume", "partial") == [(25, 0)]
    days = table(SubjectKind.GOS, first.station.gos_id, DAY, "2026-10-25", by="day")
    assert cells(days[:], "volume", "partial") == [(275, 25), (264, 0)]
    hours = table(SubjectKind.GOS, first.station.gos_id, DAY, "2026-10-25")
    assert cells(hours[24:26], "day", "number") == [(date(2026, 10, 24), 25), (date(2026, 10, 25), 1)]


def test_a_power_is_a_mean_whose_energy_is_exact_and_registers_stay_apart():
    meter, day = Point.objects.create(name_key="power", ean="200000001000000029", commodity="electricity"), "2026-10-25"
    store(meter, day, clock=ELECTRICITY, KWT=["0.0001", 4, 8, None, 2])
    store(meter, day, clock=ELECTRICITY, KWT=40, register="injection")
    names = "power", "energy", "missing"
    assert cells(table(SubjectKind.POINT, meter.pk, day)[:1], *names) == [(Decimal("0.0001"), Decimal("0.000025"), 0)]
    hours = table(SubjectKind.POINT, meter.pk, day, by="hour")
    assert (len(hours), cells(hours[:2], *names)) == (
        25,
        [(Decimal("4.000033"), Decimal("3.000025"), 1), (2, Decimal("0.5"), 3)],
    )
    assert cells(table(SubjectKind.POINT, meter.pk, day, by="day", register="injection")[:], *names) == [(40, 1000, 0)]
