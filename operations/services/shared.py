from collections.abc import Mapping
from datetime import datetime
from typing import Any

from common.dates import require_in_order, require_past, today
from common.faults import Refused
from common.messages import say
from parties.writing import Batch
from stations.models import Station
from stations.services.lookups import station_for
from ui.rows import this_minute

Values = Mapping[str, Any]


def ending(start: datetime, given: datetime | None, column: str) -> datetime:
    """The time at which something ended: now, unless one is given."""
    require_past(given, column)
    require_in_order(start, given, column)
    return given or max(start, this_minute())


def open_station(batch: Batch, row: Any, values: Values) -> Station:
    station = station_for(batch, row, values)
    if row is None and station.closed_on and station.closed_on <= today():
        raise Refused.because(say("Station {code} is closed.", code=station.code), "station")
    return station


def at(station: Station) -> dict[str, Any]:
    """The fields that place a new row: at this station, with the DSO that has it today."""
    return {"station": station, "dso": station.current_dso}
