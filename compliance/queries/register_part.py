"""Finds the part of the register that a file can touch or contradict.

These queries only give ids, so they go without the scope, which would slow them down. The records are read within it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.db.models.functions import Lower

from compliance.models import (
    Control,
    Cost,
    GasQuality,
    Instrument,
    InstrumentPlacement,
    InstrumentTest,
    SeriesCheck,
    Whereabouts,
)
from compliance.register.reach import Reach
from compliance.register.tables import OF_INSTRUMENTS
from core.database import filter_in
from stations.models import Change, Gos, Line, Meter, Placement, Station, Volume

# With more names than this, reading everything is faster than looking each up.
_MOST_NAMES = 2_000
_AT_STATION = {
    "changes": Change,
    "volumes": Volume,
    "gas_qualities": GasQuality,
    "lines": Line,
    "placements": Placement,
    "series_checks": SeriesCheck,
    "costs": Cost,
    "instrument_placements": InstrumentPlacement,
}


@dataclass(frozen=True, slots=True)
class Part:
    """The `stations`, `meters` and `instruments` that are read with all their records, and the stations `around` them.

    Those are only compared with: they have had one of the meters, or have a name, GOS or external id that the file has.
    """

    stations: set[int]
    meters: set[int]
    around: set[int]
    instruments: set[int]

    def lookups(self, kind: str) -> dict[str, set[int]]:
        """Return the fields that select the part's records of this kind, each with its values."""
        if kind in ("stations", "changes", "measured"):
            return {"pk" if kind == "stations" else "station": self.stations | self.around}
        if kind in ("meters", "placements", "controls", "whereabouts"):
            return {"pk" if kind == "meters" else "meter": self.meters}
        if kind in OF_INSTRUMENTS:
            return {"pk" if kind == "instruments" else "instrument": self.instruments}
        return {"station": self.stations} | ({"meter": self.meters} if kind == "custom_values" else {})


def part_for(reach: Reach) -> Part | None:
    """Return the part that is enough to merge the file, or None if it is better to read everything."""
    if len(reach.stations) + len(reach.serials) + len(reach.instruments) > _MOST_NAMES:
        return None
    named, measured = _named(Station, "code", reach.stations), _named(Station, "code", reach.measured)
    records = reach.records(unknown_stations=reach.measured - set(measured.values()))
    stations = {*named, *records["stations"]}
    for kind, model in _AT_STATION.items():
        stations |= _ids(model, "station", pk=records[kind])

    instruments = set[int]()
    if not reach.tables.isdisjoint(OF_INSTRUMENTS):
        instruments = {*_named(Instrument, "serial", reach.instruments), *records["instruments"]}
        instruments |= _ids(InstrumentTest, "instrument", pk=records["instrument_tests"])
        if "instrument_tests" in reach.tables:  # a converter's test takes the gas of its station
            stations |= _ids(InstrumentPlacement, "station", instrument=instruments)
        instruments |= _ids(InstrumentPlacement, "instrument", station=stations)

    meters = {*_named(Meter, "serial", reach.serials), *_named(Meter, "external_id", reach.meter_external_ids)}
    meters |= records["meters"] | _ids(Control, "meter", pk=records["controls"])
    meters |= _ids(Whereabouts, "meter", pk=records["whereabouts"])
    meters |= _ids(Placement, "meter", station=stations)
    if reach.any_stand_in:
        meters.update(Meter._base_manager.filter(serial__startswith="?").values_list("pk", flat=True))

    goses = set(_named(Gos, "name", reach.goses))
    around = _ids(Placement, "station", meter=meters)
    around |= _ids(Station, "pk", gos=goses) | _ids(Change, "station", gos=goses)
    around.update(measured, _named(Station, "external_id", reach.station_external_ids))
    around.update(_named(Station, "code", _with_leading_zeros(reach.stations - set(named.values()))))
    return Part(stations, meters, around, instruments)


def _ids(model: Any, field: str, **among: set[int]) -> set[int]:
    ((lookup, values),) = among.items()
    return set(filter_in(model._base_manager.values_list(field, flat=True), lookup, values))


def _named(model: Any, field: str, names: Collection[str]) -> dict[int, str]:
    """Return the rows whose `field` is among these casefolded names: that name, by id."""
    rows = model._base_manager.exclude(**{field: ""}).values_list("pk", field)
    # The index is on the database's lower case, which is Python's casefold only for ASCII. There, ß is ss.
    if all(name.isascii() and "ss" not in name for name in names):
        rows = filter_in(rows.alias(lower=Lower(field)), "lower", names)
    return {pk: folded for pk, name in rows if (folded := name.casefold()) in names}


def _with_leading_zeros(codes: set[str]) -> set[str]:
    longest = Station._meta.get_field("code").max_length or 0
    return {code.rjust(length, "0") for code in codes for length in range(len(code) + 1, longest + 1)}
