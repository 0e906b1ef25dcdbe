"""Incidents as rows. A row is made from the viewer's own part, so its status and times are the viewer's."""

from collections import defaultdict

from django.db.models import Q
from django.shortcuts import get_object_or_404

from accounts.queries import add_user_labels, user_lookups
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from incidents.models import Affected, Incident, Part, Status
from incidents.queries.warnings import unconfirmed_parts

_SHARED = ("category", "severity", "summary", "description", "began_at", "detected_at", "reported_at")
_AFFECTED = RowSource(
    Affected, same("incident", "name") | {"station": "station__code", "dso": "dso__code"}, order=("id",)
)


def own_part() -> Q:
    viewer = current_viewer()
    return Q(party=viewer.party_id) if viewer.party_id else Q(party__role=TSO)


def by_incident(rows: list[Row]) -> defaultdict[int, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["incident"]].append(row)
    return grouped


def _complete(rows: list[Row]) -> None:
    if not rows:
        return
    add_user_labels(rows, "reported_by")
    stations = by_incident(_AFFECTED.rows_in("incident", {row["id"] for row in rows}))
    to_reach = by_incident(unconfirmed_parts())
    for row in rows:
        own, parts = stations[row["id"]], to_reach[row["id"]]
        row |= {
            "stations": own,
            "station": own[0]["station"],
            "other_stations": [each["station"] for each in own[1:]],
            "dsos": list(dict.fromkeys(each["dso"] for each in own)),
            "awaiting": [part["party"] for part in parts if not part["acknowledged_at"]],
            "unreachable": [part["party"] for part in parts if part["warning"]],
            "warnings": [part["warning"] for part in parts if part["warning"]],
        }


# These rows take one query, and lack the stations.
BRIEF_ROWS = RowSource(
    Part,
    {"id": "incident", "acknowledged_at": "answered_at", "reporter": "incident__reporter__code"}
    | same("status", "resolved_at", "closed_at")
    | {name: f"incident__{name}" for name in _SHARED},
    order=("-incident_id",),
    where=own_part,
    reusable=True,
)
INCIDENT_ROWS = BRIEF_ROWS.plus(**user_lookups("reported_by", "incident__reported_by")).but(finish=_complete)


def number_or_404(number: int) -> int:
    return get_object_or_404(Incident, pk=number).pk


def incident_or_404(number: int) -> Row:
    return INCIDENT_ROWS.rows(incident=number_or_404(number))[0]


def needs_attention() -> Q:
    """Return the filter for incidents that are not resolved, or not acknowledged by every party in view."""
    awaited = Part.objects.filter(acknowledged_at=None).values("incident")
    return Q(status__in=(Status.OPEN, Status.ACKNOWLEDGED)) | Q(incident__in=awaited)


def open_incidents(limit: int | None = None) -> list[Row]:
    """Return the incidents that need attention, newest first, in one query."""
    return BRIEF_ROWS.rows(needs_attention(), limit=limit)


def incidents_at(station_id: int, limit: int | None = None) -> list[Row]:
    """Return a station's incidents, newest first, in one query. A DSO gets those from its own time there."""
    return BRIEF_ROWS.rows(incident__in=Affected.objects.filter(station=station_id).values("incident"), limit=limit)


def station_names(row: Row, most: int | None = None) -> str:
    named = [f"{each['station']} {each['name']}".strip() for each in row["stations"]]
    return ", ".join(named[:most]) + (f" +{len(named) - most}" if most and named[most:] else "")
