"""Row sources for controls, series checks, costs and the stored assessment, under their public column names."""

from collections.abc import Mapping
from typing import Any

from django.db.models import F, Q, QuerySet

from compliance.columns import CERTIFICATE_DETAILS, MEASUREMENT, METER_TYPES
from compliance.columns.series_results import judged_in
from compliance.labels import MISSING_FACTS, WARNINGS
from compliance.models import (
    Case,
    Cause,
    Control,
    ControlCase,
    Cost,
    Finding,
    GasQuality,
    Measurement,
    MeterType,
    Obligation,
    SeriesCheck,
    Standing,
    Technique,
)
from compliance.models.causes import CAUSE_ACCEPTED
from compliance.rules import deviation_percent
from compliance.rules.costs import why_borne
from core.database import filter_in
from core.reuse import reuse
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, rough, same, text
from stations.models import Placement
from stations.queries import AT_STATION


def _hide_reasons_from_elsewhere(rows: list[Row]) -> None:
    """Clear `not_counted` for voided controls, and for meters that another DSO keeps.

    The reason depends on where the meter stands now, which only its keeper may know.
    """
    viewer = current_viewer()
    for row in rows:
        if row["voided"] or not viewer.acts_for(row["keeper_id"]):
            row["not_counted"] = None


def count_controls(lookups: Mapping[str, Any]) -> int | None:
    dso = current_viewer().dso_id
    return None if dso is None else reuse(_controls_of_known_meters, dso).filter(**lookups).count()


def _controls_of_known_meters(dso: int) -> QuerySet:
    """Return all that a DSO sees. Naming the meters first spares the scope's subquery for every other control."""
    placed, in_a_case = Placement.objects.values("meter"), ControlCase.objects.values("control")
    return Control.objects.filter(Q(meter__keeper=dso) | Q(meter__in=placed) | Q(pk__in=in_a_case))


def _add_deviation(rows: list[Row]) -> None:
    for row in rows:
        row["deviation_percent"] = (volumes := judged_in(row)) and deviation_percent(*volumes)


_NOTHING_NOTED = {column.name: column.kind.empty for column in MEASUREMENT}


def _add_measurements(rows: list[Row]) -> None:
    """Add each check's measurement and deviation.

    The measurements get their own query: as a join, their mostly empty columns would double the time of a list.
    """
    # The checks are in the viewer's scope already. Given that scope again, SQLite would walk through all of it.
    measurements = Measurement._base_manager.values_list("series_check", *_NOTHING_NOTED)
    stored = filter_in(measurements, "series_check", {row["id"] for row in rows})
    noted = {check: dict(zip(_NOTHING_NOTED, values, strict=True)) for check, *values in stored}
    for row in rows:
        row |= noted.get(row["id"], _NOTHING_NOTED)
    _add_deviation(rows)


def _add_why_borne(rows: list[Row]) -> None:
    for row in rows:
        row["reason"] = why_borne(row["kind"], row["borne_by"])


TECHNIQUE_ROWS = RowSource(
    Technique,
    same("id", "accuracy", "tso_recognised_on", "dso_recognised_on") | {"technique": "name", "dso": "dso__code"},
    order=("name", "dso__code"),
)
CONTROL_ROWS = RowSource(
    Control,
    same(
        "id",
        "meter_id",
        "kind",
        "outcome",
        "bench",
        "accredited",
        "technique",
        "certificate",
        "not_counted",
        "author",
        "issued",
        "voided",
        "remark",
    )
    | rough("date")
    | {"serial": "meter__serial", "keeper_id": "meter__keeper"},
    order=("-date", "-id"),
    finish=_hide_reasons_from_elsewhere,
)
SERIES_CHECK_ROWS = RowSource(
    SeriesCheck,
    same("id", "volume_a", "volume_b", "deviation", "reference", "verdict", "declared", "issued", "voided", "remark")
    | same("meter_deviation")
    | rough("date")
    | {"station": "station__code"}
    | {f"line_{side}": text(f"line_{side}__name") for side in "ab"}
    | {f"serial_{side}": text(f"meter_{side}__serial") for side in "ab"},
    order=("-date", "-id"),
    finish=_add_deviation,
)
CONTROL_DETAIL_ROWS = CONTROL_ROWS.plus(
    **same(*(column.name for column in CERTIFICATE_DETAILS)), void_reason="void_reason"
)
MEASURED_CHECK_ROWS = SERIES_CHECK_ROWS.plus(void_reason="void_reason", cause_accepted_on=CAUSE_ACCEPTED).but(
    finish=_add_measurements
)
CAUSE_ROWS = RowSource(
    Cause,
    same("id", "series_check", "control", "kind", "description", "tso_accepted_on", "dso_accepted_on")
    | {"station": "station__code"},
    order=("-id",),
)
GAS_QUALITY_ROWS = RowSource(
    GasQuality, same("id", "method", "gas") | {"station": "station__code", "from": "since"}, order=("-since", "-id")
)
METER_TYPE_ROWS = RowSource(MeterType, same("id", *METER_TYPES.by_name), order=("technology", "make", "model"))
COST_ROWS = RowSource(
    Cost,
    same("id", "date", "kind", "amount", "paid_by", "borne_by", "reference", "author")
    | {"station": "station__code", "dso": "dso__code", "current_dso_id": "station__current_dso"},
    order=("-date", "-id"),
    finish=_add_why_borne,
)

STATUS_ROWS = RowSource(Standing, AT_STATION | same("status", "in_doubt", "next_due"), order=("station__code",))
OBLIGATION_ROWS = RowSource(
    Obligation,
    AT_STATION | same("meter_id", "serial", "line", "kind", "due", "status", "reason"),
    order=("station__code", "id"),
)
DUE_ROWS = OBLIGATION_ROWS.but(order=("due", "station__code", "id"))
FINDING_ROWS = RowSource(
    Finding,
    AT_STATION | same("meter_id", "placement_id", "serial", "code", "message"),
    order=("urgency", "station__code", "id"),
)
MISSING_FACT_ROWS = FINDING_ROWS.but(where=lambda: Q(code__in=MISSING_FACTS), reusable=True)
WARNING_ROWS = FINDING_ROWS.but(where=lambda: Q(code__in=WARNINGS), reusable=True)

CASE_ROWS = RowSource(
    Case,
    AT_STATION
    | same("status", "deadline", "doubt_a", "state_a", "doubt_b", "state_b", "remedy")
    | {"series_check": "series_check_id"}
    | {name: f"series_check__{name}" for name in ("volume_a", "volume_b", "deviation", "meter_deviation")}
    | rough("date", "series_check__date")
    | rough("closed_on")
    | {f"serial_{side}": f"series_check__meter_{side}__serial" for side in "ab"}
    | {f"meter_{side}_id": f"series_check__meter_{side}" for side in "ab"},
    order=(F("closed_on").desc(nulls_first=True), "deadline", "series_check"),
    finish=_add_deviation,
)
CONTROL_CASE_ROWS = RowSource(
    ControlCase,
    AT_STATION
    | same("status", "deadline", "closed_on", "remedy")
    | {"control": "control_id", "error_percent": "error", "line": "placement__line__name"}
    | {"serial": "control__meter__serial", "meter_id": "control__meter"}
    | rough("date", "control__date"),
    order=(F("closed_on").desc(nulls_first=True), "-control"),
)
