"""Work, obligations and the whole register as rows under their public names."""

from django.db.models import Q

from compliance.labels import MISSING_FACTS, WARNINGS
from compliance.models import Control, Cost, Finding, Obligation, SeriesCheck, Standing, Technique
from compliance.register.records import Record, Register
from compliance.rules import deviation_percent
from compliance.rules.costs import why_borne
from parties.database import snapshot
from parties.queries import PARTY_ROWS
from parties.scope import current_viewer
from stations import queries as stations
from ui.rows import Row, Source, same, text


def _hide_reasons_from_elsewhere(rows: list[Row]) -> None:
    """Whether a control counts depends on where the meter stands now, which is its keeper's business."""
    viewer = current_viewer()
    for row in rows:
        if not viewer.acts_for(row["keeper_id"]):
            row["not_counted"] = None


def _add_deviation(rows: list[Row]) -> None:
    for row in rows:
        row["deviation_percent"] = deviation_percent(row["volume_a"], row["volume_b"]) if row["volume_a"] else None


def _add_why_borne(rows: list[Row]) -> None:
    for row in rows:
        row["reason"] = why_borne(row["kind"], row["borne_by"])


TECHNIQUE_ROWS = Source(
    Technique,
    same("id", "accuracy", "tso_recognised_on", "dso_recognised_on") | {"technique": "name", "dso": "dso__code"},
    order=("name", "dso__code"),
)
CONTROL_ROWS = Source(
    Control,
    same(
        "id",
        "meter_id",
        "date",
        "kind",
        "outcome",
        "bench",
        "accredited",
        "technique",
        "certificate",
        "not_counted",
        "issued",
        "voided",
    )
    | {"serial": "meter__serial", "keeper_id": "meter__keeper"},
    order=("-date", "-id"),
    finish=_hide_reasons_from_elsewhere,
)
SERIES_CHECK_ROWS = Source(
    SeriesCheck,
    same("id", "date", "volume_a", "volume_b", "reference", "verdict", "declared", "issued", "voided")
    | {"station": "station__code"}
    | {f"line_{side}": text(f"line_{side}__name") for side in "ab"}
    | {f"serial_{side}": text(f"meter_{side}__serial") for side in "ab"},
    order=("-date", "-id"),
    finish=_add_deviation,
)
COST_ROWS = Source(
    Cost,
    same("id", "date", "kind", "amount", "paid_by", "borne_by", "reference")
    | {"station": "station__code", "dso": "dso__code", "current_dso_id": "station__current_dso"},
    order=("-date", "-id"),
    finish=_add_why_borne,
)

AT_STATION = {
    "station": "station__code",
    "name": "station__name",
    "dso": "station__current_dso__code",
    "dso_name": "station__current_dso__name",
}
STATUS_ROWS = Source(Standing, AT_STATION | same("status", "in_doubt", "next_due"), order=("station__code",))
OBLIGATION_ROWS = Source(
    Obligation,
    AT_STATION | same("meter_id", "serial", "line", "kind", "due", "status", "reason"),
    order=("station__code", "id"),
)
DUE_ROWS = OBLIGATION_ROWS.but(order=("due", "station__code", "id"))
FINDING_ROWS = Source(
    Finding,
    AT_STATION | same("meter_id", "placement_id", "serial", "code", "message"),
    order=("urgency", "station__code", "id"),
)
MISSING_FACT_ROWS = FINDING_ROWS.but(where=lambda: Q(code__in=MISSING_FACTS))
WARNING_ROWS = FINDING_ROWS.but(where=lambda: Q(code__in=WARNINGS))

REGISTER = {
    "parties": PARTY_ROWS,
    "stations": stations.STATION_ROWS,
    "changes": stations.CHANGE_ROWS,
    "volumes": stations.VOLUME_ROWS,
    "lines": stations.LINE_ROWS,
    "meters": stations.METER_ROWS,
    "placements": stations.PLACEMENT_ROWS,
    "techniques": TECHNIQUE_ROWS,
    "controls": CONTROL_ROWS,
    "series_checks": SERIES_CHECK_ROWS.but(finish=None),
    "costs": COST_ROWS.but(finish=None),
}


def stored_register() -> Register:
    """All that the viewer sees, as of one moment. Each record's values hold its `version` too."""
    with snapshot():
        tables = {kind: source.plus(version="version").but(order=("id",)).rows() for kind, source in REGISTER.items()}
    return Register({kind: [Record(row, row["id"]) for row in rows] for kind, rows in tables.items()})
