"""The forecast, run on the database for the viewer's stations, as rows."""

from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from common.memory import without_cycle_collection
from compliance.assessments.affected import EVERYTHING, affected_by
from compliance.assessments.fleet import Fleet
from compliance.planning.forecast.costs import Totals, per_year_and_dso, priced
from compliance.planning.forecast.work import Forecast, forecast
from compliance.planning.queries import UNIT_COST_ROWS
from compliance.rules import Facts
from core.database import snapshot
from core.scope import current_viewer, unscoped
from core.ui.rows import Row, RowSource, same
from stations.models import Station
from stations.queries import AT_STATION

FIGURES = ("revisions", "series_checks", "borne_by_tso", "borne_by_dso", "unallocated", "total")
# These rows are calculated, not queried. The sources only tell a list or an API route which names it can sort by.
YEAR_ROWS = RowSource(Station, same("year", "dso", *FIGURES))
WORK_ROWS = RowSource(Station, same("date", "due", "kind", "serial", *AT_STATION, *FIGURES))

_STATIONS = RowSource(Station, same("id", "code", "name", "search_text"))


@dataclass(frozen=True)
class FleetForecast:
    """A forecast with the rows of its `stations` and `dsos`, both by code. A DSO's row has its unit costs."""

    forecast: Forecast
    stations: dict[str, Row]
    dsos: dict[str, Row]

    @cached_property
    def totals(self) -> dict[tuple[int, str], Totals]:
        return per_year_and_dso(self.forecast.work, self.dsos)

    def per_year(self) -> dict[int, Totals]:
        years = dict.fromkeys(self.forecast.years, Totals())
        for (year, _dso), totals in self.totals.items():
            years[year] += totals
        return years

    def per_dso(self) -> dict[str, Totals]:
        dsos = dict.fromkeys(self.dsos, Totals())
        for (_year, dso), totals in self.totals.items():
            dsos[dso] += totals
        return dsos

    def year_rows(self) -> list[Row]:
        return [{"year": year, "dso": dso} | figures(totals) for (year, dso), totals in self.totals.items()]

    def work_rows(self) -> list[Row]:
        @cache
        def cost(dso: str, kind: str, operator: str, metering_owner: str) -> Row:
            totals = priced(kind, operator, metering_owner, self.dsos[dso])
            return {"dso": dso, "dso_name": self.dsos[dso]["name"], "kind": str(kind)} | figures(totals)

        with without_cycle_collection():
            return [
                {
                    "date": each.day,
                    "year": each.day.year,
                    "due": each.due,
                    "station": each.station,
                    "name": self.stations[each.station]["name"],
                    "station__search_text": self.stations[each.station]["search_text"],
                    "serial": each.serial,
                    **cost(each.dso, each.kind, each.operator, each.metering_owner),
                }
                for each in self.forecast.work
            ]


def figures(totals: Totals) -> Row:
    return {name: getattr(totals, name) for name in FIGURES}


def viewers_fleet(day: date, dso: str) -> tuple[Facts, dict[str, Row], dict[str, Row]]:
    """Return the facts behind the viewer's stations, those stations, and the DSOs to count: all, or only `dso`.

    The facts may hold other DSOs' stations too, where the same meters stood.
    """
    with snapshot():
        stations = {row["code"]: row for row in _STATIONS.rows()}
        dsos = {row["dso"]: row for row in UNIT_COST_ROWS.rows() if dso in ("", row["dso"])}
        is_tso = current_viewer().is_tso
        with unscoped():
            fleet = Fleet(EVERYTHING if is_tso else affected_by({row["id"] for row in stations.values()}, set()), day)
    return fleet.facts, stations, dsos


def fleet_forecast(day: date, dso: str = "") -> FleetForecast:
    """Forecast the work at the stations that the viewer has today.

    Work counts only while its station belongs to a DSO that the viewer sees, or to `dso` if that is given.
    """
    with without_cycle_collection():
        facts, stations, dsos = viewers_fleet(day, dso)
        whole = forecast(facts, day)
    work = [each for each in whole.work if each.station in stations and each.dso in dsos]
    left_out = {each for each in whole.left_out if each.station in stations and each.dso in dsos}
    return FleetForecast(Forecast(whole.years, work, left_out), stations, dsos)
