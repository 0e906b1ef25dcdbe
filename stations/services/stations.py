from typing import Any

from common.dates import today
from common.faults import Forbidden, Refused
from common.messages import say
from common.text import fold
from parties.scope import unscoped
from parties.services import find_dso
from parties.writing import Batch
from stations.columns import TIMED, check_change, check_pressures
from stations.models import Change, Gos, Station, Volume
from stations.services.lookups import after, picked, station_for

# Both parties sign annex 1, so a DSO cannot change these alone once a station is registered.
SIGNED_FACTS = ("series", "operator", "metering_owner", "regulation_owner", "odorisation_owner", "closed_on")


def save_station(batch: Batch, station: Station | None, values: dict[str, Any]) -> Station:
    """`dso`, `series`, `operator` and `metering_owner` are those before any change over time."""
    batch.require_writer()
    fields = {name: value for name, value in values.items() if name not in ("station", "dso", "gos", "gos_ean")}
    if "station" in values:
        fields = {"code": values["station"]} | fields
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"])
    if "gos" in values or values.get("gos_ean"):
        fields["gos"] = _save_gos(batch, station, values)

    differing = batch.differing(station, fields)
    if station is None:
        fields["current_dso"] = fields["dso"]
    else:
        _check_rights(batch, station, differing)
    if "code" in differing and not batch.viewer.is_tso:
        _check_code_is_free(fields["code"], station)
    check_pressures(*after(station, fields, "pressure_max", "pressure_min"))
    fields["search_text"] = " ".join(fold(each or "") for each in after(station, fields, "code", "name", "ean", "node"))
    return batch.save(Station, station, fields)


def save_station_as_today(batch: Batch, station: Station | None, values: dict[str, Any]) -> Station:
    """For values that describe today: each corrects whichever record gives today's value.

    `annual_volume`, if given, is last year's.
    """
    values = dict(values)
    volume = values.pop("annual_volume", None)
    if station is not None:
        for change in station.changes.filter(since__lte=today()).order_by("-since"):
            given = {
                name: values.pop(name) for name in TIMED if name in values and getattr(change, name) not in (None, "")
            }
            if emptied := next((name for name, value in given.items() if value in (None, "")), None):
                # In a change, empty means “as before”, which would silently bring back an older value.
                raise Refused.because(say("A value is required here."), emptied)
            if given:
                save_change(batch, change, given)
    station = save_station(batch, station, values)
    if volume is not None:
        year = today().year - 1
        stored = None if batch.is_new(station) else station.volumes.filter(year=year).first()
        save_volume(batch, stored, {"station": station.code, "year": year, "volume": volume})
    return station


def save_change(batch: Batch, change: Change | None, values: dict[str, Any]) -> Change:
    station = station_for(batch, change, values)
    fields = {"station": station} | picked(values, "series", "operator", "metering_owner")
    if "from" in values:
        fields["since"] = values["from"]
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"]) if values["dso"] else None
    if differing := batch.differing(change, fields):
        moves = "dso" in differing or ("since" in differing and change is not None and change.dso_id is not None)
        _check_rights(batch, station, {"dso"} if moves else differing, signed=True)
    check_change(*after(change, fields, *TIMED))
    return batch.save(Change, change, fields)


def save_volume(batch: Batch, volume: Volume | None, values: dict[str, Any]) -> Volume:
    station = station_for(batch, volume, values)
    fields = {"station": station} | picked(values, "year", "volume")
    if not batch.viewer.is_tso and batch.differing(volume, fields):
        _check_rights(batch, station, {"volume"}, signed=True)
    return batch.save(Volume, volume, fields)


def delete_dated_fact(batch: Batch, fact: Change | Volume) -> None:
    moves = isinstance(fact, Change) and fact.dso_id is not None
    _check_rights(batch, station_for(batch, fact, {}), {"dso"} if moves else {""}, signed=True)
    batch.delete(fact)


def _check_rights(batch: Batch, station: Station, differing: set[str], signed: bool = False) -> None:
    if "dso" in differing and not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin moves a station to another DSO."), "dso")
    if batch.viewer.is_tso or batch.is_new(station):
        return
    column = next((name for name in (*SIGNED_FACTS, "volume") if name in differing), "")
    if column or signed:
        message = say("Both parties sign for this fact of station {code}. Ask the TSO to change it.", code=station.code)
        raise Forbidden.because(message, column)


def _check_code_is_free(code: str, station: Station | None) -> None:
    """The constraint would refuse it too, but only after a preview had shown no fault."""
    with unscoped():
        if Station.objects.filter(code__iexact=code).exclude(pk=station.pk if station else 0).exists():
            raise Refused.because(Station.duplicate[1], "station")


def _save_gos(batch: Batch, station: Station | None, values: dict[str, Any]) -> Gos | None:
    ean = values.get("gos_ean", "")
    name = values.get("gos", station.gos.name if station and station.gos else "") or ean
    if not name:
        return None
    with unscoped():  # a GOS is shared, so a DSO can be the second to name it
        gos = batch.find(Gos, name.casefold(), lambda: Gos.objects.filter(name__iexact=name).first())
    if gos is None:
        return batch.save(Gos, None, {"name": name, "ean": ean})
    if ean and gos.ean not in ("", ean) and not batch.viewer.is_tso:
        raise Forbidden.because(say("This GOS has another EAN. Ask the TSO to change it."), "gos_ean")
    return batch.save(Gos, gos, {"ean": ean} if ean else {})
