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
from incidents import alerts
from incidents.case import Case
from incidents.models import EntryKind, Via
from incidents.reporting import stage_report
from stations.models import Station

# Category, severity, summary, measure, remark on resolving, and the minutes that it took.
_STORIES = (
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
    case = _reported(engineers["TSO"], values, now - timedelta(minutes=9))
    with transaction.atomic():
        alerts.alert(case, case.parts, first=True)
        case.commit()
    _acknowledge(case, engineers["TSO"], 1, Via.PORTAL)
    _acknowledge(case, engineers["HEIDE"], 4, Via.LINK)


def _closed(index: int, station: Station, at: datetime, tso: User, dso: User) -> None:
    """Without its messages, which are not for sending now."""
    category, severity, summary, measure, remark, minutes = _STORIES[index % len(_STORIES)]
    if category == "station":
        category = f"station_{station.current_operator or DSO}"
    reporter, other = (tso, dso) if category in _BY_TSO else (dso, tso)
    values = {"category": category, "severity": severity, "summary": summary, "measures": measure}
    case = _reported(reporter, values | {"station": station.code}, at)
    _acknowledge(case, reporter, 1, Via.PORTAL)
    _acknowledge(case, other, _MINUTES_TO_ANSWER[index % len(_MINUTES_TO_ANSWER)], _WAYS[index % len(_WAYS)], reporter)
    for step, later, text in ((Case.resolve, minutes + index * 7 % 40, remark), (Case.close, 2_880, "")):
        case = _later(case, reporter, later)
        step(case, case.dsos[0], text)
        case.commit()


def _reported(user: User, values: Values, at: datetime) -> Case:
    times = {"began_at": at - timedelta(minutes=14), "detected_at": at - timedelta(minutes=3)}
    case = stage_report(Batch(user.viewer()), values | times, at)
    case.commit()
    return case


def _later(case: Case, user: User, minutes: int) -> Case:
    return Case(Batch(user.viewer()), case.parts, case.incident.reported_at + timedelta(minutes=minutes))


def _acknowledge(case: Case, user: User, minutes: int, via: Via, caller: User | None = None) -> None:
    part = next(part for part in case.parts if part.party_id == user.party_id)
    case = _later(case, caller if caller and via == Via.CALL else user, minutes)
    if via == Via.CALL:
        case.write(EntryKind.CALL, case.witness(part), party=part.party)
    case.acknowledge(part, via)
    case.commit()
