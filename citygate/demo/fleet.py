"""Fictional stations with decades of history, as the tables of a register file. The same day gives the same fleet."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from stdnum.ean import calc_check_digit

from citygate.demo.history import MAKES, SCENARIOS, StationHistory, Tables
from compliance.register.tables import TABLES
from compliance.register.writing import as_output
from formats.tables.writers import Output

_PARTIES = (
    {"code": "TSO", "name": "Demogas Transport", "role": "tso", "language": "en"},
    {"code": "POLDER", "name": "Poldernet", "role": "dso", "language": "nl"},
    {"code": "HEIDE", "name": "Heidegas", "role": "dso", "language": "nl"},
    {"code": "COLLINES", "name": "Gaz des Collines", "role": "dso", "language": "fr"},
)
_FLEMISH_ENDS = ("gem", "donk", "rode", "kerke", "voorde", "zele")
# Made-up places are a start and an end.
_PLACES = {
    "POLDER": (("Wulpen", "Kievit", "Schorre", "Zilver", "Reiger", "Kreke", "Meeuwen"), _FLEMISH_ENDS),
    "HEIDE": (("Dennen", "Vinken", "Brem", "Spechten", "Dassen", "Varen", "Lijster"), _FLEMISH_ENDS),
    "COLLINES": (
        ("Merle", "Sureau", "Genêt", "Aulne", "Grive", "Saule", "Héron"),
        ("val", "mont", "court", "sart", "prée", "rieu"),
    ),
}
_ADDRESSES = {
    "POLDER": "Dijkweg {number}, {place}",
    "HEIDE": "Zandstraat {number}, {place}",
    "COLLINES": "Rue du Gazoduc {number}, {place}",
}
# The western half of each DSO's area, and the eastern.
_REGIONS = {"POLDER": ("West", "Centre"), "HEIDE": ("Centre", "East"), "COLLINES": ("South", "East")}
SHARED_GOS = "Polder 1"
_CENTRES = {"POLDER": (51.05, 3.2), "HEIDE": (51.15, 5.0), "COLLINES": (50.35, 4.9)}


def fictional_fleet(today: date, stations: int) -> list[Output]:
    rng, tables = Random(2016), defaultdict[str, list[dict[str, Any]]](list)
    tables["parties"] = [party | {"gln": gs1(f"20000000010{index}")} for index, party in enumerate(_PARTIES)]
    for dso in _PLACES:
        both = {"dso": dso, "tso_recognised_on": date(2005, 1, 1), "dso_recognised_on": date(2005, 3, 1)}
        tables["techniques"] += [
            both | {"technique": "Spin test", "accuracy": 1},
            both | {"technique": "Clamp-on ultrasonic", "accuracy": 2},
            both | {"technique": "Tracer gas", "accuracy": Decimal("0.8"), "dso_recognised_on": None},
        ]
        make, model = rng.choice(MAKES)
        spare = {"serial": f"{make[:2].upper()}-S{len(tables['spares']) + 1:04}", "make": make, "model": model}
        tables["spares"].append(
            spare | {"dso": dso, "size": "G1600", "technology": "Turbine", "year_built": today.year - 1}
        )
    for index in range(stations):
        _add_station(tables, index, today, rng)
    return [as_output(table, tables[table.name]) for table in TABLES if tables[table.name]]


def _add_station(tables: Tables, index: int, today: date, rng: Random) -> None:
    region, number = index % len(_PLACES), index // len(_PLACES)
    dso = list(_PLACES)[region]
    starts, ends = _PLACES[dso]
    again, place = divmod(number, len(starts) * len(ends))
    code, gos = str(50_101 + 10_000 * region + 4 * number), number // 6
    gos_region = 0 if index == 1 else region  # so that one GOS has two DSOs
    owner, (latitude, longitude) = rng.choice(("tso", "dso", "dso")), _CENTRES[dso]
    name = starts[place % len(starts)] + ends[place % len(ends)] + (f" {again + 1}" if again else "")
    station = {
        "station": code,
        "name": name,
        "dso": dso,
        "kind": "OS",
        "node": f"{code}-N01",
        "ean": gs1(f"200000001{index:08}"),
        "gos": f"{list(_PLACES)[gos_region].title()} {gos + 1}",
        "gos_ean": gs1(f"200000002{gos_region}{gos:07}"),
        "capacity": rng.choice((10, 16, 25, 40, 65)) * 1_000,
        "sector": dso.title(),
        "gas_type": "H",
        "pressure_max": rng.choice((Decimal("14.7"), Decimal(8), Decimal(5))),
        "pressure_min": Decimal("3.5"),
        "operator": rng.choice((owner, "tso")),
        "metering_owner": owner,
        "regulation_owner": owner,
        "odorisation_owner": "tso",
        "diameter": rng.choice((150, 200, 250, 300)),
        "main_valve": f"V{code}",
        "drawing": f"6.{code}/0001",
        "latitude": Decimal(f"{latitude + rng.uniform(-0.15, 0.15):.4f}"),
        "longitude": Decimal(f"{longitude + rng.uniform(-0.3, 0.3):.4f}"),
        "remarks": "Fictional.",
        "address": _ADDRESSES[dso].format(number=1 + index * 7 % 90, place=name),
        "external_id": f"FL-{index + 1:05}",
    }
    station["region"] = _REGIONS[dso][float(str(station["longitude"])) > longitude]
    tables["stations"].append(station)
    # A step that shares no factor with the number of plots or of DSOs gives each DSO some of each kind.
    SCENARIOS[index * 7 % len(SCENARIOS)](StationHistory(tables, station, today, rng))


def gs1(digits: str) -> str:
    """Add the check digit. The demo uses prefix 200, which is for internal use, so no real station has its numbers."""
    return f"{digits}{calc_check_digit(digits)}"
