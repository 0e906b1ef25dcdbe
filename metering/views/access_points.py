"""Access points: their list and their form."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from common.messages import say
from core.decorators import writers_only
from core.parties.queries import dso_choices
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.service_forms import confirm_deletion, saving
from metering import columns
from metering.models import AccessPoint
from metering.queries import points as queries
from metering.services import access_points as services
from stations.models import Gos

ACCESS_POINT_COLUMNS = (
    ListColumn.of(columns.EAN, link=lambda row: url("access-point-data", row["id"])),
    *map(ListColumn.of, columns.ACCESS_POINT[1:]),
)
_LIST = Listing(
    "access-points",
    say("Access points"),
    queries.ACCESS_POINT_ROWS,
    ACCESS_POINT_COLUMNS,
    say("There are no access points yet. Add one, or load an NPS file and add those that it names."),
    queries.ACCESS_POINT_FILTERS,
    queries.ACCESS_POINT_SEARCH,
)
_EDIT = action(say("Edit"), lambda row: url("access-point-edit", row["id"]))


@require_safe
def access_points(request: HttpRequest) -> HttpResponse:
    viewer = current_viewer()
    visible_columns = [column for column in _LIST.columns if viewer.is_tso or column.name != "dso"]
    if not viewer.can_write:
        return replace(_LIST, columns=visible_columns).respond(request)
    buttons = [(say("Add an access point"), url("access-point-add"))]
    return replace(_LIST, columns=[*visible_columns, _EDIT]).respond(request, buttons=buttons)


@writers_only
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    stored = None if pk is None else get_object_or_404(AccessPoint, pk=pk)
    dso = [replace(columns.DSO, required=True, help=None)] if current_viewer().is_tso else []
    goses = Gos.objects.filter(Gos.visible_to(stored.dso_id)) if stored else Gos.objects.all()
    initial = queries.ACCESS_POINT_ROWS.rows(pk=pk)[0] if stored else {"commodity": "gas", "gos": ""}
    names = sorted({*goses.values_list("name", flat=True), initial["gos"]} - {""})
    back = url("access-points")
    return FormPage(
        say("Edit an access point") if stored else say("Add an access point"),
        [Section([columns.EAN, columns.NAME, *dso, replace(columns.COMMODITY, required=True), columns.GOS])],
        saving(services.save_access_point, stored, back),
        back,
        initial,
        editing=stored is not None,
        choices={"dso": dso_choices(), "gos": {name: name for name in names}},
        fixed=["dso"] if stored else [],
        links=[(say("Delete"), url("access-point-delete", pk))] if stored else [],
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    stored = get_object_or_404(AccessPoint, pk=pk)
    what = say("Access point {ean}", ean=str(stored))
    return confirm_deletion(request, what, services.delete_access_point, stored, url("access-points"))
