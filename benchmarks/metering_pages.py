"""A station's hourly chart beside the page floor, on the register in CITYGATE_HOME. Prints JSON.

It gives two stations ten years of values on three lines: one as monthly files, the other as daily files.
"""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby
from statistics import median
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone

from benchmarks.pages import _queries, _seconds, credentials
from citygate.commands.startup import database
from common.dates import add_years, today
from common.gas_time import GAS, days_between, month_of
from formats.readings import MISSING, Block, PointName, Status, Unit

_LINES, _YEARS = 3, 10


def infeed_block(days: list[date], random: np.random.Generator) -> Block:
    """Return a block of random values, with the units of an Infeed-GCV file."""
    shape = len(days), GAS.slots
    volume, calorific = random.integers(0, 3_000_000, shape), random.integers(110_000, 118_000, shape)
    exists = np.arange(GAS.slots) < np.array([[GAS.length(day)] for day in days])
    given = {
        Unit.D90: volume,
        Unit.GCV: calorific,
        Unit.KWH: volume * calorific // 10_000,
        Unit.WEIGHT: np.full(shape, 100),
    }
    return Block(
        GAS,
        [PointName()] * len(days),
        [""] * len(days),
        np.array([day.toordinal() for day in days]),
        np.arange(len(days)),
        {unit: np.where(exists, values, MISSING) for unit, values in given.items()},
        dict.fromkeys(given, 2) | {Unit.GCV: 4},
        np.full(shape, Status.VALIDATED, np.uint8),
        np.full(shape, b"I3", "S2"),
    )


def populate(station: Any, files: list[list[date]]) -> None:
    from core.exchange.models import InboxFile
    from metering.models import DayValues, Delivery, Point
    from metering.packing import pack

    if Point.objects.filter(station=station).exists():
        return
    lines = [station.lines.get_or_create(name=str(number + 1))[0] for number in range(_LINES)]
    points = [Point.objects.create(name_key=f"bench {line.pk}", station=station, line=line) for line in lines]
    random = np.random.default_rng(6)
    for days in files:
        file = InboxFile.objects.create(name=f"infeed-{days[0]}.txt", size=0, status="loaded", report={})
        delivery = Delivery.objects.create(file=file, published=True, by_tso=True, issued_at=timezone.now())
        layout, rows = pack(infeed_block(days * _LINES, random))
        places = ((point, day) for point in points for day in days)
        DayValues.objects.bulk_create(
            DayValues(point=point, delivery=delivery, day=day, layout=layout, packed=packed)
            for (point, day), packed in zip(places, rows, strict=True)
        )


def measure() -> Iterator[dict[str, Any]]:
    last = today() - timedelta(1)
    days = days_between(add_years(today(), -_YEARS), last)
    with database(), transaction.atomic():
        from stations.models import Station

        monthly, daily = Station.objects.filter(current_dso__code="POLDER", closed_on=None).order_by("code")[:2]
        populate(monthly, [list(month) for _first, month in groupby(days, month_of)])
        populate(daily, [[day] for day in days])
        tso, dso = credentials("TSO")[0], credentials("POLDER")[0]
    from benchmarks.floor import bare_application
    from citygate.wsgi import application

    floor = bare_application()
    cases = (
        ("a year, monthly files", monthly, 1, tso),
        ("a year, daily files", daily, 1, tso),
        ("a year, daily files, as a DSO", daily, 1, dso),
        ("ten years, daily files", daily, _YEARS, tso),
    )
    for case, station, years, headers in cases:
        page = f"/metering/stations/{station.code}/?from={add_years(today(), -years)}&to={last}&by=hour"
        urls = page, f"{page}&export=chart"
        queries = [_queries(application, url, headers) for url in urls]
        turns = [
            (*(_seconds(application, url, headers) for url in urls), _seconds(floor, "/", {}))
            for _ in range(60 if years == 1 else 15)
        ]
        for name, part in (("page", slice(0, 1)), ("chart data", slice(1, 2)), ("both", slice(0, 2))):
            yield {
                "name": f"hourly chart, {case}: {name}",
                "seconds": median(sum(turn[part]) for turn in turns),
                "floor": median(turn[2] for turn in turns),
                "target": "10 ×" if years == 1 else "10 × a year's",
                "queries": sum(queries[part]),
            }


if __name__ == "__main__":
    print(json.dumps(list(measure())))
