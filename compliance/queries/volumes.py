"""Reads the entered and the measured annual volumes, and tells which of them decides a station's scope."""

from collections import defaultdict
from datetime import date

from common.dates import today
from compliance.register.facts import measured_from
from compliance.rules import Measured, Status, reasons
from compliance.rules.scope import scope_basis
from core.database import chunks
from core.ui.rows import Row, RowSource, same
from metering.models import MeasuredYear
from stations.models import Station
from stations.queries import VOLUME_ROWS

MEASURED_ROWS = RowSource(
    MeasuredYear, {"station": "station__code"} | same("year", "volume", "hours", "complete", "last_day", "passed_on")
)
_STATIONS = RowSource(
    Station, same("id", "closed_on") | {"station": "code", "dso": "current_dso__code"}, order=("code",)
)


def scopes_on(day: date, station: str = "") -> list[Row]:
    rows = _STATIONS.rows(code=station) if station else _STATIONS.rows()
    _add_scopes(rows, day)
    return rows


def in_scope_by_a_finished_year(stations: set[int], day: date) -> set[int]:
    """Return those of the stations that a finished year puts in scope. The running year cannot change that."""
    rows = [row for ids in chunks(stations) for row in _STATIONS.rows(pk__in=ids)]
    _add_scopes(rows, day)
    return {row["id"] for row in rows if row["in_scope"] and row["year"] and row["year"] < day.year}


def _add_scopes(rows: list[Row], day: date) -> None:
    entered, measured = defaultdict[str, dict[int, int]](dict), defaultdict[str, dict[int, Measured]](dict)
    for ids in chunks(row["id"] for row in rows):
        for each in VOLUME_ROWS.rows(station__in=ids):
            entered[each["station"]][each["year"]] = each["volume"]
        for each in MEASURED_ROWS.rows(station__in=ids):
            measured[each["station"]][each["year"]] = measured_from(each)
    for row in rows:
        row |= _scope(row["closed_on"], entered[row["station"]], measured[row["station"]], day)


def _scope(closed_on: date | None, entered: dict[int, int], measured: dict[int, Measured], day: date) -> Row:
    closed = closed_on is not None and closed_on <= day
    deciding = None if closed else scope_basis(entered, measured, day)
    status = Status.CLOSED if closed else Status.EXEMPT if deciding and deciding.exempts else Status.OK
    data = measured.get(deciding.year) if deciding else None
    return {
        "in_scope": status == Status.OK,
        "year": deciding and deciding.year,
        "origin": deciding and deciding.origin.value,
        "entered_volume": entered.get(deciding.year) if deciding else None,
        "measured_volume": data.volume if data and data.last_day <= day else None,
        "complete": data and data.complete and data.last_day <= day,
        "passed_on": data and data.passed_on,
        "reason": reasons.scope(status, closed_on, entered, day, measured),
    }


SCOPE_ROWS = _STATIONS.but(finish=lambda rows: _add_scopes(rows, today()))


def volumes_by_year(entered: list[Row], measured: list[Row], day: date) -> list[Row]:
    """Return one station's entered and measured volumes, the latest year first.

    On the year that decides, `used` holds the origin of the deciding volume.
    """
    typed, data = {row["year"]: row for row in entered}, {row["year"]: measured_from(row) for row in measured}
    deciding = scope_basis({year: row["volume"] for year, row in typed.items()}, data, day)
    corrected = {row["year"] for row in measured if row.get("corrected")}
    return [
        typed.get(year, {"id": None, "year": year, "volume": None})
        | {"corrected": year in corrected}
        | {"measured": data.get(year), "used": deciding.origin if deciding and deciding.year == year else None}
        for year in sorted({*typed, *data}, reverse=True)
    ]
