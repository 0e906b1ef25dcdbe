"""The operator's two steps of a series check: putting the lines in series, and restoring them."""

from datetime import datetime
from typing import Any

from django.db.models import Q

from common.dates import require_past
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from compliance.models import Configuration
from core.parties.columns import DSO, TSO
from core.parties.sides import require_side
from core.scope import Viewer
from core.writing import Batch
from formats.tables.moments import Moment
from formats.tables.schema import Column
from stations.models import Station
from stations.services.lookups import picked, station_for, values_after

STEPS = (
    Column("prepared_at", say("Prepared on"), Moment(), required=True),
    Column("restored_at", say("Restored on"), Moment(), help=say("Leave it empty while the lines are in series.")),
)


def operates(viewer: Viewer, operator: str) -> bool:
    """Return whether the viewer may act as the station's operator. If that is not known, either party may."""
    return viewer.can_write and operator in ("", TSO if viewer.is_tso else DSO)


def save_configuration(batch: Batch, configuration: Configuration | None, values: dict[str, Any]) -> Configuration:
    station = station_for(batch, configuration, values)
    batch.check(lambda: _require_operator(batch.viewer, station.pk, adding=configuration is None))
    fields: dict[str, Any] = {"station": station} | picked(values, "prepared_at", "restored_at")
    for step in ("prepared", "restored"):
        if (name := f"{step}_at") in batch.differing(configuration, fields):
            require_past(fields[name], name)
            # While the operator is not known, both parties may record steps, but each corrects only its own.
            if not station.current_operator and (person := getattr(configuration, f"{step}_by", None)):
                require_side(batch.viewer, person.party.role, name)
            fields[f"{step}_by"] = batch.user() if fields[name] else None

    prepared, restored = values_after(configuration, fields, "prepared_at", "restored_at")
    if restored and restored < prepared:
        raise Refused.because(say("The end must be after the start."), "restored_at")
    batch.check(lambda: _refuse_overlap(station, configuration, prepared, restored))
    return batch.save(Configuration, configuration, fields)


def _require_operator(viewer: Viewer, station_id: int, adding: bool) -> None:
    if (station := Station.objects.filter(pk=station_id).first()) is None:
        raise Stale
    if not operates(viewer, station.current_operator):
        raise Forbidden.because(say("The station’s operator prepares and restores the configuration."))
    if adding and not station.current_series:
        raise Refused.because(say("This station has no series set-up."), "station")


def _refuse_overlap(station: Station, own: Configuration | None, prepared: datetime, restored: datetime | None) -> None:
    others = station.configurations.exclude(pk=own.pk if own else 0)
    overlapping = (Q(restored_at=None) | Q(restored_at__gt=prepared)) & (
        Q(prepared_at__lt=restored) if restored else Q()
    )
    if others.filter(overlapping | Q(prepared_at=prepared)).exists():
        raise Refused.because(say("The lines are on record as in series at that time already."), "prepared_at")
