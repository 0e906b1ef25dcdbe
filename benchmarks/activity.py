"""`python -m benchmarks.activity` adds what no register file holds, in proportion to the fleet in CITYGATE_HOME.

Three years with a notice and a visit for every second station and an incident for every sixth; inspections, offtake
forecasts, plans for what is pressing, the locked cost statements of past years, metering data, and a year's energy
correction for every tenth station. `paperwork` fills the shorter lists. `--without-metering` leaves out the last three.
"""

# ruff: noqa: E402
import sys
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from benchmarks.pages import credentials
from citygate.commands.startup import database, set_up
from common.dates import today

set_up()

from accounts.models import User
from benchmarks.metering_activity import add_metering
from benchmarks.paperwork import add_paperwork, commit_each
from common.gas_time import GAS
from compliance.energy.services.drafts import save_correction
from compliance.planning.services.plans import save_plan
from compliance.queries import DUE_ROWS
from compliance.statements.queries import books
from compliance.statements.services import approve
from core.parties.models import Party
from core.scope import Viewer, acting_as
from core.writing import Batch, commit
from incidents.models import Via
from incidents.services.editor import IncidentEditor
from incidents.services.reporting import stage_report
from operations import kinds
from operations.models import Notice, Visit
from operations.services import forecasts, inspections, notices, visits
from stations.models import Station

_HISTORY = timedelta(days=3 * 365)
_OPEN_INCIDENTS, _ON_SITE = 3, 5
_NOTICES_AHEAD = timedelta(days=30)


def _each(viewer: Viewer, service: Callable[..., Any], values: list[dict[str, Any]]) -> list[Any]:
    return commit_each(viewer, service, ((None, own) for own in values))


def _incident(viewers: dict[int, Viewer], tso: Viewer, station: Station, at: datetime, is_over: bool) -> None:
    values = {"station": station.code, "category": "pressure", "summary": "Outlet pressure above its normal range"}
    editor = stage_report(Batch(tso), values | {"began_at": at, "detected_at": at}, at)
    editor.commit()
    for part in editor.parts:
        editor = IncidentEditor(Batch(viewers[part.party_id]), editor.parts, at + timedelta(minutes=4))
        editor.acknowledge(part, Via.PORTAL)
        editor.commit()
    for step in (IncidentEditor.resolve, IncidentEditor.close) if is_over else ():
        editor = IncidentEditor(Batch(tso), editor.parts, at + timedelta(hours=3))
        step(editor, editor.dsos[0], "Pilot of the regulator replaced.")
        editor.commit()


def _notices_and_visits(tso: Viewer, moments: dict[Station, datetime]) -> None:
    """Add notices and visits. The services refuse dates far in the past, so the rows are backdated afterwards."""
    start, length = timezone.now() + timedelta(days=20), timedelta(hours=8)
    work = {"kind": kinds.INTERVENTION, "description": "Test the link.", "starts_at": start, "ends_at": start + length}
    sent = _each(tso, notices.save_notice, [work | {"station": each.code} for each in moments])
    for notice, at in zip(sent, moments.values(), strict=True):
        notice.starts_at, notice.ends_at = at + _NOTICES_AHEAD, at + _NOTICES_AHEAD + length
    Notice.objects.bulk_update(sent, ["starts_at", "ends_at"], batch_size=200)

    visit = {"visitor": "Nora Claes", "purpose": "Check the meters", "competent": True}
    made = _each(tso, visits.sign_in, [visit | {"station": each.code} for each in moments])[_ON_SITE:]
    for row, at in zip(made, list(moments.values())[_ON_SITE:], strict=True):
        row.entered_at, row.left_at = at, at + length
    Visit.objects.bulk_update(made, ["entered_at", "left_at"], batch_size=200)


def _lock_statements(viewers: dict[int, Viewer], tso: Viewer) -> None:
    for book in books():
        for statement in map(book.statement, sorted(book.years)):
            if statement.year < today().year and not statement.missing_facts():
                for viewer in (tso, viewers[book.dso.id]):
                    with acting_as(viewer):
                        commit(approve, book.dso.code, statement.year, statement.checksum)


def _corrections(tso: Viewer, stations: list[Station]) -> None:
    year = today().year - 2
    terms = {"line": "1", "error_percent": Decimal("0.7"), "shape": "step", "energy_only": True}
    terms |= {"from": GAS.start(date(year, 1, 1)), "until": GAS.start(date(year + 1, 1, 1))}
    typed = "\n".join(f"{year}; {month}; 20000000" for month in range(1, 13))
    _each(tso, save_correction, [terms | {"station": each.code, "typed_months": typed} for each in stations])


def main() -> None:
    viewers = {}
    for party in Party.objects.all():
        credentials(party.code)
        viewers[party.pk] = User.objects.filter(party=party).latest("pk").viewer()
    tso = next(viewer for viewer in viewers.values() if viewer.is_tso)
    stations = list(Station.objects.filter(closed_on=None).order_by("name", "code"))
    step = _HISTORY / len(stations[::2])
    moments = {station: timezone.now() - step * (index + 1) for index, station in enumerate(stations[::2])}

    for index, (station, at) in reversed(list(enumerate(list(moments.items())[::3]))):
        _incident(viewers, tso, station, at, is_over=index >= _OPEN_INCIDENTS)
    _notices_and_visits(tso, moments)
    _lock_statements(viewers, tso)
    terms = {"title": "Odorant dosing", "category": "gas_quality", "months": 12}
    first_dues = [
        {"station": each.code, "first_due": today() + timedelta(index % 365)}
        for index, each in enumerate(stations[::6])
    ]
    _each(tso, inspections.save_inspection, [terms | each for each in first_dues])
    for dso, viewer in viewers.items():
        own = [each.code for each in stations if each.current_dso_id == dso]
        _each(viewer, forecasts.save_forecast, [{"station": code, "peak": 5_000, "volume": 10**7} for code in own])
    due_soon = DUE_ROWS.rows(due__lte=today() + timedelta(150))
    _each(tso, save_plan, [row | {"date": max(row["due"] - timedelta(14), today())} for row in due_soon])
    if "--without-metering" not in sys.argv:
        add_paperwork(viewers, tso, stations)
        add_metering(stations)
        _corrections(tso, stations[::10])


with database(), transaction.atomic():
    main()
