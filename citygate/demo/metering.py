"""Fictional hourly data for one GOS and a few other stations, with something for each page to show."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from django.utils import timezone

from accounts.models import User
from citygate.demo.fleet import SHARED_GOS, gs1
from citygate.demo.loading import load
from common.gas_time import ELECTRICITY, GAS, days_between, month_of
from compliance.rules.contract import SCOPE_VOLUME
from core.parties.models import Party
from core.scope import acting_as
from core.writing import commit
from formats.mia.header import Header
from formats.mia.infeed_writer import LineDay, write_infeed
from formats.nps import writing as nps
from formats.readings import PointName, Sequence, Unit
from formats.tables.sources import InputFile
from metering import review
from metering.models import Point
from metering.services.linking import add_as_access_points
from stations.models import Gos, Station

_RECENT = timedelta(70)
_HALF = Decimal("0.5")
# In kWh per m³(n), through the year.
MEAN_GCV = 11.48
# By hour of the gas day: a morning and an evening peak.
_DAY_SHAPE = (11, 14, 14, 12, 11, 10, 10, 9, 9, 10, 11, 13, 14, 13, 12, 10, 8, 7, 6, 6, 6, 7, 8, 9, 9)


def install(today: date, users: Mapping[str, User]) -> None:
    rng, last = Random(2016), today - timedelta(2)
    rows = [
        row
        for station, first, volume in _plan(today)
        for row in station_days(station, days_between(first, last), volume, rng)
    ]
    with acting_as(users["engineer@tso.example"].viewer()):
        load_infeed(_with_events(rows, last), month_of(today), "infeed-gcv")
    with acting_as(users["engineer@polder.example"].viewer()):
        _access_points(Party.objects.get(code="POLDER").gln, last, rng)
    review.catch_up()


def load_infeed(rows: Iterable[LineDay], raw_from: date, name: str) -> None:
    """Load the rows as Infeed-GCV files, per DSO. The days before `raw_from` are validated."""
    dso_of, glns = (
        dict(Station.objects.values_list("ean", "current_dso__code")),
        dict(Party.objects.values_list("code", "gln")),
    )
    files = defaultdict(list)
    for row in rows:
        validated = row.day < raw_from
        files[dso_of[row.point.station], validated].append(replace(row, status=3 if validated else 1))
    for (dso, validated), own in files.items():
        data = write_infeed(Header(timezone.now(), glns["TSO"], glns[dso], glns[dso]), own)
        load(InputFile(f"{name}-{dso.lower()}-{'validated' if validated else 'raw'}.txt", data))


def _plan(today: date) -> Iterator[tuple[Station, date, int]]:
    """Yield each station that gets data, with its first day and its yearly volume."""
    stations = Station.objects.select_related("gos").filter(closed_on=None, kind="OS").order_by("code")
    for station in stations.filter(gos__name=SHARED_GOS):
        yield station, today - _RECENT, station.volumes.latest("year").volume
    others = stations.exclude(gos__name=SHARED_GOS)
    yield others.filter(volumes=None)[0], date(today.year - 1, 1, 1), 12_000_000
    exempt = others.filter(standing__status="exempt", volumes__year=today.year - 1, volumes__volume__lt=3_000_000)
    yield exempt[0], date(today.year, 1, 1), SCOPE_VOLUME + 60_000
    in_doubt = others.filter(standing__in_doubt=True)[0]
    yield in_doubt, today - timedelta(440), in_doubt.volumes.latest("year").volume
    # This station loses a day, so it must be outside the shared GOS, whose allocation would wait for that day.
    troubled = others.filter(dso__code="POLDER", standing__status="ok", standing__in_doubt=False, lines__name="2")
    station = troubled.exclude(volumes=None)[0]
    yield station, today - timedelta(28), station.volumes.latest("year").volume


def station_days(station: Station, days: Iterable[date], volume: int, rng: Random) -> Iterator[LineDay]:
    lines = list(station.lines.order_by("name"))
    gos = station.gos.ean if station.gos else ""
    points = [PointName(gs1(f"200000003{line.pk:08}"), station.ean, station.code, line.name, gos) for line in lines]
    for day in days:
        gcv = Decimal(round(10_000 * MEAN_GCV + 900 * math.sin(day.toordinal() / 9))).scaleb(-4)
        for point in points:
            yield LineDay.measured(point, day, _hours(day, volume / len(lines), rng), gcv)


def usual_shares(day: date) -> list[float]:
    """Return each hour's share of a year's gas, in normal weather."""
    season = 1 + 0.6 * math.cos((day.timetuple().tm_yday - 15) * 2 * math.pi / 365)
    return [season / 365 * share / sum(_DAY_SHAPE[:24]) for share in _DAY_SHAPE[: GAS.length(day)]]


def weather(day: date) -> float:
    """Return the day's weather factor, which is above 1 on a cold day."""
    return 1 + 0.12 * math.sin(day.toordinal() / 2.3)


def _hours(day: date, yearly: float, rng: Random) -> list[Decimal]:
    hundredths = 100 * yearly * weather(day)
    return [Decimal(round(hundredths * share * rng.uniform(0.97, 1.03))).scaleb(-2) for share in usual_shares(day)]


def _filled(values: Iterable[Decimal | int | None]) -> list[Decimal]:
    return [Decimal(value or 0) for value in values]


def _recounted(row: LineDay, volume: list[Decimal], weights: list[Decimal | int] | int = 1) -> LineDay:
    return LineDay.measured(row.point, row.day, volume, _filled(row.gcv), weights)


def _with_events(rows: list[LineDay], last: date) -> list[LineDay]:
    """Add two series runs (one fails), a stuck meter, a lost day and an unknown line."""
    days = {(row.point.station, row.point.line, (last - row.day).days): row for row in rows}
    first, second, *_rest, third = dict.fromkeys(station for station, line, _ago in days if line == "2")
    for station, ago, factor in ((first, 9, Decimal("1.014")), (second, 16, Decimal("1.002"))):
        one, other = days[station, "1", ago], days[station, "2", ago]
        weights: list[Decimal | int] = [_HALF if 3 <= hour < 7 else 1 for hour in range(len(one.volume))]
        for row, own in ((one, 1), (other, factor)):
            hours = zip(_filled(row.volume), _filled(one.volume), weights, strict=True)
            counted = [2 * through * own if weight == _HALF else alone for alone, through, weight in hours]
            days[station, row.point.line, ago] = _recounted(row, counted, weights)
    stuck = days[third, "1", 5]
    days[third, "1", 5] = _recounted(stuck, _filled(stuck.volume)[:1] * len(stuck.volume))
    del days[third, "2", 12]
    unknown = replace(stuck.point, ean=gs1("20000000399999999"), line="9")
    return [*days.values(), *(replace(days[third, "2", ago], point=unknown) for ago in range(3))]


def _access_points(gln: str, last: date, rng: Random) -> None:
    """Load NPS files for three access points. The third file of the sequence is left out, to show a gap."""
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
    commit(add_as_access_points, list(Point.objects.filter(description__in=names)), None)
