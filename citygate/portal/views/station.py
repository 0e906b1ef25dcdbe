from datetime import date

from django.db.models import Exists, OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from citygate.portal.views.station_metering import HAS_DATA, measured_years, metering_context
from common.dates import today
from common.messages import Message, say
from common.text import tidy
from compliance import cells, timeline
from compliance import queries as compliance
from compliance.cells import EDIT
from compliance.history.answer import ABOUT_THE_PAST, ever_late
from compliance.instruments import chain
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Configuration, ControlCase, InstrumentPlacement
from compliance.planning.cells import WORK_OR_INSPECTION, plan_columns, subject_column
from compliance.planning.queries import add_plans, with_plans
from compliance.proposals.queries import WAITING_AT_STATION
from compliance.queries.conformity import ABOUT_CONFORMITY, conformity_notice
from compliance.queries.rows import CONTROL_CASE_ROWS
from compliance.queries.volumes import volumes_by_year
from compliance.register.facts import measured_from, placement_from
from compliance.rules import Status, reasons
from compliance.rules.consistency import line_order
from compliance.services.configurations import operates
from core.parties.cells import for_viewer
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, action, facts, table, url, without
from core.ui.i18n import get_translator
from core.ui.rows import Row, text
from incidents.cells import BRIEF
from incidents.queries.incidents import incidents_at
from operations.cells import GOING_ON_COLUMNS
from operations.queries.inspections import inspections_at, status_on
from operations.queries.overview import going_on_at
from stations import queries
from stations.cells import with_local_months
from stations.columns import CHANGES, STATIONS, VOLUMES
from stations.custom_fields.queries import custom_facts
from stations.models import Placement

LATEST = 6
LATEST_INCIDENTS = 3

_STATION = queries.STATIONS_TODAY.plus(
    dso="current_dso__name",
    status="standing__status",
    in_doubt="standing__in_doubt",
    in_series=Subquery(Configuration._base_manager.filter(station=OuterRef("pk"), restored_at=None).values("pk")),
    proposals=WAITING_AT_STATION,
    has_instruments=Exists(InstrumentPlacement._base_manager.filter(station=OuterRef("pk"), removed_on=None)),
    **HAS_DATA,
    **ABOUT_CONFORMITY,
    **ABOUT_THE_PAST,
    open_cases=Exists(ControlCase._base_manager.filter(station=OuterRef("pk"), closed_on=None)),
)
_DETAILS = [ListColumn.of(column) for column in STATIONS.columns[2:] if column.name != "address"]
# The station is known, so these need no join to it.
_OBLIGATIONS = compliance.OBLIGATION_ROWS.only("due", "status", "kind", "serial", "meter_id", "reason").but(
    order=("due", "id")
)
_PLANNED = with_plans(_OBLIGATIONS)
_FINDINGS = compliance.FINDING_ROWS.only("station", "code", "message", "meter_id", "placement_id")
_VOLUMES = queries.VOLUME_ROWS.only("id", "year", "volume").but(order=("-year",))
_LINES = queries.LINE_ROWS.only("id", "line", "line_ean").but(order=())
_CHECKS = compliance.SERIES_CHECK_ROWS.plus(case="case__status")
_PLACEMENTS = queries.METER_TABLE_ROWS.plus(line_id="line", **queries.AUTHORS)
_CHANGES = queries.CHANGE_ROWS.plus(dso=text("dso__name"))


