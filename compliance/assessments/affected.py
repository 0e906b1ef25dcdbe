"""Finds the stations and meters that a write can affect, so that the whole fleet need not be assessed again."""

from dataclasses import dataclass

from django.db.models import Q

from common.text import fold
from compliance.models import Bench, Control, MeterType, SeriesCheck, Technique
from compliance.models.signable import COUNTS
from compliance.rules import Outcome
from core.edits import Edit
from stations.models import Placement

# With more ids than this, reading everything is faster than listing them in a query.
_MOST = 2_000


@dataclass(frozen=True, slots=True)
class Affected:
    """Stations that can be assessed apart from the rest, and every meter that they have had. None means all."""

    stations: set[int] | None = None
    meters: set[int] | None = None

    def at_stations(self, path: str = "station") -> Q:
        return Q() if self.stations is None else Q(**{f"{path}__in": self.stations})

    def of_meters(self, path: str = "meter") -> Q:
        return Q() if self.meters is None else Q(**{f"{path}__in": self.meters})


EVERYTHING = Affected()


def affected_by(stations: set[int], meters: set[int]) -> Affected:
    """Return all that must be assessed again when these stations and meters change. Run it unscoped.

    A meter's term depends on every station where it has stood, so those are affected. Doubt spreads further: a meter is
    cleared by one that is not in doubt itself, which may have failed elsewhere. So the set grows along meters that have
    ever failed, until it holds all their stations.
    """
    if len(stations) + len(meters) > _MOST:
        return EVERYTHING
    meters = meters | _meters_at(stations)
    wider = _stations_of(meters)
    while len(stations) + len(wider) + len(meters) <= _MOST:
        meters |= _meters_at(wider - stations)
        stations = stations | wider
        if (wider := _stations_of(_ever_failed(meters))) <= stations:
            return Affected(stations, meters)
    return EVERYTHING


def judged_by(edits: list[Edit]) -> set[int]:
    """Return the meters with a control that an edited technique, bench or meter type can make count or not."""
    rows = [edit.instance for edit in edits]
    controls, meters = Control.objects.values_list("meter", flat=True), set[int]()
    benches = (name for x in edits if isinstance(x.instance, Bench) for name in (x.instance.name, x.old.get("name")))
    techniques = (row.name for row in rows if isinstance(row, Technique))
    for field, given in (("bench", benches), ("technique", techniques)):
        if names := {fold(name) for name in given if name}:
            used = Control.objects.values_list(field, flat=True).distinct()
            meters.update(controls.filter(**{f"{field}__in": [name for name in used if fold(name) in names]}))
    if any(isinstance(row, MeterType) for row in rows):
        meters.update(controls.exclude(as_found="", as_left=""))
    return meters


def _meters_at(stations: set[int]) -> set[int]:
    return set(Placement.objects.filter(station__in=stations).values_list("meter", flat=True))


def _stations_of(meters: set[int]) -> set[int]:
    return set(Placement.objects.filter(meter__in=meters).values_list("station", flat=True))


def _ever_failed(meters: set[int]) -> set[int]:
    controls = Control.objects.filter(COUNTS, meter__in=meters, outcome=Outcome.FAIL)
    checks = SeriesCheck.objects.filter(COUNTS, Q(meter_a__in=meters) | Q(meter_b__in=meters), verdict=Outcome.FAIL)
    pairs = checks.values_list("meter_a", "meter_b")
    return {*controls.values_list("meter", flat=True), *(meter for pair in pairs for meter in pair if meter)}
