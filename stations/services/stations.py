"""Writes to stations, their changes over time and their annual volumes."""

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from django.db.models import QuerySet

from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from common.text import fold
from core.parties.services import find_dso
from core.scope import unscoped
from core.writing import Batch
from stations.amendments import SIGNED_FACTS, STATION, Amendment
from stations.columns import CHANGED, TIMED
from stations.columns.custom_fields import is_custom
from stations.models import Change, Gos, Station, Volume
from stations.services.custom_values import save_custom_values
from stations.services.external_ids import require_free_external_id
from stations.services.gos import ean_to_propose, gos_named, is_shared, name_meant, names_a_gos
from stations.services.lookups import in_any_case, picked, station_for, values_after
from stations.services.questions import ask_if_closed, ask_if_far_ahead, last_placed
from stations.services.signing import SUBJECT_OF, as_signed, needs_the_tso, propose, signed_values, station_value
from stations.validation import check_change, check_pressures

F = TypeVar("F", Change, Volume)


def save_station(batch: Batch, station: Station | None, values: dict[str, Any]) -> Station:
    """Add or change a station. A DSO's change to a signed fact becomes a proposal.

    `dso`, `series`, `operator`, `metering_owner` and `gos` are the values before any change over time.
    """
    batch.require_writer()
    apart = ("station", "dso", "gos", "gos_ean")
    fields = {name: value for name, value in values.items() if name not in apart and not is_custom(name)}
    if "station" in values:
        fields = {"code": values["station"]} | fields
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"])
    if names_a_gos(values):
        is_proposed = station is not None and needs_the_tso(batch, station)
        fields["gos"] = gos_named(batch, station.gos if station else None, values, is_proposed=is_proposed)
        if station and not batch.is_new(station) and fields["gos"] != station.gos:
            _ask_about_past_gos(batch, station, fields["gos"])

    if fields.get("closed_on") and "closed_on" in batch.differing(station, fields):
        ask_if_far_ahead(batch, fields["closed_on"], "closed_on")
        if station and not batch.is_new(station):
            ask_if_closed(batch, station.code, fields["closed_on"], last_placed(station), "closed_on")

    held = _hold_back(batch, station, fields)
    differing = batch.differing(station, fields)
    if station is None:
        fields["current_dso"] = fields["dso"]
    elif "dso" in differing:
        _require_admin(batch)
    if "code" in differing and not batch.viewer.is_tso:
        _check_code_is_free(batch, fields["code"], station)
    if "external_id" in differing:
        require_free_external_id(batch, Station, fields["external_id"], station)
    check_pressures(*values_after(station, fields, "pressure_max", "pressure_min"))
    fields["search_text"] = _search_text(station, fields)
    station = batch.save(Station, station, fields)
    save_custom_values(batch, station, values)
    for amendment in held:
        propose(batch, station, amendment)
    return station


def _search_text(station: Station | None, fields: dict[str, Any]) -> str:
    # Empty ones among the last three add no space, so that saving a station that has none of them changes nothing.
    others = filter(None, values_after(station, fields, "address", "region", "external_id"))
    return " ".join(
        fold(each or "") for each in (*values_after(station, fields, "code", "name", "ean", "node"), *others)
    )


def _ask_about_past_gos(batch: Batch, station: Station, gos: Gos | None) -> None:
    """Ask the writer to confirm a new GOS that also changes the past.

    A station's first GOS needs no confirmation if it comes from a file or is new, as that is how a register is filled.
    """
    if station.gos or (gos and gos.pk and not batch.file):
        message = say(
            "This corrects the GOS of station {code} for the past too, and so changes the infeed of past months. If "
            "it differs from a certain day on, record a change instead.",
            code=station.code,
        )
        batch.question(message, "gos")


def save_station_as_today(batch: Batch, station: Station | None, values: dict[str, Any]) -> Station:
    """Save values that describe a station today. Each corrects the record that gives today's value.

    `annual_volume`, if given, is last year's.
    """
    values = dict(values)
    volume = values.pop("annual_volume", None)
    if station is not None:
        in_force = station.changes.filter(since__lte=today()).order_by("-since")
        if values.keys() & {*TIMED, "gos", "gos_ean"}:
            batch.check(partial(_require_the_same, in_force, {each.pk: each.version for each in in_force}))
        for change in in_force:
            given = {
                name: values.pop(name) for name in TIMED if name in values and getattr(change, name) not in (None, "")
            }
            if emptied := next((name for name, value in given.items() if value in (None, "")), None):
                # In a change, empty means “as before”, which would silently bring back an older value.
                raise Refused.because(say("A value is required here."), emptied)
            if (change.gos_id or change.leaves_gos) and names_a_gos(values):
                given |= _corrected_gos(batch, change, {x: values.pop(x) for x in ("gos", "gos_ean") if x in values})
            if given:
                save_change(batch, change, given)
    station = save_station(batch, station, values)
    if volume is not None:
        year = today().year - 1
        stored = None if batch.is_new(station) else station.volumes.filter(year=year).first()
        save_volume(batch, stored, {"station": station.code, "year": year, "volume": volume})
    return station


