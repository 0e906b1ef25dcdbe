"""A year of closed incidents, and an open one for two DSOs, of which one has acknowledged."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import cycle

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from common.types import Values
from core.parties.columns import DSO
from core.writing import Batch
from incidents.models import EntryKind, Via
from incidents.services import alerts
from incidents.services.editor import IncidentEditor
from incidents.services.reporting import stage_report
from stations.models import Station

# Category, severity, summary, measure, remark on resolving, and the minutes that it took.
_EXAMPLES = (
    (
        *("pressure", "high", "Outlet pressure above its normal range"),
        *("Switched to the standby line.", "Pilot of the regulator replaced.", 190),
    ),
    (
        *("downstream", "critical", "Excavator struck the main just outside the station"),
        *("Section isolated; fire brigade on site.", "Main repaired and back under pressure.", 560),
    ),
    (
        *("station", "medium", "Odorant pump has stopped"),
        *("Emergency dosing started.", "Pump restarted after a new fuse.", 95),
    ),
    (
        *("gas_quality", "medium", "Wobbe index outside its legal range at the control point"),
        *("Blending adjusted.", "Within range for two hours.", 150),
    ),
    (
        *("station", "high", "Slam-shut valve tripped on the working line"),
        *("Standby line has taken over.", "Valve reset and tested.", 75),
    ),
    (
        *("other", "low", "Fence cut and door forced"),
        *("Police called; installation checked.", "Fence and lock repaired.", 1_500),
    ),
    (
        *("upstream", "high", "Valve closed by mistake on the supplying pipeline"),
        *("Technician sent to the valve.", "Valve open; inlet pressure normal.", 50),
    ),
)
_BY_TSO = ("gas_quality", "station_tso", "upstream")
_DSOS = ("POLDER", "HEIDE", "COLLINES")
_PAST = 30
_MINUTES_TO_ANSWER = (3, 6, 2, 11, 4, 2, 14, 5, 8)
_WAYS = (Via.LINK, Via.CALL, Via.PORTAL, Via.LINK)


def install(today: date, users: Mapping[str, User]) -> None:
    now = timezone.now()
    engineers = {code: users[f"engineer@{code.lower()}.example"] for code in ("TSO", *_DSOS)}
    in_use = Station.objects.filter(closed_on=None).order_by("code")
    stations = {code: cycle(in_use.filter(current_dso__code=code)) for code in _DSOS}
    for index, dso in zip(range(_PAST), cycle(_DSOS)):
        at = now - timedelta(days=(_PAST - index) * 12 - index % 5, minutes=index * 317 % 1_440)
        _closed(index, next(stations[dso]), at, engineers["TSO"], engineers[dso])

    first, *others = (next(stations[code]).code for code in ("POLDER", "POLDER", "HEIDE"))
    values: Values = {
        "station": first,
        "other_stations": others,
        "category": "upstream",
        "summary": "Compressor trip: inlet pressure is falling",
        "measures": "Standby compressor is being started.",
    }
    editor = _reported(engineers["TSO"], values, now - timedelta(minutes=9))
    with transaction.atomic():
        alerts.alert(editor, editor.parts, first=True)
        editor.commit()
    _acknowledge(editor, engineers["TSO"], 1, Via.PORTAL)
    _acknowledge(editor, engineers["HEIDE"], 4, Via.LINK)


def _closed(index: int, station: Station, at: datetime, tso: User, dso: User) -> None:
    """Add a closed incident, without queueing its messages."""
    category, severity, summary, measure, remark, minutes = _EXAMPLES[index % len(_EXAMPLES)]
    if category == "station":
        category = f"station_{station.current_operator or DSO}"
    reporter, other = (tso, dso) if category in _BY_TSO else (dso, tso)
    values = {"category": category, "severity": severity, "summary": summary, "measures": measure}
    editor = _reported(reporter, values | {"station": station.code}, at)
    _acknowledge(editor, reporter, 1, Via.PORTAL)
    _acknowledge(
        editor, other, _MINUTES_TO_ANSWER[index % len(_MINUTES_TO_ANSWER)], _WAYS[index % len(_WAYS)], reporter
    )
    for step, later, text in (
        (IncidentEditor.resolve, minutes + index * 7 % 40, remark),
        (IncidentEditor.close, 2_880, ""),
    ):
        editor = _later(editor, reporter, later)
        step(editor, editor.dsos[0], text)
        editor.commit()


def _reported(user: User, values: Values, at: datetime) -> IncidentEditor:
    times = {"began_at": at - timedelta(minutes=14), "detected_at": at - timedelta(minutes=3)}
    editor = stage_report(Batch(user.viewer()), values | times, at)
    editor.commit()
    return editor


def _later(editor: IncidentEditor, user: User, minutes: int) -> IncidentEditor:
    return IncidentEditor(Batch(user.viewer()), editor.parts, editor.incident.reported_at + timedelta(minutes=minutes))


def _acknowledge(editor: IncidentEditor, user: User, minutes: int, via: Via, caller: User | None = None) -> None:
    part = next(part for part in editor.parts if part.party_id == user.party_id)
    editor = _later(editor, caller if caller and via == Via.CALL else user, minutes)
    if via == Via.CALL:
        editor.write(EntryKind.CALL, editor.witness(part), party=part.party)
    editor.acknowledge(part, via)
    editor.commit()
