"""Three stations that are in order today, but were not always."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from accounts.models import User
from citygate.demo.history import Row, StationHistory
from citygate.demo.loading import load
from common.dates import add_years
from compliance.register.tables import TABLES
from compliance.register.writing import as_output
from formats.tables.sources import InputFile
from formats.tables.writers import to_xlsx

_YEAR = 365


def _missed_checks(history: StationHistory) -> None:
    """Nobody came for four years, and the checks before that are not on record."""
    first, second = (history.place(line, history.ago(11 * _YEAR)) for line in "12")
    for days in (5 * _YEAR + 80, 4 * _YEAR + 90, 100):
        history.check(history.ago(days), first, second, Decimal("0.15"))


def _late_revision(history: StationHistory) -> None:
    placed = history.ago(19 * _YEAR)
    history.control(history.place("1", placed)["serial"], add_years(placed, 15) + timedelta(140), "revision")


def _slow_repair(history: StationHistory) -> None:
    """A check failed, and it took five months to replace the meter and clear the other."""
    first, second = (history.place(line, history.ago(4 * _YEAR)) for line in "12")
    history.check(history.ago(3 * _YEAR + 20), first, second, Decimal("0.4"))
    history.check(history.ago(2 * _YEAR + 40), first, second, Decimal("1.3"))
    second = history.replace(second, history.ago(2 * _YEAR - 110))
    for days in (2 * _YEAR - 112, 260):
        history.check(history.ago(days), first, second, Decimal("0.1"))


_STATIONS = (
    (_missed_checks, "59001", "Lepelaarsgem", "POLDER", "West", "51.11", "2.97"),
    (_late_revision, "69001", "Nachtegaalrode", "HEIDE", "East", "51.08", "5.21"),
    (_slow_repair, "79001", "Loriotval", "COLLINES", "South", "50.27", "4.71"),
)


def install(today: date, users: Mapping[str, User]) -> None:
    tables, rng = defaultdict[str, list[Row]](list), Random(5)
    for scenario, code, name, dso, region, latitude, longitude in _STATIONS:
        station: Row = {"station": code, "name": name, "dso": dso, "region": region, "remarks": "Fictional."}
        station |= {"latitude": Decimal(latitude), "longitude": Decimal(longitude), "capacity": 0}
        station |= {"series": scenario is not _late_revision, "operator": "dso", "metering_owner": "dso"}
        tables["stations"].append(station)
        history = StationHistory(tables, station, today, rng)
        history.volumes(24_000_000)
        scenario(history)
    # The statements of these years are approved by now, and the fleet has the same external ids.
    del tables["costs"]
    for meter in tables["meters"]:
        del meter["external_id"]
    load(
        InputFile(
            "older-stations.xlsx", to_xlsx([as_output(each, tables[each.name]) for each in TABLES if tables[each.name]])
        )
    )
