"""The checks that this app's services share: the writer's side, the station, an end time and repeated submits."""

import hashlib
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from common.dates import require_in_order, require_past, today
from common.faults import Forbidden, Refused, Stale
from common.messages import Message, say
from common.types import Values
from core.database import chunks
from core.models import Tracked
from core.parties.sides import side_of
from core.ui.rows import this_minute
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import station_for

_RELIED_ON = ("current_dso_id", "closed_on", "regulation_owner", "current_metering_owner")


def require_side(batch: Batch, side: str, refusal: Message) -> None:
    batch.require_writer()
    if side_of(batch.viewer) != side:
        raise Forbidden.because(refusal)


def fingerprint(*values: Any) -> str:
    """Return a digest of these values, by which a second submit of the same form is recognised."""
    plain = [each.pk if isinstance(each, Tracked) else str(each) for each in values]
    return hashlib.sha256(repr(plain).encode()).hexdigest()


def end_time(start: datetime, given: datetime | None, column: str) -> datetime:
    """Return the time at which something ended: the one given, if it is valid, or else now."""
    require_past(given, column)
    require_in_order(start, given, column)
    return given or max(start, this_minute())


def unchanged_station(batch: Batch, row: Any, values: Values) -> Station:
    """Return the row's station, and refuse the commit if it moves, closes or changes owner meanwhile."""
    station = station_for(batch, row, values)
    rely_on_stations(batch, [station])
    return station


def open_station(batch: Batch, row: Any, values: Values) -> Station:
    """Return the row's station as `unchanged_station` does, and refuse a new row at a closed station."""
    station = unchanged_station(batch, row, values)
    if row is None:
        require_open(station)
    return station


def require_open(station: Station) -> None:
    if station.closed_on and station.closed_on <= today():
        raise Refused.because(say("Station {code} is closed.", code=station.code), "station")


def rely_on_stations(batch: Batch, stations: Iterable[Station]) -> None:
    """Refuse the commit if one of these stations has moved, closed or changed owner.

    Unlike `Batch.rely_on`, this does not wait for the register's lock, so it can miss a change that is being written.
    That is harmless: the result is the same as if this write had come just before the change.
    """
    read = {station.pk: (station.pk, *(getattr(station, name) for name in _RELIED_ON)) for station in stations}

    def check() -> None:
        for ids in chunks(read):
            if set(Station.objects.filter(pk__in=ids).values_list("pk", *_RELIED_ON)) != {read[pk] for pk in ids}:
                raise Stale

    batch.check(check)


def station_and_dso(station: Station) -> dict[str, Any]:
    """Return the fields that tie a new row to this station and to the DSO that has it today."""
    return {"station": station, "dso": station.current_dso}
