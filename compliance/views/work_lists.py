"""The lists of work done."""

from django.http import HttpRequest, HttpResponse

from common.messages import say
from compliance import queries
from compliance.cells import CONTROL_COLUMNS, COST_COLUMNS, EDIT, SERIES_CHECK_COLUMNS
from compliance.columns import CONTROLS, COSTS, METER_TYPES, SERIES_CHECKS, TECHNIQUES
from compliance.curves import DEFAULT_LIMITS
from compliance.queries.rows import count_controls
from compliance.runs.queries import count_pending
from compliance.runs.states import pending_runs
from compliance.views.register_lists import add_button
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.listing import Listing
from core.ui.selection import Filter
from stations.columns import STATION


def controls(request: HttpRequest) -> HttpResponse:
    return Listing(
        "controls",
        say("Controls"),
        queries.CONTROL_ROWS.but(tally=count_controls),
        for_viewer(*CONTROL_COLUMNS),
        empty=say("No control is on record. Record one from the page of its meter."),
        filters=(Filter.on(CONTROLS["kind"]), Filter.on(CONTROLS["outcome"]), *Filter.period("date")),
        search=("serial", "bench", "certificate"),
    ).respond(request)


def series_checks(request: HttpRequest) -> HttpResponse:
    return Listing(
        "series-checks",
        say("Series checks"),
        queries.SERIES_CHECK_ROWS,
        for_viewer(*SERIES_CHECK_COLUMNS, tso_writes=True),
        empty=say("No series check is on record. The TSO records one from the page of its station."),
        filters=(
            Filter.on(STATION),
            *(Filter.on(SERIES_CHECKS[name]) for name in ("verdict", "declared")),
            *Filter.period("date"),
        ),
        search=("station__search_text", "serial_a", "serial_b", "reference"),
        template="compliance/series_checks.html",
    ).respond(
        request,
        related=[(say("Series runs"), url("series-runs"))],
        waiting=pending_runs(*count_pending()),
    )


def costs(request: HttpRequest) -> HttpResponse:
    date, station, *others = COST_COLUMNS
    return Listing(
        "costs",
        say("Costs"),
        queries.COST_ROWS.plus(dso_name="dso__name"),
        for_viewer(date, station, DSO, *others),
        empty=say("No cost is on record. Record one from the page of its station."),
        filters=(Filter.on(STATION), BY_DSO, Filter.on(COSTS["kind"]), *Filter.period("date")),
        search=("station", "reference"),
    ).respond(request)


def techniques(request: HttpRequest) -> HttpResponse:
    columns = (DSO if column.name == "dso" else ListColumn.of(column) for column in TECHNIQUES.columns)
    return Listing(
        "techniques",
        say("In-service techniques"),
        queries.TECHNIQUE_ROWS.plus(dso_name="dso__name"),
        for_viewer(*columns, action(EDIT, lambda row: url("technique-edit", row["id"]))),
        empty=say("No technique is on record, so no in-service check counts yet."),
        filters=(BY_DSO,),
        search=("technique",),
    ).respond(request, buttons=add_button(say("Add a technique"), "technique-add"))


def meter_types(request: HttpRequest) -> HttpResponse:
    intro = say(
        "The limits of error curves. A meter that fits no type gets those of a turbine meter: {low_limit}% below "
        "{transition} × Qmax, and {high_limit}% from there.",
        **DEFAULT_LIMITS,
    )
    return Listing(
        "meter-types",
        say("Meter types"),
        queries.METER_TYPE_ROWS,
        for_viewer(
            *map(ListColumn.of, METER_TYPES.columns),
            action(EDIT, lambda row: url("meter-type-edit", row["id"])),
            tso_writes=True,
        ),
        empty=say("No meter type has limits of its own."),
        search=("technology", "make", "model"),
    ).respond(
        request,
        intro=intro,
        buttons=add_button(say("Add a meter type"), "meter-type-add") if current_viewer().is_tso else [],
    )
