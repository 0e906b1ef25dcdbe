"""Finding the rows that a form, payload or file names. Another party's row is refused like an unknown one."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Value
from django.db.models.functions import Lower
from django.db.models.lookups import Exact

from common.faults import Forbidden, Refused, Stale
from common.messages import say
from core.database import chunks
from core.models import Tracked
from core.scope import current_viewer
from core.writing import Batch
from stations.models import Line, Meter, Station


def in_any_case(field: str, text: str) -> Exact:
    """Match a field without regard to case, using its unique index. `iexact` would read the whole table."""
    return Exact(Lower(field), Lower(Value(text)))


def known_station(batch: Batch, code: str) -> Station | None:
    return batch.find(Station, code.casefold(), lambda: Station.objects.filter(in_any_case("code", code)).first())


def known_meter(batch: Batch, serial: str) -> Meter | None:
    return batch.find(Meter, serial.casefold(), lambda: Meter.objects.filter(in_any_case("serial", serial)).first())


def known_line(batch: Batch, station: Station, name: str) -> Line | None:
    def query() -> Line | None:
        return None if batch.is_new(station) else station.lines.filter(name__iexact=name).first()

    return batch.find(Line, (station.key, name.casefold()), query)


def station_for(batch: Batch, row: Any, values: Mapping[str, Any]) -> Station:
    """Return the station of a new or existing row. Refuse a reader, an unknown station and a move to another one."""
    batch.require_writer()
    code = values["station"] if row is None else values.get("station", row.station.code)
    if row is not None and code.casefold() != row.station.key:
        raise Refused.because(say("A record cannot move to another station."), "station")
    if (station := known_station(batch, code)) is None:
        raise Refused.because(say("Station {code} is not known.", code=code), "station")
    batch.must_remain(station)
    return station


def line_named(batch: Batch, station: Station, name: str, column: str = "line") -> Line:
    if (line := known_line(batch, station, name)) is None:
        raise Refused.because(say("Station {code} has no line {line}.", code=station.code, line=name), column)
    batch.must_remain(line)
    return line


def meter_named(batch: Batch, serial: str, column: str = "serial") -> Meter:
    if (meter := known_meter(batch, serial)) is None:
        raise Refused.because(say("Meter {serial} is not known.", serial=serial), column)
    batch.must_remain(meter)
    return meter


def require_keeper(batch: Batch, meter: Meter) -> None:
    """Refuse a writer who is neither the TSO nor the DSO that has the meter now."""
    batch.require_writer()
    if not batch.viewer.acts_for(meter.keeper_id):
        message = say("Meter {serial} has left your stations. Ask the TSO to record this.", serial=meter.serial)
        raise Forbidden.because(message, "serial")
    if not batch.viewer.is_tso and not batch.is_new(meter):
        batch.check_all(_still_kept, meter.pk)


def _still_kept(meters: set[int]) -> None:
    """Refuse as stale if a meter has another keeper by now. Its version does not show that."""
    for ids in chunks(meters):
        if Meter.objects.filter(pk__in=ids, keeper=current_viewer().dso_id).count() != len(ids):
            raise Stale


def values_after(row: Tracked | None, fields: Mapping[str, Any], *names: str) -> list[Any]:
    """Return the values that the named fields will have once `fields` are saved."""
    return [fields[name] if name in fields else getattr(row, name, None) for name in names]


def picked(values: Mapping[str, Any], *names: str) -> dict[str, Any]:
    """Return those of the named values that are present."""
    return {name: values[name] for name in names if name in values}
