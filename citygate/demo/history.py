"""The history of one fictional station. Each scenario ends in a situation that the portal should show."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from random import Random
from typing import Any

from common.rough_dates import Precision, RoughDate

Row = dict[str, Any]
Tables = dict[str, list[Row]]

MAKES = (("Turbinex", "TX-4"), ("Rotavia", "R200"), ("Helimet", "HM Plus"))
BENCH = "Demo Flow Lab"
_YEAR = 365
_HISTORY_YEARS = 30
_COST_YEARS = 3
_FULL_LOAD_HOURS = 3_000


@dataclass
class StationHistory:
    tables: Tables
    station: Row
    today: date
    rng: Random

    def generate(
        self, lines: int, *, controlled: int = 0, checked: int = 0, volume: int | None = 0, drift: str = "0"
    ) -> list[Row]:
        """Add a history whose last control and series check were so many days ago. Return the current placements.

        The series checks' deviation has crept up to `drift` percent.
        """
        self.station["series"] = lines > 1
        if volume is not None:
            self.volumes(volume or self.rng.randint(8, 140) * 1_000_000)
        placements = self._meters(lines, self.ago(controlled or self.rng.randint(200, 13 * _YEAR)))
        if lines > 1:
            self._checks(placements, self.ago(checked or self.rng.randint(5, 295)), Decimal(drift))
        return [placement for placement in placements if not placement.get("removed_on")]

    def ago(self, days: int) -> date:
        return self.today - timedelta(days)

    def control(self, serial: str, day: date, kind: str, **details: Any) -> None:
        bench = {"bench": BENCH, "accredited": True} if kind != "in_service_check" else {}
        row = {
            "serial": serial,
            "date": day,
            "kind": kind,
            "outcome": "pass",
            "certificate": f"C{day:%y%j}-{serial[-4:]}",
        }
        self.tables["controls"].append(row | bench | details)
        self._cost(day, kind, 900 if kind == "in_service_check" else 7_500, self.station["metering_owner"])

    def check(self, day: date, first: Row, second: Row, percent: Decimal) -> None:
        volume = Decimal(self.rng.randint(40_000, 160_000)) / 10
        row = {"station": self.station["station"], "date": day, "reference": f"SC{day:%Y%m%d}-{first['line']}"}
        for side, placement, own in (("a", first, volume), ("b", second, round(volume * (1 + percent / 100), 1))):
            row |= {f"line_{side}": placement["line"], f"serial_{side}": placement["serial"], f"volume_{side}": own}
        self.tables["series_checks"].append(row)
        if first["line"] == "1":
            self._cost(day, "series_preparation", 320, self.station["operator"])
            self._cost(day, "series_measurement", 540, "tso")

    def place(self, line: str, day: date) -> Row:
        make, model = self.rng.choice(MAKES)
        serial = f"{make[:2].upper()}-{day:%y}{len(self.tables['meters']) + 1:05}"
        placement = {"station": self.station["station"], "line": line, "serial": serial, "installed_on": day}
        size = self.rng.choice(("G650", "G1000", "G1600", "G2500"))
        placement |= {
            "make": make,
            "model": model,
            "technology": "Turbine",
            "size": size,
            "year_built": (day - timedelta(90)).year,
            "external_id": f"{len(self.tables['meters']) + 1:08}",
        }
        self.tables["meters"].append(placement)
        return placement

    def replace(self, placement: Row, day: date) -> Row:
        placement["removed_on"] = day
        self._cost(day, "replacement", 18_000, self.rng.choice(("tso", "dso")))
        return self.place(placement["line"], day)

    def volumes(self, volume: int) -> None:
        self.station["capacity"] = max(self.station["capacity"], round(volume // _FULL_LOAD_HOURS, -3))
        for year in range(self.today.year - _HISTORY_YEARS, self.today.year):
            own = int(volume * self.rng.uniform(0.9, 1.1))
            self.tables["volumes"].append({"station": self.station["station"], "year": year, "volume": own})

    def _meters(self, lines: int, last_control: date) -> list[Row]:
        """Add the placements and controls. The lines take turns, often enough for every term to be met."""
        days = [last_control]
        while (self.today - days[0]).days < (_HISTORY_YEARS - 2) * _YEAR:
            days.insert(0, days[0] - timedelta((8 if lines > 2 else 13) * _YEAR + self.rng.randint(0, 200)))
        current = [self.place(str(line + 1), days[0]) for line in range(lines)]
        placements = list(current)
        for turn, day in enumerate(days[1:]):
            if self.rng.random() < 0.3:
                current[turn % lines] = self.replace(current[turn % lines], day)
                placements.append(current[turn % lines])
            else:
                self.control(current[turn % lines]["serial"], day, "revision")
        return placements

    def _checks(self, placements: list[Row], day: date, drift: Decimal) -> None:
        for years_back in range(_HISTORY_YEARS):
            there = [
                placement
                for placement in placements
                if placement["installed_on"] <= day < placement.get("removed_on", date.max)
            ]
            there.sort(key=lambda placement: placement["line"])
            for first, second in pairwise(there):
                noise = Decimal(self.rng.randint(-4, 4) if drift else self.rng.randint(-35, 35)) / 100
                self.check(day, first, second, drift * max(0, 6 - years_back) / 6 + noise)
            day -= timedelta(self.rng.randint(352, 364))

    def _cost(self, day: date, kind: str, about: int, paid_by: str) -> None:
        if (self.today - day).days < _COST_YEARS * _YEAR:
            amount = Decimal(self.rng.randint(about * 85, about * 115)) / 100
            row = {"station": self.station["station"], "date": day, "kind": kind, "amount": amount, "paid_by": paid_by}
            self.tables["costs"].append(row | {"reference": f"INV-{day.year}-{len(self.tables['costs']) + 1:04}"})


def _in_doubt(history: StationHistory, days: int) -> list[Row]:
    current = history.generate(2, checked=days + 358, controlled=history.rng.randint(5, 12) * _YEAR, drift="0.85")
    history.check(history.ago(days), current[0], current[1], Decimal("1.37"))
    return current


def _doubt_cleared(history: StationHistory) -> None:
    first, second = _in_doubt(history, 200)
    history.check(history.ago(150), first, history.replace(second, history.ago(160)), Decimal("0.12"))


def _later_control(history: StationHistory, days: int, kind: str, controlled: int = 12 * _YEAR, **details: Any) -> None:
    history.control(history.generate(1, controlled=controlled)[0]["serial"], history.ago(days), kind, **details)


def _undocumented(history: StationHistory) -> None:
    history.station |= {"series": False, "metering_owner": "", "kind": "HS"}
    history.tables["meters"].append({"station": history.station["station"], "line": "1", "serial": ""})


def _closed(history: StationHistory) -> None:
    history.station["closed_on"] = history.generate(1, controlled=9 * _YEAR)[0]["removed_on"] = history.ago(400)


def _metering_sold(history: StationHistory) -> None:
    history.generate(2)
    buyer = "tso" if history.station["metering_owner"] == "dso" else "dso"
    history.tables["changes"].append(
        {"station": history.station["station"], "from": history.ago(500), "metering_owner": buyer}
    )


def _emergency_link(history: StationHistory) -> None:
    history.station["kind"] = "NV"
    history.generate(1, volume=40_000)


def _from_an_old_list(history: StationHistory) -> None:
    """Add a history as a spreadsheet has it: years for dates, and only a deviation for each series check."""
    history.station["series"] = True
    history.volumes(30_000_000)
    year = history.today.year
    placed = RoughDate.whole_year(year - 24), RoughDate.around(date(year - 19, 1, 1), Precision.CIRCA)
    first, _second = (history.place(line, day) for line, day in zip("12", placed, strict=True))
    history.control(first["serial"], RoughDate.whole_year(year - 9), "revision", remark="From the paper file")
    last = RoughDate.around(history.ago(120), Precision.MONTH)
    days = [*(RoughDate.whole_year(last.year - back) for back in (3, 2, 1)), last]
    for day, deviation in zip(days, ("0.12", "0.2", "0.31", "0.38"), strict=True):
        check = {"station": history.station["station"], "date": day, "deviation": Decimal(deviation)}
        history.tables["series_checks"].append(check)


SCENARIOS: list[Callable[[StationHistory], object]] = [
    *[lambda history: history.generate(2)] * 13,
    _from_an_old_list,
    *[lambda history: history.generate(1)] * 3,
    *[lambda history: history.generate(2, checked=history.rng.randint(310, 362))] * 3,
    lambda history: history.generate(3),
    lambda history: history.generate(2, checked=120, controlled=5 * _YEAR, drift="0.93"),
    lambda history: history.generate(1, controlled=14 * _YEAR + history.rng.randint(60, 300)),
    lambda history: history.generate(2, controlled=14 * _YEAR + history.rng.randint(60, 300)),
    lambda history: history.generate(2, checked=history.rng.randint(375, 440)),
    lambda history: history.generate(1, volume=None),
    lambda history: history.generate(1, volume=2_400_000),
    lambda history: history.generate(1, volume=4_300_000, controlled=17 * _YEAR),
    lambda history: _in_doubt(history, history.rng.randint(10, 70)),
    lambda history: _later_control(history, 2 * _YEAR, "in_service_check", technique="Spin test"),
    lambda history: _later_control(
        history, 300, "in_service_check", 15 * _YEAR + history.rng.randint(30, 200), technique="Tracer gas"
    ),
    lambda history: _later_control(
        history, 4 * _YEAR + 150, "recalibration", bench="Demo Meter Works", accredited=None
    ),
    _doubt_cleared,
    _undocumented,
    _closed,
    _metering_sold,
    _emergency_link,
]
