"""Rewrites the stored assessment: in the transaction that changes a fact, and on the day that it lapses."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import connection, transaction
from django.db.models import Case, OuterRef, Subquery, Value, When
from django.db.models.functions import Coalesce

from common.dates import today
from compliance import rules
from compliance.assessments.affected import EVERYTHING, Affected, affected_by, judged_by
from compliance.assessments.conflicts import refuse_conflicts
from compliance.assessments.fleet import Fleet
from compliance.assessments.spares import spare_rows
from compliance.assessments.storing import derived_rows, outdated_controls, store
from compliance.models import (
    Answer,
    Configuration,
    Conformity,
    Cost,
    GasQuality,
    InstrumentPlacement,
    Measurement,
    Spare,
    Standing,
)
from compliance.queries.volumes import in_scope_by_a_finished_year
from compliance.rules.costs import DECIDED_BY, bearer
from core.audit.models import Action
from core.database import advisory_lock, snapshot
from core.edits import Edit
from core.hooks import HOOKS
from core.models import REGISTER_LOCK
from core.parties.columns import TSO
from core.parties.models import Agreement
from core.priority import request_priority
from core.scope import Viewer, unscoped
from operations.models import IndexReading
from stations.columns import TIMED
from stations.models import AtStation, Change, CustomValue, Meter, Placement, Station, StationFile
from stations.queries import STATIONS_TODAY, changed_value
from stations.services.current import update_current

# This runs before every request. Building it through the ORM would take ten times as long as running it.
_LAPSED = f"SELECT station_id FROM {Standing._meta.db_table} WHERE lapses_on <= %s OR assessed_on > %s"
# The models that `_updated_fleet` reads. Other writes skip it, as it takes a third of a write's time under the lock.
_OWNERSHIP_MODELS = (Station, Change, Placement, Meter, Cost)
# These belong to a station, but the rules do not read them.
_NOT_ASSESSED = (Configuration, Conformity, CustomValue, GasQuality, IndexReading, InstrumentPlacement, StationFile)


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Refuse contradictory facts, and assess again the stations that the edits affect."""
    if (affected := affected_by_edits(edits)) is None:
        return
    day = today()
    unsettled = any(isinstance(edit.instance, _OWNERSHIP_MODELS) for edit in edits) or _lapsed()
    fleet = _updated_fleet(affected) if unsettled else Fleet(affected, day)
    refuse_conflicts(fleet.facts, viewer, edits)
    store(fleet, affected)


def after_new_years(changed: set[tuple[int, int]]) -> None:
    """Assess again the stations whose measured years changed. Run it unscoped, holding the register's lock."""
    day = today()
    stations = {station for station, year in changed if year < day.year}
    of_running_year = {station for station, _year in changed} - stations
    if stations := stations | (of_running_year - in_scope_by_a_finished_year(of_running_year, day)):
        affected = affected_by(stations, set())
        store(_updated_fleet(affected), affected)


def renew_lapsed() -> None:
    """Assess again the stations whose stored assessment does not hold for today."""
    if _lapsed():
        request_priority()  # every request waits for this, an incident's too
        with transaction.atomic(), unscoped():
            advisory_lock(REGISTER_LOCK)
            if stations := _lapsed():  # unless another process got there first
                # An upgrade that changes the rules sets `lapses_on` to `date.min`. The spares need renewing then too.
                upgraded = Standing.objects.filter(lapses_on=date.min).exists()
                renew(stations, EVERYTHING if upgraded else affected_by(stations, set()))


def renew(stations: set[int], affected: Affected = EVERYTHING) -> None:
    """Assess again and tell the listeners, unscoped and under the register's lock."""
    store(_updated_fleet(affected), affected)
    for listener in HOOKS["renewal_listeners"]:
        listener(stations)