def _corrected_gos(batch: Batch, change: Change, values: dict[str, Any]) -> dict[str, Any]:
    name = name_meant(change.gos, values)
    if name.casefold() != (change.gos.key if change.gos else ""):
        message = say(
            "This corrects the station’s GOS from {date} on, and so changes the infeed since then. If it differs "
            "from a later day on, record a change instead.",
            date=change.since,
        )
        batch.question(message, "gos")
    return values | {"leaves_gos": not name}


def _require_the_same(changes: QuerySet[Change], versions: dict[int, int]) -> None:
    if dict(changes.values_list("pk", "version")) != versions:
        raise Stale


def save_change(batch: Batch, change: Change | None, values: dict[str, Any]) -> Change | None:
    """Add or change a change over time. Return None for a new one that waits for the TSO."""
    station = station_for(batch, change, values)
    fields = {"station": station} | picked(values, "series", "operator", "metering_owner")
    if "from" in values:
        fields["since"] = values["from"]
    if "dso" in values:
        fields["dso"] = find_dso(batch, values["dso"]) if values["dso"] else None
    if "leaves_gos" in values:
        fields["leaves_gos"] = values["leaves_gos"] or None
    is_proposed = needs_the_tso(batch, station)
    if names_a_gos(values):
        fields["gos"] = gos = gos_named(batch, change.gos if change else None, values, is_proposed=is_proposed)
        is_proposed = is_proposed or bool(gos and is_shared(batch, gos))
    differing = batch.differing(change, fields)
    if "dso" in differing or ("since" in differing and change is not None and change.dso_id is not None):
        _require_admin(batch)
    if "since" in differing:
        ask_if_far_ahead(batch, values["from"], "from")
    check_change(*values_after(change, fields, *CHANGED))
    return _save_dated_fact(batch, Change, change, fields, "since", is_proposed)


def save_volume(batch: Batch, volume: Volume | None, values: dict[str, Any]) -> Volume | None:
    """Add or change an annual volume. Return None for a new one that waits for the TSO."""
    fields = {"station": station_for(batch, volume, values)} | picked(values, "year", "volume")
    return _save_dated_fact(batch, Volume, volume, fields, "year", needs_the_tso(batch, fields["station"]))


def delete_dated_fact(batch: Batch, fact: Change | Volume) -> None:
    station = station_for(batch, fact, {})
    if isinstance(fact, Change) and fact.dso_id is not None:
        _require_admin(batch)
    if needs_the_tso(batch, station):
        propose(batch, station, Amendment.between(SUBJECT_OF[type(fact)], signed_values(fact), None))
    else:
        batch.delete(fact)


def _save_dated_fact(
    batch: Batch, model: type[F], fact: F | None, fields: dict[str, Any], key: str, is_proposed: bool
) -> F | None:
    if not is_proposed:
        return batch.save(model, fact, fields)
    station, differing = fields["station"], batch.differing(fact, fields)
    # The unique constraint does not cover proposals, so check here. A file has matched its rows by this key already.
    if key in differing and not batch.file:
        batch.check(partial(_require_none, model, station=station, **{key: fields[key]}))
    if differing:
        before, wanted = signed_values(fact) if fact else None, signed_values(fact or model(), **fields)
        amendment = Amendment.between(SUBJECT_OF[model], before, wanted)
        propose(batch, station, replace(amendment, new=(amendment.new or {}) | ean_to_propose(fields.get("gos"))))
    return fact


def _require_none(model: type[Change | Volume], **lookup: Any) -> None:
    if model.objects.filter(**lookup).exists():
        raise Refused.because(model.duplicate[1], model.duplicate[0])


def _hold_back(batch: Batch, station: Station | None, fields: dict[str, Any]) -> list[Amendment]:
    """Remove from `fields` what a DSO cannot change alone, and return that as amendments."""
    wanted = {}
    if station is not None and needs_the_tso(batch, station):
        differing = batch.differing(station, fields)
        wanted = {name: fields.pop(name) for name in SIGNED_FACTS if name in differing}
    elif fields.get("gos") and is_shared(batch, fields["gos"]):
        wanted["gos"] = fields.pop("gos")
    return [
        Amendment(
            STATION,
            name,
            {name: station_value(station, name) if station else ""},
            {name: as_signed(name, value)} | (ean_to_propose(value) if name == "gos" else {}),
        )
        for name, value in wanted.items()
    ]


def _require_admin(batch: Batch) -> None:
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin moves a station to another DSO."), "dso")


def _check_code_is_free(batch: Batch, code: str, station: Station | None) -> None:
    """Refuse a code that another station has. The constraint would too, but a preview does not reach it.

    For a file, only other DSOs' stations count: it was checked against the DSO's own, and may rename one of them.
    """
    with unscoped():
        others = Station.objects.filter(in_any_case("code", code)).exclude(pk=station.pk if station else 0)
        if (others.exclude(current_dso=batch.viewer.dso_id) if batch.file else others).exists():
            raise Refused.because(Station.duplicate[1], "station")
