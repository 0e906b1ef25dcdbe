"""The tabs of a station that are tables: what is due, the work done, the metering, the costs and the details."""

from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse

from citygate.portal.station.due import ABOUT_INSTRUMENTS, chains_at, due_at, obligations_at
from citygate.portal.station.header import HEADER_ROWS, render_tab, station_or_404
from citygate.portal.station.volumes import volumes_at, why_in_scope
from citygate.portal.views.due import EXPLAINED_WORK
from common.dates import today
from compliance import cells, timeline
from compliance import queries as compliance
from compliance.models import Configuration, RunOutcome
from compliance.planning.cells import plan_columns, subject_column
from compliance.planning.due import add_plans_to_due
from compliance.queries.volumes import volumes_by_year
from compliance.register.facts import placement_from
from compliance.rules.consistency import line_order
from compliance.runs.cells import RUN_COLUMNS
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING
from compliance.services.configurations import operates
from compliance.views.runs import run_columns
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, action, facts, table, url, without
from core.ui.i18n import get_translator
from core.ui.rows import text
from metering.models import Flag
from metering.views.flags import flags_table
from stations import queries
from stations.cells import with_local_months
from stations.columns import CHANGES, STATIONS, VOLUMES
from stations.custom_fields.queries import custom_facts

LATEST = 6

_HERE = OuterRef("pk")
_FOR_DUE = HEADER_ROWS.plus(**ABOUT_INSTRUMENTS)
_FOR_WORK = HEADER_ROWS.plus(
    series="current_series",
    operator="current_operator",
    in_series=Exists(Configuration._base_manager.filter(station=_HERE, restored_at=None)),
)
_FOR_METERING = HEADER_ROWS.plus(
    closed_on="closed_on",
    has_runs=Exists(RunOutcome._base_manager.filter(station=_HERE, state__in=PENDING)),
    has_flags=Exists(Flag._base_manager.filter(station=_HERE)),
)
_FOR_DETAILS = queries.STATIONS_TODAY.plus(**HEADER_ROWS.paths)

_PLACEMENTS = queries.PLACEMENT_ROWS.plus(meter_id="meter")
_CHANGES = queries.CHANGE_ROWS.plus(dso=text("dso__name"))
_DETAILS = [ListColumn.of(column) for column in STATIONS.columns[2:] if column.name != "address"]


def _edit(page: str) -> ListColumn:
    return action(cells.EDIT, lambda row: url(page, row["id"]) if row["id"] else None)


def due(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(_FOR_DUE, code)
    add_plans_to_due(rows := due_at(station, chains_at(station)))
    subject = subject_column(station["has_instruments"])
    columns = (DUE, cells.DUE_STATUS, EXPLAINED_WORK, subject, cells.SHORT_REASON, *plan_columns(request))
    return render_tab(request, station, "due", due=table(columns, rows, get_translator()))


def work(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(_FOR_WORK, code), get_translator()
    placements = _PLACEMENTS.rows(station=station["id"])
    placements.sort(key=lambda row: (line_order(row["line"]), placement_from(row).turn))
    controls = compliance.CONTROL_ROWS.rows(meter__in={row["meter_id"] for row in placements})
    checks = compliance.SERIES_CHECK_ROWS.rows(station=station["id"])
    check_columns = for_viewer(*without(cells.SERIES_CHECK_COLUMNS, "station"), tso_writes=True)
    return render_tab(
        request,
        station,
        "work",
        timeline=timeline.draw(timeline.lives(placements, controls, checks, obligations_at(station)), today(), words),
        checks=table(check_columns, checks[:LATEST], words),
        more_checks=len(checks) > LATEST,
        may_prepare=station["series"] and not station["in_series"] and operates(current_viewer(), station["operator"]),
        controls=table(for_viewer(*cells.CONTROL_COLUMNS), controls, words),
    )


def metering(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(_FOR_METERING, code), get_translator()
    entered, measured = volumes_at(station)
    volumes = volumes_by_year(entered, measured, today())
    listed = volumes if "volumes" in request.GET else volumes[:LATEST]
    volume_columns = cells.BOTH_VOLUMES if measured else map(ListColumn.of, VOLUMES.columns[1:])
    runs = RUN_ROWS.rows(station=station["id"], state__in=PENDING, limit=LATEST + 1) if station["has_runs"] else []
    return render_tab(
        request,
        station,
        "metering",
        runs=table(run_columns(*without(RUN_COLUMNS, "station")), runs[:LATEST], words),
        more_runs=len(runs) > LATEST,
        flags=flags_table(station["id"], words) if station["has_flags"] else "",
        scope=why_in_scope(station, entered, measured),
        volumes=table(for_viewer(*volume_columns, _edit("volume-edit")), listed, words),
        more_volumes=len(volumes) > len(listed),
    )


def costs(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(HEADER_ROWS, code)
    rows = compliance.COST_ROWS.rows(station=station["id"], limit=LATEST + 1)
    shown = table(for_viewer(*without(cells.COST_COLUMNS, "station", "reason")), rows[:LATEST], get_translator())
    return render_tab(request, station, "costs", costs=shown, more_costs=len(rows) > LATEST)


def details(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(_FOR_DETAILS, code), get_translator()
    change_columns = for_viewer(*map(ListColumn.of, CHANGES.columns[1:]), _edit("change-edit"))
    return render_tab(
        request,
        station,
        "details",
        details=facts(_DETAILS, with_local_months(station, words), words),
        custom_fields=custom_facts("station", station["id"], words),
        changes=table(change_columns, _CHANGES.rows(station=station["id"]), words),
    )