def differences() -> Iterator[str]:
    """Yield a sentence for each stored result that differs from a fresh calculation."""
    with snapshot(), unscoped():
        fleet = Fleet(EVERYTHING, today())
        differing, unsettled = set(), _outdated_stations(fleet)
        for model, rows in derived_rows(fleet).items():
            fresh, stored = _by_station(rows), _by_station(model.objects.order_by("pk").values())
            for station in fresh.keys() | stored.keys():
                pairs = zip(fresh[station], stored[station], strict=False)
                if len(fresh[station]) != len(stored[station]) or any(kept | new != kept for new, kept in pairs):
                    differing.add(station)
        spares = {row["meter_id"]: row for row in spare_rows(fleet)}
        stored_spares = {row["meter_id"]: row for row in Spare.objects.values()}
    for code, pk in sorted(fleet.station_ids.items()):
        if pk in differing:
            yield f"The stored status or due dates of station {code} differ from a fresh calculation."
        if code in unsettled:
            yield f"The stored DSO or set-up of station {code} or of its costs differs from a fresh calculation."
    for meter in fleet.tables["meters"]:
        if spares.get(meter["id"]) != stored_spares.get(meter["id"]):
            yield f"The stored condition of spare meter {meter['serial']} differs from a fresh calculation."
    for row, _why in outdated_controls(fleet):
        yield f"Whether the control of meter {row['serial']} on {row['date']} counts differs from a fresh calculation."


def _outdated_stations(fleet: Fleet) -> set[str]:
    """Return the codes of the stations whose stored DSO, set-up or cost bearers do not follow from their changes."""
    stations = {station.code: station for station in fleet.facts.stations}
    rows = STATIONS_TODAY.only("station", *TIMED).rows()
    costs = Cost.objects.values_list("station__code", "date", "kind", "dso__code", "borne_by")
    return {
        *(
            row["station"]
            for row in rows
            for name in TIMED
            if row[name] != stations[row["station"]].on(fleet.day, name)
        ),
        *(code for code, day, kind, *stored in costs if stored != _allocation(stations[code], day, kind)),
    }


def _allocation(station: rules.Station, day: date, kind: str) -> list[str]:
    return [station.on(day, "dso"), bearer(kind, station.on(day, "operator"), station.on(day, "metering_owner"))]


def _by_station(rows: Any) -> defaultdict[int, list[Any]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["station_id"]].append(row)
    return grouped


def _lapsed() -> set[int]:
    with connection.cursor() as cursor:
        cursor.execute(_LAPSED, [today().isoformat()] * 2)
        return {station for (station,) in cursor.fetchall()}


def affected_by_edits(edits: list[Edit]) -> Affected | None:
    stations, meters = set(), judged_by(edits)
    for edit in edits:
        row = edit.instance.record if isinstance(edit.instance, Answer) else edit.instance
        if isinstance(row, Measurement) and "started_at" in edit.old | edit.new:
            row = row.series_check
        if isinstance(row, Agreement) and edit.action != Action.CREATE:
            return EVERYTHING
        if isinstance(row, _NOT_ASSESSED):
            continue
        if isinstance(row, Station):
            stations.add(row.pk)
        elif isinstance(row, AtStation):
            stations.add(row.station_id)
        elif isinstance(row, Meter):
            meters.add(row.pk)
        meters.update(filter(None, (getattr(row, "meter_id", None), getattr(edit.old.get("meter"), "pk", None))))
    return affected_by(stations, meters) if stations or meters else None


def _updated_fleet(affected: Affected) -> Fleet:
    """Update the current DSO of each station, meter and cost, and then load the fleet.

    Access scopes filter on those stored DSOs, so they are brought up to date first.
    """
    day = today()
    update_current(
        Station.objects.filter(affected.at_stations("pk")), Meter.objects.filter(affected.of_meters("pk")), day
    )
    deciding = (When(kind=kind, then=_on_its_day(fact)) for kind, fact in DECIDED_BY.items())
    Cost.objects.filter(affected.at_stations()).update(
        dso=_on_its_day("dso"), borne_by=Case(*deciding, default=Value(TSO))
    )
    return Fleet(affected, day)


def _on_its_day(fact: str) -> Coalesce:
    at_first = Subquery(Station.objects.filter(pk=OuterRef("station")).values(fact))
    return Coalesce(changed_value(fact, OuterRef("station"), OuterRef("date")), at_first)
