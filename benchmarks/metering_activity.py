"""What three years of metering files leave behind, for the lists about them. It is stored directly, not loaded.

A point for every line, with values at both ends of those years; an access point for every station and a waiting point
for every tenth; a daily file from each party; a run for every series check, and three flags for every station.
"""

from datetime import date, timedelta
from itertools import cycle

import numpy as np

from benchmarks.metering_pages import infeed_block
from common.dates import add_years, midnight, today
from common.gas_time import days_between
from common.messages import say
from compliance.models import SeriesCheck
from compliance.runs import outcomes
from core.exchange.models import FileStatus, InboxFile
from core.exchange.reports import NO_REPORT
from core.parties.models import Party
from formats.readings import Status
from metering import summaries
from metering.models import AccessPoint, DayValues, Delivery, Flag, Point, SeriesRun
from metering.models.review import FlagKind
from metering.packing import pack
from stations.models import Line, Station

_YEARS, _FLAGS = 3, 3
_OFFERED = 20  # one run in so many has no check yet
_HOURS = timedelta(hours=8)


def _deliveries(days: list[date]) -> dict[date, Delivery]:
    """Add daily deliveries, and return the TSO's by day. Those of the DSOs are numbered, as NPS files are."""
    parties = list(Party.objects.all())
    sent = [(number, day, party) for number, day in enumerate(days, 1) for party in parties]
    files = InboxFile.objects.bulk_create(
        InboxFile(
            name=f"{party.code}-{day}.txt",
            sha256=f"{party.pk:032}{number:032}",
            size=50_000,
            party=party,
            received_at=midnight(day),
            type="mia/INFEED-GCV" if party.role == "tso" else "nps/91",
            status=FileStatus.LOADED,
            report=NO_REPORT,
        )
        for number, day, party in sent
    )
    deliveries = Delivery.objects.bulk_create(
        Delivery(
            file=file,
            published=True,
            by_tso=party.role == "tso",
            issued_at=file.received_at,
            **({} if party.role == "tso" else {"sender_gln": f"{party.pk:013}", "number": number}),
        )
        for file, (number, _day, party) in zip(files, sent, strict=True)
    )
    return {day: each for each, (_number, day, _party) in zip(deliveries, sent, strict=True) if each.by_tso}


def _points(stations: list[Station]) -> list[Point]:
    users = AccessPoint.objects.bulk_create(
        AccessPoint(ean=f"5414{each.pk:014}", name=f"Works {each.name}", dso_id=each.current_dso_id, gos_id=each.gos_id)
        for each in stations
    )
    lines = Line.objects.select_related("station")
    points = [
        *(
            Point(station=each.station, line=each, station_name=each.station.code, line_name=each.name)
            for each in lines
        ),
        *(Point(access_point=each, ean=each.ean, sender_id=each.dso_id) for each in users),
        *(Point(ean=f"5415{each.pk:014}", sender_id=each.current_dso_id) for each in stations[::10]),
    ]
    for point in points:
        point.name_key = str(point)
    return Point.objects.bulk_create(points)


def _runs(first: date) -> None:
    checks = SeriesCheck.objects.filter(date__gte=first, line_a__isnull=False, line_b__isnull=False)
    runs = []
    for index, check in enumerate(checks.order_by("pk")):
        start = midnight(check.date - timedelta(0 if index % _OFFERED else 9)) + _HOURS
        alike = {
            name: getattr(check, name) for name in ("station_id", "line_a_id", "line_b_id", "volume_a", "volume_b")
        }
        runs.append(SeriesRun(start=start, end=start + _HOURS, status=Status.VALIDATED, by_tso=True, **alike))
    SeriesRun.objects.bulk_create(runs, ignore_conflicts=True)


def add_metering(stations: list[Station]) -> None:
    days = days_between(add_years(today(), -_YEARS), today() - timedelta(1))
    deliveries, points = _deliveries(days), _points(stations)
    for day in (days[0], *days[-2:]):
        layout, (packed,) = pack(infeed_block([day], np.random.default_rng(6)))
        DayValues.objects.bulk_create(
            DayValues(point=point, delivery=deliveries[day], day=day, layout=layout, packed=packed) for point in points
        )
    _runs(days[0])
    reason = say("No value for {when}.", when=say("hour {number} of gas day {day}", number=3, day=days[0])).to_json()
    Flag.objects.bulk_create(
        Flag(station=station, kind=FlagKind.MISSING, start=start, end=start + _HOURS, hours=8, reason=reason)
        for station, start in zip(stations * _FLAGS, cycle(map(midnight, days)))
    )
    summaries.rewrite_all()
    outcomes.rewrite_all()
