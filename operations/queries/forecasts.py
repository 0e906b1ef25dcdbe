"""Offtake forecasts as rows, and each year's round with the stations that still lack one."""

from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import Case, F, FilteredRelation, Q, Value, When

from common.dates import today
from common.faults import BadValue, Refused
from common.messages import say
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from formats.tables.style import Style
from operations import columns
from operations.models import OfftakeForecast
from operations.queries.stations import STATION_LOOKUPS, in_use_on
from operations.rules import forecast_period
from stations.api import BY_STATION
from stations.models import Station
from stations.queries import AT_STATION

MISSING = "missing"
STATUSES = {MISSING: say("Missing"), "above_capacity": say("Above capacity"), "given": say("Given")}
ROUND_FILTERS = (Filter("status", say("Status"), choices=STATUSES), BY_DSO, BY_STATION)
_FORECAST_FIELDS = ("peak", "volume", "outlook", "given_on")


def _mark_late(rows: list[Row]) -> None:
    for row in rows:
        row["late"] = (row["given_on"] or today()) > forecast_period(row["year"])[1]


def _status(peak: str, capacity: str) -> Case:
    return Case(
        When(**{peak: None}, then=Value(MISSING)),
        When(**{f"{peak}__gt": F(capacity)}, then=Value("above_capacity")),
        default=Value("given"),
    )


FORECAST_ROWS = RowSource(
    OfftakeForecast,
    STATION_LOOKUPS | same("year", "status", *_FORECAST_FIELDS) | {"capacity": "station__capacity"},
    order=("-year", "station__code", "id"),
    finish=_mark_late,
    annotations=lambda: {"status": _status("peak", "station__capacity")},
    reusable=True,
)


@lru_cache(maxsize=8)
def round_of(year: int) -> RowSource:
    """Return a source of the stations in use when that year's forecasts are due, with any forecast of their DSO."""

    def annotations() -> dict[str, Any]:
        own = Q(offtake_forecasts__year=year, offtake_forecasts__dso=F("current_dso"))
        return {
            "given": FilteredRelation("offtake_forecasts", condition=own),
            "status": _status("given__peak", "capacity"),
            "year": Value(year),
        }

    return RowSource(
        Station,
        {name: path.removeprefix("station__") for name, path in AT_STATION.items()}
        | same("capacity", "status", "year")
        | {name: f"given__{name}" for name in _FORECAST_FIELDS},
        order=("code",),
        finish=_mark_late,
        where=lambda: in_use_on(max(forecast_period(year)[1], min(today(), date(year, 12, 31)))),
        annotations=annotations,
        reusable=True,
    )


def year_in(query: Mapping[str, Any]) -> int:
    try:
        return columns.YEAR.kind.read(query.get("year", ""), Style(today(), typed=True)) or today().year
    except BadValue as error:
        raise Refused.because(error.message, "year") from None
