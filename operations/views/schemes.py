"""Operating schemes: the list, a scheme's page, and its forms."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from common.messages import say
from core.decorators import writers_only
from core.parties import columns as sides
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from operations import cells, columns
from operations.models import Scheme, SchemeProblem
from operations.queries.schemes import PROBLEM_ROWS, SCHEME_ROWS, SET_POINT_ROWS
from operations.services import schemes as services
from operations.services.checks import require_side, station_and_dso
from operations.views.shortcuts import row_or_404, service_form, values_of, viewer_batch
from stations.cells import NAME
from stations.views.shortcuts import station_or_404

_PROBLEM = (
    ListColumn("sender", say("Raised by"), sides.SIDE.labels),
    ListColumn("raised_at", say("Raised at")),
    ListColumn("tso_agreed_at", say("The TSO agreed at")),
    ListColumn("dso_agreed_at", say("The DSO agreed at")),
)
_TEXTS = (ListColumn.of(columns.PROBLEM), ListColumn.of(columns.SOLUTION))
_SEND = say("Send")


def scheme_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "operating-schemes",
        say("Operating schemes"),
        SCHEME_ROWS,
        for_viewer(*cells.SCHEME_COLUMNS),
        empty=say("None yet. For a station that the TSO owns, the DSO supplies its pressures on the station’s page."),
        filters=(BY_DSO,),
        search=("station__search_text",),
    ).respond(request)


def scheme_page(request: HttpRequest, pk: int) -> HttpResponse:
    row, words, viewer = row_or_404(SCHEME_ROWS, pk), get_translator(), current_viewer()
    problems = [
        each | {"details": facts(_PROBLEM, each, words), "texts": facts(_TEXTS, each, words)}
        for each in PROBLEM_ROWS.rows(scheme=pk)
    ]
    context = {
        "scheme": row,
        "details": facts(for_viewer(cells.STATION, NAME, DSO, *cells.SCHEME_FACTS), row, words),
        "special_case": row["special_case"] and services.SPECIAL_CASE,
        "set_points": table(cells.SET_POINT_COLUMNS, SET_POINT_ROWS.rows(scheme=pk), words),
        "problems": problems,
        "writes_for": viewer.can_write and side_of(viewer),
        "still_ours": viewer.acts_for(row["keeper_id"]),
    }
    return render(request, "operations/scheme.html", context)


def pressures_form(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    require_side(viewer_batch(), sides.DSO, services.DSO_SUPPLIES)
    scheme = Scheme.objects.filter(**station_and_dso(station)).first()
    return service_form(
        request,
        say("Pressures downstream of station {station}", station=str(station)),
        columns.PRESSURES,
        services.save_scheme,
        scheme,
        url("station-operations", station.code),
        given={"station": station.code},
        initial=values_of(scheme, columns.PRESSURES),
        editing=True,
        submit=_SEND,
    )


def set_points_form(request: HttpRequest, pk: int) -> HttpResponse:
    scheme, fields = get_object_or_404(Scheme, pk=pk), [columns.SETTINGS]
    require_side(viewer_batch(), sides.TSO, services.TSO_KEEPS)
    return service_form(
        request,
        say("Set points of station {station}", station=scheme.about),
        fields,
        services.record_set_points,
        scheme,
        scheme.page,
        initial=values_of(services.latest_set_points(scheme), fields),
        editing=True,
        intro=say("This makes a new version. The DSO sees it only once you share it at its request."),
    )


def request_form(request: HttpRequest, pk: int) -> HttpResponse:
    scheme = get_object_or_404(Scheme, pk=pk)
    require_side(viewer_batch(), sides.DSO, services.DSO_SUPPLIES)
    title = say("Ask for the set points of station {station}", station=scheme.about)
    return service_form(request, title, (), services.request_set_points, scheme, scheme.page, submit=_SEND)


def share_form(request: HttpRequest, pk: int) -> HttpResponse:
    scheme = get_object_or_404(Scheme, pk=pk)
    require_side(viewer_batch(), sides.TSO, services.TSO_KEEPS)
    latest = services.latest_set_points(scheme)
    return service_form(
        request,
        say("Share the set points of station {station}", station=scheme.about),
        (),
        services.share_set_points,
        scheme,
        scheme.page,
        editing=True,
        depends_on=latest and latest.number,
        intro=latest and say("{party} gets version {number}.", party=scheme.dso.name, number=latest.number),
        submit=_SEND,
    )


@writers_only
def problem_form(request: HttpRequest, pk: int) -> HttpResponse:
    scheme = get_object_or_404(Scheme, pk=pk)
    title, fields = say("A problem with the values of station {station}", station=scheme.about), [columns.PROBLEM]
    return service_form(request, title, fields, services.raise_problem, scheme, scheme.page, submit=_SEND)


@writers_only
def solution_form(request: HttpRequest, pk: int) -> HttpResponse:
    problem, fields = get_object_or_404(SchemeProblem, pk=pk), [columns.PROBLEM, columns.SOLUTION]
    return service_form(
        request,
        say("A problem with the values of station {station}", station=problem.about),
        fields,
        services.agree,
        problem,
        problem.page,
        initial=values_of(problem, fields),
        fixed=["problem"],
        editing=True,
        submit=say("Agree to this solution"),
    )
