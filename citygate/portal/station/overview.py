"""The tab that a station opens on: what is alarming, the next thing to do, its past, and its lines."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse

from citygate.portal.station.due import ABOUT_INSTRUMENTS, chains_at, due_at
from citygate.portal.station.header import HEADER_ROWS, render_tab, station_or_404
from citygate.portal.station.lines import PLACEMENTS, lines_at
from citygate.portal.station.next_step import next_step
from citygate.portal.station.volumes import volumes_at, why_in_scope
from common.dates import today
from compliance import cells
from compliance.energy.models import Correction
from compliance.history.answer import ABOUT_THE_PAST, ever_late
from compliance.instruments import chain
from compliance.models import Case, Configuration, ControlCase, RunOutcome, SeriesCheck
from compliance.proposals.queries import WAITING_AT_STATION
from compliance.queries.conformity import ABOUT_CONFORMITY, conformity_notice
from compliance.queries.estimate import energy_in_doubt
from compliance.queries.rows import CONTROL_CASE_ROWS, FINDING_ROWS
from compliance.rules import Status
from compliance.runs.states import PENDING
from compliance.services.configurations import operates
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import table
from core.ui.i18n import get_translator
from core.ui.rows import Row
from incidents.models import Affected
from incidents.models import Status as IncidentStatus
from incidents.queries.incidents import incidents_at
from metering.models import Point
from operations.cells import GOING_ON_COLUMNS
from operations.queries.overview import going_on_at

_HERE = OuterRef("pk")
_UNSETTLED = ("open", "overdue")
# Most stations have none of these, so asking here spares them a query each.
_STATION = HEADER_ROWS.plus(
    closed_on="closed_on",
    series="current_series",
    operator="current_operator",
    in_series=Subquery(Configuration._base_manager.filter(station=_HERE, restored_at=None).values("pk")),
    proposals=WAITING_AT_STATION,
    has_cases=Exists(Case._base_manager.filter(station=_HERE, status__in=_UNSETTLED)),
    has_control_cases=Exists(ControlCase._base_manager.filter(station=_HERE, closed_on=None)),
    has_runs=Exists(RunOutcome._base_manager.filter(station=_HERE, state__in=PENDING)),
    has_incidents=Exists(Affected._base_manager.filter(station=_HERE)),
    **ABOUT_INSTRUMENTS,
    **ABOUT_CONFORMITY,
    **ABOUT_THE_PAST,
)
_FINDINGS = FINDING_ROWS.only("code", "message", "meter_id", "placement_id").but(order=("urgency", "id"))


def overview(request: HttpRequest, code: str) -> HttpResponse:
    station, words, day = station_or_404(_STATION, code), get_translator(), today()
    here, chains = station["id"], chains_at(station)
    due, placements = due_at(station, chains), PLACEMENTS.rows(station=here)
    findings = [row | {"station": code} for row in _FINDINGS.rows(station=here)]
    lines = lines_at(here, placements, day)
    for line in lines:
        line["chain"] = chains and chain.drawn(chains, station, line, due, words)
    is_idle = station["status"] in (Status.EXEMPT, Status.CLOSED)
    return render_tab(
        request,
        station,
        "overview",
        incidents=_open_incidents(here) if station["has_incidents"] else [],
        cases=_failed_checks(here) if station["has_cases"] else [],
        control_cases=CONTROL_CASE_ROWS.rows(station=here, closed_on=None) if station["has_control_cases"] else [],
        conformity=conformity_notice(station, placements, _years_with_a_volume(station), day),
        operates=operates(current_viewer(), station["operator"]),
        next=next_step(request, station, due, findings, placements, words),
        due_count=len(due),
        scope=why_in_scope(station, *volumes_at(station)) if is_idle else None,
        past=ever_late(station),
        going_on=table(GOING_ON_COLUMNS, going_on_at(here), words),
        findings=table(for_viewer(cells.FINDING, cells.fill_in_column()), findings, words),
        lines=lines,
    )


def _open_incidents(station: int) -> list[Row]:
    return [row for row in incidents_at(station) if row["status"] in (IncidentStatus.OPEN, IncidentStatus.ACKNOWLEDGED)]


def _failed_checks(station: int) -> list[Row]:
    """Return the checks with an open case. Each has an estimate of the energy in doubt, until a correction is begun."""
    is_corrected = Exists(Correction.objects.filter(series_check=OuterRef("pk")))
    checks = SeriesCheck.objects.filter(station=station, case__status__in=_UNSETTLED).order_by("-date", "-id")
    has_data = Point.objects.filter(station=station).exists()
    return [
        {"check": check, "estimate": energy_in_doubt(check) if has_data and not check.is_corrected else None}
        for check in checks.annotate(is_corrected=is_corrected)
    ]


def _years_with_a_volume(station: Row) -> Iterator[int]:
    """This is a generator, so that the volumes are read only for a station whose meters are all new."""
    for rows in volumes_at(station):
        yield from (row["year"] for row in rows)