def station_page(request: HttpRequest, code: str) -> HttpResponse:
    matches = _STATION.rows(code=code) if code == tidy(code) else []
    if not matches:
        raise Http404
    station, words, day = matches[0], get_translator(), today()
    here = station["id"]
    obligations = _PLANNED.rows(station=here)
    inspections = [] if station["status"] == Status.CLOSED else inspections_at(station["id"], day)
    placements = sorted(
        _PLACEMENTS.rows(station=here), key=lambda row: (line_order(row["line"]), placement_from(row).turn)
    )
    controls = compliance.CONTROL_ROWS.rows(meter__in=Placement.objects.filter(station=here).values("meter"))
    checks = _CHECKS.rows(station=here)
    entered, measured = _VOLUMES.rows(station=here), measured_years(station)
    volumes = volumes_by_year(entered, measured, day)
    listed_volumes = volumes if "volumes" in request.GET else volumes[:LATEST]
    costs = compliance.COST_ROWS.rows(station=here, limit=LATEST + 1)
    lines, tests = _lines(_LINES.rows(station=here), placements, day), list[Row]()
    if station["has_instruments"]:
        chains = chain.Chains([here])
        tests = _due_tests(station, chains)
        for line in lines:
            line["chain"] = chain.drawn(chains, station, line, obligations, words)

    def edit(page: str) -> ListColumn:
        return action(EDIT, lambda row: url(page, row["id"]) if row["id"] else None)

    due_columns = (
        DUE,
        cells.DUE_STATUS,
        WORK_OR_INSPECTION,
        subject_column(station["has_instruments"]),
        cells.REASON,
        *plan_columns(request),
    )
    volume_columns = for_viewer(
        *(cells.BOTH_VOLUMES if measured else map(ListColumn.of, VOLUMES.columns[1:])), edit("volume-edit")
    )
    change_columns = for_viewer(*map(ListColumn.of, CHANGES.columns[1:]), edit("change-edit"))
    check_columns = for_viewer(*without(cells.SERIES_CHECK_COLUMNS, "station"), tso_writes=True)
    context = {
        "station": station,
        "status": SafeString(cells.STATION_STATUS.content(station, words)),
        "scope": reasons.scope(
            station["status"],
            station["closed_on"],
            {row["year"]: row["volume"] for row in entered},
            day,
            {row["year"]: measured_from(row) for row in measured},
        ),
        "past": ever_late(station),
        "obligations": table(due_columns, sorted(obligations + inspections + tests, key=lambda row: row["due"]), words),
        "going_on": table(GOING_ON_COLUMNS, going_on_at(station["id"]), words),
        "findings": table(for_viewer(cells.FINDING, cells.fill_in_column()), _FINDINGS.rows(station=here), words),
        "incidents": table(BRIEF, incidents_at(station["id"], LATEST_INCIDENTS), words),
        "lines": lines,
        "conformity": conformity_notice(station, placements, [row["year"] for row in volumes], day),
        "control_cases": CONTROL_CASE_ROWS.rows(station=here, closed_on=None) if station["open_cases"] else [],
        "timeline": timeline.draw(timeline.lives(placements, controls, checks, obligations), day, words),
        **metering_context(station, [row for row in checks if row["case"] in ("open", "overdue")], words),
        "operates": station["series"] and operates(current_viewer(), station["operator"]),
        "checks": table(check_columns, checks[:LATEST], words),
        "more_checks": len(checks) > LATEST,
        "controls": table(for_viewer(*cells.CONTROL_COLUMNS), controls, words),
        "volumes": table(volume_columns, listed_volumes, words),
        "more_volumes": len(volumes) > len(listed_volumes),
        "changes": table(change_columns, _CHANGES.rows(station=here), words),
        "costs": table(
            for_viewer(*without(cells.COST_COLUMNS, "station", "reference", "reason")), costs[:LATEST], words
        ),
        "more_costs": len(costs) > LATEST,
        "details": facts(_DETAILS, with_local_months(station, words), words),
        "custom_fields": custom_facts("station", here, words),
    }
    return render(request, "citygate/portal/station.html", context)


def _due_tests(station: Row, chains: chain.Chains) -> list[Row]:
    """Return the tests that are due soon or overdue, with their plans. The chain shows the others' state."""
    about = {"station": station["station"], "station_id": station["id"], "kind": INSTRUMENT_TEST, "meter_id": None}
    own = (row for row in chains.parts if row["placement_id"] and row["due"] and row["status"] != Status.OK)
    tests = [row | about | {"serial": row["instrument"], "status": status_on(today(), row["due"])} for row in own]
    if tests:
        add_plans(tests)
    return tests


def _lines(lines: list[Row], placements: list[Row], day: date) -> list[Row]:
    """Return each line with its current meter, and with any that is planned."""
    for line in lines:
        own = [row for row in placements if row["line_id"] == line["id"] and (row["removed_on"] or date.max) > day]
        line |= {"placements": own, "is_free": all(row["removed_on"] for row in own)}
        for row in own:
            row["planned"] = (row["installed_on"] or date.min) > day
            row["about"] = " ".join(filter(None, (row["make"], row["model"], row["size"])))
            row["period"] = _period(row)
            row |= {"may_correct": queries.may_correct(row), "may_undo": _may_undo(row, placements)}
    return sorted(lines, key=lambda line: line_order(line["line"]))


def _may_undo(placement: Row, placements: list[Row]) -> bool:
    side = side_of(current_viewer())
    if placement["author"] != side or placement["removed_on"] or not placement["installed_on"]:
        return False
    swapped_out = placement["line_id"], placement["installed_on"], side
    return any((row["line_id"], row["removed_on"], row["removal_author"]) == swapped_out for row in placements)


def _period(placement: Row) -> Message:
    if placement["installed_on"] is None:
        start = say("Placement date not known")
    else:
        day = placement["installed_on"]
        start = say("Planned from {date}", date=day) if placement["planned"] else say("Since {date}", date=day)
    return say("{start}, until {date}", start=start, date=placement["removed_on"]) if placement["removed_on"] else start
