"""Reporting an incident: it is saved and its messages are queued, or neither."""

import hashlib
import json
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from common.dates import require_past
from common.faults import Refused, Stale
from common.messages import say
from common.text import fold, tidy
from common.types import Values
from core.database import advisory_lock
from core.parties.columns import TSO
from core.parties.models import Party
from core.priority import request_priority
from core.scope import current_viewer
from core.writing import Batch
from incidents.columns import MOST_STATIONS, SPREADING, USUAL_SEVERITY
from incidents.models import Affected, EntryKind, Incident, Part
from incidents.services import alerts
from incidents.services.editor import IncidentEditor
from stations.models import Station
from stations.naming import stations_named


def report(values: Values, key: str = "") -> Incident:
    """Save an incident and alert the parties.

    A party's second report with the same `key` returns the first incident, and sends nothing.
    """
    batch = Batch(current_viewer())
    batch.require_writer()
    request = {"request_key": _digest(key), "request_content": content_of(values)} if key else {}
    request_priority()
    with transaction.atomic():
        if request and (earlier := _reported_before(batch.viewer.party_id, **request)):
            return earlier
        editor = stage_report(batch, values, timezone.now(), **request)
        editor.commit()
        alerts.alert(editor, editor.parts, first=True)
        editor.commit()
    return editor.incident


def content_of(values: Values) -> str:
    return _digest(json.dumps({name: value for name, value in values.items() if value}, sort_keys=True, default=str))


def stage_report(batch: Batch, values: Values, now: datetime, **request: str) -> IncidentEditor:
    stations, user = _stations(values), batch.user()
    fields = {
        "category": values["category"],
        "severity": values.get("severity") or USUAL_SEVERITY,
        "summary": tidy(values["summary"]),
        "description": values.get("description", ""),
        **_times(values, now),
        "reporter": user.party,
        "reported_by": user,
    }
    incident = batch.save(Incident, None, fields | request)
    parties = {party.pk: party for party in Party.objects.all()}
    by_party = {next(party for party in parties.values() if party.role == TSO): stations}
    for station in stations:
        dso = parties[station.current_dso_id]
        by_party.setdefault(dso, []).append(station)
        batch.save(Affected, None, {"incident": incident, "station": station, "dso": dso, "name": station.name})
    parts = []
    for party, own in by_party.items():
        text = " ".join(fold(str(each)) for each in (incident.summary, *own))
        parts.append(
            batch.save(Part, None, {"incident": incident, "party": party, "told_at": now, "search_text": text})
        )
    editor = IncidentEditor(batch, parts, now)
    for part in editor.dsos:
        editor.write(EntryKind.REPORTED, part, text=incident.summary)
        if measures := values.get("measures"):
            editor.write(EntryKind.MEASURE, part, text=measures)
    return editor


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _reported_before(party_id: int | None, request_key: str, request_content: str) -> Incident | None:
    advisory_lock(f"incident-key:{party_id}:{request_key}")
    earlier = Incident.objects.filter(reporter=party_id or 0, request_key=request_key).first()
    if earlier and earlier.request_content != request_content:
        message = say("This key was used for incident {number}, with other content. Use a new key.", number=earlier.pk)
        raise Stale.because(message)
    return earlier


def _stations(values: Values) -> list[Station]:
    others = values.get("other_stations") or []
    if len(others) >= MOST_STATIONS:
        raise Refused.because(say("An incident has at most {limit} stations.", limit=MOST_STATIONS), "other_stations")
    stations = [*stations_named([values["station"]], "station"), *stations_named(others, "other_stations")]
    if len({station.current_dso_id for station in stations}) > 1 and values["category"] not in SPREADING:
        message = say("Only an upstream, pressure or gas quality incident can touch several DSOs. Report one for each.")
        raise Refused.because(message, "other_stations")
    return list(dict.fromkeys(stations))


def _times(values: Values, now: datetime) -> dict[str, datetime]:
    for name in ("began_at", "detected_at"):
        require_past(values.get(name), name)
    # A phone's clock may be a little ahead.
    detected = min(values.get("detected_at") or now, now)
    began = min(values.get("began_at") or detected, now)
    if began > detected:
        raise Refused.because(say("It cannot have begun after it was detected."), "began_at")
    return {"began_at": began, "detected_at": detected, "reported_at": now}
