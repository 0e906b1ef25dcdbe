"""Who takes part on the shared GOS, and what they consume. Energy is in hundredths of a kWh."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from random import Random
from typing import Any, NamedTuple

from django.utils import timezone

from accounts.models import User
from citygate.demo import metering
from citygate.demo.fleet import SHARED_GOS, gs1
from citygate.demo.loading import load
from common.gas_time import GAS, days_between, last_of_month
from core.exchange.services import receive
from core.scope import acting_as
from core.writing import commit
from formats.mia.messages import DailyMetering, Header, write_message
from formats.mia.messages.records import INJECTION, OFFTAKE
from formats.tables.sources import InputFile
from market.allocation import services
from market.allocation.figures import CONSUMPTION, PRODUCTION, Key
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import infeed_of
from market.calculations.exact import KWH, added
from market.masterdata.services.shippers import publish
from stations.models import Gos

SHIPPERS = {
    gs1(f"20000000030{number}"): f"{name} (fictional)"
    for number, name in enumerate(("Noorderwind Gas", "Scheldevlam", "Ardenne Négoce"))
}
_ONE, _TWO, _THREE = SHIPPERS


class Holding(NamedTuple):
    """A shipper's customers that are not read hourly, in either edition. `part` is their share of the GOS's year."""

    shipper: str
    profile: str
    segment: str
    part: float


class Site(NamedTuple):
    """A point that is read hourly."""

    ean: str
    name: str
    shipper: str
    direction: str
    part: float


_HOLDINGS = {
    "POLDER": (
        Holding(_ONE, "S41", "EAV", 0.31),
        Holding(_ONE, "S31", "SMR3", 0.09),
        Holding(_TWO, "S41", "EAV", 0.17),
        Holding(_TWO, "S32", "RMV", 0.11),
        Holding(_THREE, "S32", "EMV", 0.06),
    ),
    "HEIDE": (Holding(_ONE, "S41", "EAV", 0.11), Holding(_THREE, "S31", "EMV", 0.06)),
}
_SITES = {
    "POLDER": (
        Site(gs1("20000000410000001"), "Fictional dairy", _ONE, CONSUMPTION, 0.025),
        Site(gs1("20000000410000002"), "Fictional maltings", _TWO, CONSUMPTION, 0.02),
        Site(gs1("20000000410000003"), "Fictional biomethane plant", _TWO, PRODUCTION, 0.008),
    ),
    "HEIDE": (Site(gs1("20000000420000001"), "Fictional glassworks", _THREE, CONSUMPTION, 0.03),),
}


@dataclass(frozen=True)
class Dso:
    user: User
    tso_gln: str
    holdings: Sequence[Holding]
    sites: Sequence[Site]
    gos_year: int

    def yearly(self, of: Holding | Site) -> int:
        return round(self.gos_year * of.part / KWH) * KWH

    def measured(self, site: Site, day: date) -> list[int]:
        """Return a site's hourly values, which are lower at the weekend. The same day always gives the same values."""
        rng, rests = Random(f"{site.ean}{day}"), site.direction == CONSUMPTION and day.isoweekday() > 5
        mean = self.yearly(site) / 8_760 * (0.7 if rests else 1.1)
        return [round(mean * rng.uniform(0.92, 1.08)) for _hour in range(GAS.length(day))]

    def metered(self, month: date, segment: str) -> dict[Key, list[int]]:
        """Return a month's hourly values by shipper and direction. No shipper has two such sites with one DSO."""
        return {
            Key(site.shipper, segment, site.direction): [
                value for day in days_of(month) for value in self.measured(site, day)
            ]
            for site in self.sites
        }

    def metering(self, days: Sequence[date]) -> InputFile:
        records = [
            DailyMetering(day, site.ean, direction, self.measured(site, day), ["H"] * GAS.length(day))
            for site in self.sites
            for direction in [INJECTION if site.direction == PRODUCTION else OFFTAKE]
            for day in days
        ]
        return self.flat("DMETERING", f"{days[0]:%Y%m%d}_{days[-1]:%Y%m%d}", records)

    def flat(self, subject: str, about: str, records: Iterable[Any]) -> InputFile:
        gln = self.user.party.gln
        data = write_message(subject, Header(timezone.now(), gln, self.tso_gln, gln), records)
        return InputFile(f"fictional-{subject}_{about}.txt", data)

    def load(self, source: InputFile) -> None:
        with acting_as(self.user.viewer()):
            load(source)

    def send_faulty(self, source: InputFile) -> None:
        with acting_as(self.user.viewer()):
            receive(source, load=True)


class Participants:
    def __init__(self, users: Mapping[str, User]) -> None:
        tso = users["engineer@tso.example"]
        self.tso, self.gos = tso.viewer(), Gos.objects.get(name=SHARED_GOS)
        stations = self.gos.stations.filter(closed_on=None).order_by("code")
        self._volumes = {station: station.volumes.latest("year").volume for station in stations}
        year = round(sum(self._volumes.values()) * metering.MEAN_GCV * KWH)
        self.dsos = [
            Dso(users[f"engineer@{code.lower()}.example"], tso.party.gln, _HOLDINGS[code], _SITES[code], year)
            for code in _HOLDINGS
        ]

    def open(self, month: date) -> GosMonth:
        """Open a month as the TSO: publish its shippers, and load the days that the metering data lack."""
        with acting_as(self.tso):
            commit(publish, month)
            (opened,) = services.open_months(month, self.gos)
            infeed, rng = infeed_of(opened), Random(month.toordinal())
            days = sorted({GAS.day_of(infeed.span.start_of(hour)) for hour in infeed.missing})
            rows = (
                row for each, volume in self._volumes.items() for row in metering.station_days(each, days, volume, rng)
            )
            metering.load_infeed(rows, date.max, f"infeed-gcv-{month:%Y-%m}")
        return opened


def days_of(month: date) -> list[date]:
    return days_between(month, last_of_month(month))


def by_day(month: date, values: Sequence[int]) -> Iterator[tuple[date, Sequence[int]]]:
    start = 0
    for day in days_of(month):
        yield day, values[start : (start := start + GAS.length(day))]


def total(series: Iterable[Mapping[Key, list[int]]], direction: str, hours: int) -> list[int]:
    return added([values for own in series for key, values in own.items() if key.direction == direction], hours)
