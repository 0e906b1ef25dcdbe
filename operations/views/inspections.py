"""Owners' inspections: the list, an inspection's page, and its forms."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import say
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, action, facts, table, url, without
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.service_forms import confirm_deletion
from operations import cells, columns
from operations.models import Inspection, InspectionDate
from operations.queries.inspections import DONE_ROWS, INSPECTION_FILTERS, INSPECTION_ROWS, INSPECTION_SEARCH
from operations.services import inspections as services
from operations.views.shortcuts import row_or_404, service_form, values_of, viewer_batch
from stations.views.shortcuts import station_or_404

_DETAILS = (
    *without(cells.INSPECTION_COLUMNS, "title", "status"),
    *map(ListColumn.of, (columns.CATEGORY, columns.STOPPED_ON)),
)
_DONE = (columns.DONE_ON, columns.REFERENCE)
_DELETE = action(say("Delete"), lambda row: url("inspection-date-delete", row["id"]))


def inspection_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "inspections",
        say("Owners’ inspections"),
        INSPECTION_ROWS,
        for_viewer(*cells.INSPECTION_COLUMNS),
        empty=say("None yet. An engineer adds one on a station’s page, under Operations."),
        filters=INSPECTION_FILTERS,
        search=INSPECTION_SEARCH,
    ).respond(request, intro=say("They are on the due list too, and never change a station’s status."))


def inspection_page(request: HttpRequest, pk: int) -> HttpResponse:
    row, words = row_or_404(INSPECTION_ROWS, pk), get_translator()
    owns = cells.is_own(row["owner"])
    context = {
        "inspection": row,
        "status": SafeString(cells.INSPECTION_STATUS.content(row, words)),
        "details": facts(for_viewer(*_DETAILS), row, words),
        "dates": table(
            [*map(ListColumn.of, _DONE), *([_DELETE] if owns else [])], DONE_ROWS.rows(inspection=pk), words
        ),
        "owns": owns,
    }
    return render(request, "operations/inspection.html", context)


@writers_only
def add_inspection(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    return service_form(
        request,
        say("A recurring inspection at station {station}", station=str(station)),
        [column for column in columns.INSPECTION if column is not columns.STOPPED_ON],
        services.save_inspection,
        None,
        url("station-operations", station.code),
        given={"station": station.code},
        intro=say("Of an installation that your party owns, such as its cathodic protection or odorisation."),
    )


def change_inspection(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = _own_or_404(pk)
    return service_form(
        request,
        say("A recurring inspection at station {station}", station=str(inspection.station)),
        columns.INSPECTION,
        services.save_inspection,
        inspection,
        inspection.page,
        initial=values_of(inspection, columns.INSPECTION),
        editing=True,
    )


def record_done(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = _own_or_404(pk)
    title, page = say("{label}: {value}", label=say("Inspection done"), value=str(inspection)), inspection.page
    initial = {"date": today()}
    return service_form(request, title, _DONE, services.record_done, inspection, page, then=page, initial=initial)


def delete_done(request: HttpRequest, pk: int) -> HttpResponse:
    done = get_object_or_404(InspectionDate, pk=pk)
    inspection = _own_or_404(done.inspection_id)
    what = say("That “{title}” was done on {date}.", title=inspection.title, date=done.date)
    return confirm_deletion(request, what, services.delete_done, done, inspection.page)


def _own_or_404(pk: int) -> Inspection:
    inspection = get_object_or_404(Inspection, pk=pk)
    services.require_owner(viewer_batch(), inspection)
    return inspection
