"""Linking, unlinking and setting aside points by hand. No value moves, so each of these can be undone."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from common.faults import Forbidden, Refused, Stale
from common.messages import say
from core.database import chunks
from core.parties.models import Party
from core.writing import Batch
from metering.models import AccessPoint, Point
from metering.models.points import Commodity, Link
from metering.queries.conflicts import describe_conflict
from metering.services.access_points import dso_for, goses_of
from stations.models import Line, Station
from stations.services.lookups import line_named, station_for

_NO_LINK = {"station": None, "line": None, "access_point": None, "node": "", "by_hand": True, "set_aside": False}


def link_to_station(batch: Batch, point: Point, values: dict[str, Any]) -> Point:
    """Link a point to a `line`. Without one it is the total of a `node`, and without either that of the station."""
    _require_sender(batch, point)
    station = station_for(batch, None, values)
    if point.commodity != Commodity.GAS:
        raise Refused.because(say("These values are of electricity. Link them to an access point."), "station")
    if station.pk != point.station_id:
        _require_senders_own(point, station.current_dso_id, "station")
    line = line_named(batch, station, values["line"]) if values.get("line") else None
    batch.check(partial(_require_unmoved, station, line))
    node = values.get("node", point.node_name)
    _confirm_conflict(
        batch, point, Link(station.pk, line.pk if line else None, node=node), "line" if line else "station"
    )
    return batch.save(Point, point, _NO_LINK | {"station": station, "line": line, "node": node})


def link_to_access_point(batch: Batch, point: Point, values: dict[str, Any]) -> Point:
    """Link a point to the DSO's access point with this `ean`, which is added if it is not on record."""
    _require_sender(batch, point)
    dso = dso_for(batch, values.get("dso"), point.sender_id or point.named_dso_id)
    _link_to_access_points(batch, dso, [(point, values["ean"], values.get("name") or "")])
    return point


def add_as_access_points(batch: Batch, points: Sequence[Point], dso_name: str | None) -> None:
    """Link each waiting point to an access point with its own EAN."""
    batch.require_writer()
    for point in points:
        _require_sender(batch, point)
        if not point.is_waiting:
            raise Stale.because(say("{point} is linked already.", point=str(point)))
        if not point.ean or point.station_name or point.node_name or point.line_name:
            raise Refused.because(
                say("{point} is not an access point: its file names a station or line.", point=str(point))
            )
    dsos = {point.sender_id or point.named_dso_id for point in points}
    dso = dso_for(batch, dso_name, dsos.pop() if len(dsos) == 1 else None)
    _link_to_access_points(batch, dso, [(point, point.ean, "") for point in points])


def _link_to_access_points(batch: Batch, dso: Party, wanted: list[tuple[Point, str, str]]) -> None:
    known = {
        (each.ean, each.commodity): each
        for eans in chunks(ean for _point, ean, _name in wanted)
        for each in AccessPoint.objects.filter(dso=dso, ean__in=eans)
    }
    goses = {gos.ean: gos for gos in goses_of(dso) if gos.ean}
    for point, ean, name in wanted:
        _require_senders_own(point, dso.pk, "dso")
        if (key := (ean, point.commodity)) not in known:
            fields = {"ean": ean, "name": name, "dso": dso, "commodity": point.commodity}
            known[key] = batch.save(AccessPoint, None, fields | {"gos": goses.get(point.gos_ean)})
        batch.rely_on(known[key])
        if not batch.is_new(known[key]):
            _confirm_conflict(batch, point, Link(access_point=known[key].pk), "ean")
        batch.save(Point, point, _NO_LINK | {"access_point": known[key]})


def unlink(batch: Batch, point: Point) -> Point:
    """Put a point back on the waiting list. If it was linked, it no longer links automatically."""
    _require_sender(batch, point)
    return batch.save(Point, point, {"set_aside": False} if point.is_waiting else _NO_LINK)


def set_aside(batch: Batch, point: Point) -> Point:
    """Set a point aside. Its values are kept, those of later files too, and count nowhere."""
    _require_sender(batch, point)
    return batch.save(Point, point, ({} if point.is_waiting else _NO_LINK) | {"set_aside": True})


def _confirm_conflict(batch: Batch, point: Point, link: Link, column: str) -> None:
    if point.link and point.link.target == link.target:
        return
    if asked := describe_conflict(point, link):
        batch.question(asked, column)

    def require_the_same() -> None:
        if describe_conflict(point, link) != asked:
            raise Stale

    batch.check(require_the_same)


def _require_sender(batch: Batch, point: Point) -> None:
    batch.require_writer()
    is_own = batch.viewer.acts_for(point.sender_id)
    if not is_own or (point.station and not batch.viewer.acts_for(point.station.current_dso_id)):
        raise Forbidden.because(say("This would change another party’s data."))
    if point.station:
        batch.check(partial(_require_unmoved, point.station))


def _require_unmoved(station: Station, line: Line | None = None) -> None:
    """Refuse as stale if the station has changed DSO or the line has gone.

    The register's lock is not needed, because `auto_linking` takes the metering lock for such changes.
    """
    is_there = Station._base_manager.filter(pk=station.pk, current_dso=station.current_dso_id).exists()
    if not is_there or (line and not Line._base_manager.filter(pk=line.pk).exists()):
        raise Stale


def _require_senders_own(point: Point, dso_id: int, column: str) -> None:
    if point.sender_id not in (None, dso_id):
        raise Refused.because(say("Values from a DSO’s file go only to its own stations and access points."), column)
