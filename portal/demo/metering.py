"""Fictional hourly data for one GOS and a few other stations, with something for each page to show."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from django.utils import timezone

from accounts.models import User
from common.gas_time import ELECTRICITY, GAS, days_between, month_of
from compliance.rules.contract import SCOPE_VOLUME
from formats.mia.header import Header
from formats.mia.infeed_writer import LineDay, write_infeed
from formats.nps import writing as nps
from formats.readings import PointName, Sequence, Unit
from formats.tables.sources import Source
from metering import review
from metering.models import Point
from metering.services.linking import add_as_access_points
from parties.models import Party
from parties.scope import acting_as
from parties.writing import committed
from portal.demo.fleet import SHARED_GOS, gs1
from portal.demo.loading import load
from stations.models import Gos, Station

_RECENT = timedelta(70)
_HALF = Decimal("0.5")
# By hour of the gas day: a morning and an evening peak.
_DAY_SHAPE = (11, 14, 14, 12, 11, 10, 10, 9, 9, 10, 11, 13, 14, 13, 12, 10, 8, 7, 6, 6, 6, 7, 8, 9, 9)


def install(today: date, users: Mapping[str, User]) -> None:
    rng, last = Random(2016), today - timedelta(2)
    rows = [row for station, first, volume in _plan(today) for row in _station_days(station, first, last, volume, rng)]
    rows = _with_events(rows, last)
    dso_of, glns = (
        dict(Station.objects.values_list("ean", "current_dso__code")),
        dict(Party.objects.values_list("code", "gln")),
    )
    files = defaultdict(list)
    for row in rows:
        validated = row.day < month_of(last)
        files[dso_of[row.point.station], validated].append(replace(row, status=3 if validated else 1))
    with acting_as(users["engineer@tso.example"].viewer()):
        for (dso, validated), own in files.items():
            data = write_infeed(Header(timezone.now(), glns["TSO"], glns[dso], glns[dso]), own)
            load(Source(f"infeed-gcv-{dso.lower()}-{'validated' if validated else 'raw'}.txt", data))
    with acting_as(users["engineer@polder.example"].viewer()):
        _access_points(glns["POLDER"], last, rng)
    review.catch_up()


def _plan(today: date) -> Iterator[tuple[Station, date, int]]:
    """Each station that has data, with its first day and the volume of a year."""
    stations = Station.objects.select_related("gos").filter(closed_on=None, kind="OS").order_by("code")
    for station in stations.filter(gos__name=SHARED_GOS):
        yield station, today - _RECENT, station.volumes.latest("year").volume
    others = stations.exclude(gos__name=SHARED_GOS)
    yield others.filter(volumes=None)[0], date(today.year - 1, 1, 1), 12_000_000
    exempt = others.filter(standing__status="exempt", volumes__year=today.year - 1, volumes__volume__lt=3_000_000)
    yield exempt[0], date(today.year, 1, 1), SCOPE_VOLUME + 60_000
    in_doubt = others.filter(standing__in_doubt=True)[0]
    yield in_doubt, today - timedelta(440), in_doubt.volumes.latest("year").volume


def _station_days(station: Station, first: date, last: date, volume: int, rng: Random) -> Iterator[LineDay]:
    lines = list(station.lines.order_by("name"))
    gos = station.gos.ean if station.gos else ""
    points = [PointName(gs1(f"200000003{line.pk:08}"), station.ean, station.code, line.name, gos) for line in lines]
    for day in days_between(first, last):
        gcv = Decimal(114_800 + round(900 * math.sin(day.toordinal() / 9))).scaleb(-4)
        for point in points:
            yield LineDay.measured(point, day, _hours(day, volume / len(lines), rng), gcv)


def _hours(day: date, yearly: float, rng: Random) -> list[Decimal]:
    season = 1 + 0.6 * math.cos((day.timetuple().tm_yday - 15) * 2 * math.pi / 365)
    mean = yearly / 8_760 * season * (1 + 0.12 * math.sin(day.toordinal() / 2.3)) * 24 / sum(_DAY_SHAPE[:24])
    shape = _DAY_SHAPE[: GAS.length(day)]
    return [Decimal(round(100 * mean * share * rng.uniform(0.97, 1.03))).scaleb(-2) for share in shape]


def _with_events(rows: list[LineDay], last: date) -> list[LineDay]:
    """Two runs in series, of which one fails; a meter that sticks; a day that is lost; a line that nobody knows."""
    days = {(row.point.station, row.point.line, (last - row.day).days): row for row in rows}
    first, second, third, *_rest = dict.fromkeys(station for station, line, _ago in days if line == "2")
    for station, ago, factor in ((first, 9, Decimal("1.014")), (second, 16, Decimal("1.002"))):
        one, other = days[station, "1", ago], days[station, "2", ago]
        weights = [_HALF if 3 <= hour < 7 else 1 for hour in range(len(one.volume))]
        for row, own in ((one, 1), (other, factor)):
            hours = zip(row.volume, one.volume, weights, strict=True)
            counted = [2 * through * own if weight == _HALF else alone for alone, through, weight in hours]
            days[station, row.point.line, ago] = LineDay.measured(row.point, row.day, counted, row.gcv, weights)
    stuck = days[third, "1", 5]
    days[third, "1", 5] = LineDay.measured(stuck.point, stuck.day, [stuck.volume[0]] * len(stuck.volume), stuck.gcv)
    del days[third, "2", 12]
    unknown = replace(stuck.point, ean=gs1("20000000399999999"), line="9")
    return [*days.values(), *(replace(days[third, "2", ago], point=unknown) for ago in range(3))]


def _access_points(gln: str, last: date, rng: Random) -> None:
    """The third file of the sequence never came."""
    gos = Gos.objects.get(name=SHARED_GOS).ean
    names = ("Fictional brickworks", "Fictional greenhouses", "Fictional bakery")
    *gas, bakery = (PointName(gs1(f"200000004{number:08}"), description=name) for number, name in enumerate(names))
    days = days_between(last - timedelta(27), last)
    files = {
        number: [
            nps.Day(replace(point, gos=gos), day, _hours(day, 9e6, rng), quality=quality)
            for point in gas
            for day in own
        ]
        for number, quality, own in ((1, "DA", days[:14]), (2, "H", days[14:]))
    }
    files[4] = [
        nps.Day(bakery, day, [rng.randint(40, 90) for _ in range(ELECTRICITY.length(day))], Unit.KWT, clock=ELECTRICITY)
        for day in days[-7:]
    ]
    for number, rows in files.items():
        load(nps.write(93 if number == 1 else 91, rows, Sequence(gln, gs1("200000000199"), number), timezone.now()))
    committed(add_as_access_points)(list(Point.objects.filter(description__in=names)), None)
