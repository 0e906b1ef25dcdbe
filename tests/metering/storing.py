"""Values put straight into the tables, for tests of what reads them."""

from datetime import date
from decimal import Decimal

import numpy as np
from django.utils import timezone

from common.gas_time import GAS, days_between
from core.exchange.models import InboxFile
from core.scope import unscoped
from core.ui.questions import EVERYTHING, confirming
from core.writing import commit
from formats.readings import MISSING, Block, PointName, Status, Unit
from metering import summaries
from metering.models import DayValues, Delivery, Point, Unreviewed
from metering.packing import pack
from stations.models import Line, Station
from stations.services import save_station


def point(station, line=None, node=""):
    with unscoped():
        link = {
            "station": Station.objects.get(code=station),
            "line": line and Line.objects.get(station__code=station, name=line),
        }
        return Point.objects.get_or_create(name_key=f"test {station} {line} {node}", node=node, **link)[0]


def store(point, first, last=None, *, status=Status.VALIDATED, by_tso=True, clock=GAS, register="", **units):
    """`D90=100` is every interval's value, and `D90=[1, None, "2.5"]` those from the first on. It awaits review."""
    days = days_between(date.fromisoformat(first), date.fromisoformat(last or first))
    exists = np.arange(clock.slots) < np.array([[clock.length(day)] for day in days])
    values = {Unit(unit): _array(given, exists) for unit, given in units.items()}
    block = Block(
        clock,
        [PointName()] * len(days),
        [register] * len(days),
        np.array([day.toordinal() for day in days]),
        np.arange(len(days)),
        values,
        dict.fromkeys(values, 4),
        np.full(exists.shape, status, np.uint8),
        np.zeros(exists.shape, "S2"),
    )
    layout, rows = pack(block)
    with unscoped():
        file = InboxFile.objects.create(name="test", sha256="0" * 64, size=0, status="loaded", report={})
        delivery = Delivery.objects.create(file=file, published=True, by_tso=by_tso, issued_at=timezone.now())
        DayValues.objects.bulk_create(
            DayValues(point=point, delivery=delivery, register=register, day=day, layout=layout, packed=packed)
            for day, packed in zip(days, rows, strict=True)
        )
        summaries.after_delivery(delivery, [point.pk])
        if point.station_id:
            Unreviewed.objects.create(station_id=point.station_id, first=days[0], last=days[-1])
    return delivery


def _array(given, exists):
    flat = np.full(exists.sum(), MISSING)
    if isinstance(given, list):
        flat[: len(given)] = [MISSING if each is None else int(Decimal(each) * 10_000) for each in given]
    else:
        flat[:] = int(Decimal(given) * 10_000)
    array = np.full(exists.shape, MISSING)
    array[exists] = flat
    return array


def put_in_gos(code, name):
    """Since always; without a name, in none."""
    with unscoped(), confirming(EVERYTHING):
        commit(save_station, Station.objects.get(code=code), {"gos": name})
