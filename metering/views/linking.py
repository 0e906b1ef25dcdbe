"""The forms that link a point, undo its link, or set it aside."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.faults import Stale
from common.messages import Message, say
from common.types import Values
from core.decorators import writers_only
from core.exchange.models import InboxFile
from core.parties.models import Party
from core.parties.queries import dso_choices
from core.scope import current_viewer
from core.ui.cells import facts, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import saving
from core.writing import commit
from metering import columns
from metering.models import Point
from metering.models.points import Commodity
from metering.queries import points as queries
from metering.queries.periods import periods
from metering.services import linking
from metering.views.points import ABOUT_POINT, values_page
from stations.models import Line, Station

_DSO = replace(columns.DSO, required=True, help=None)


def _point(pk: int) -> Point:
    point: Point = get_object_or_404(queries.POINT_ROWS.queryset(), pk=pk)
    return point


def _page(point: Point, title: Message, service: Callable[..., Any], fields: list[Any], **settings: Any) -> FormPage:
    back = url("set-aside-points" if point.set_aside else "waiting-points" if point.is_waiting else "linked-points")
    save = saving(service, point, back)
    sections = [Section(fields)] if fields else []
    return FormPage(title, sections, save, back, editing=True, depends_on=point.version, **settings)


def _respond(request: HttpRequest, point: Point, page: FormPage) -> HttpResponse:
    (row,) = queries.POINT_ROWS.rows(pk=point.pk)
    return replace(page, template="metering/point_form.html").respond(
        request, named=facts(ABOUT_POINT, row, get_translator())
    )


def _link_page(request: HttpRequest, point: Point, links: list[tuple[Message, str]], page: FormPage) -> HttpResponse:
    if point.set_aside or not point.is_waiting:
        label = say("Put it back on the waiting list") if point.set_aside else say("Undo the link")
        links.append((label, url("point-unlink", point.pk)))
    if not point.set_aside:
        links.append((say("Set it aside"), url("point-set-aside", point.pk)))

    def save(values: Values) -> str:
        page.save(values)
        return _after_linking(point.pk) or page.back

    done = say("Linked. Where other files have the same hours, the highest status holds, and then the latest file.")
    return _respond(request, point, replace(page, save=save, links=links, submit=say("Link this point"), done=done))


def _after_linking(pk: int) -> str | None:
    """Return the address of the point's values, unless another point of its latest file still waits."""
    (row,) = queries.POINT_ROWS.rows(pk=pk)
    waiting = queries.POINT_ROWS.queryset().filter(queries.IS_WAITING).values_list("pk", flat=True)
    if row["file_id"] and periods(delivery__file=row["file_id"]).keys().isdisjoint(waiting):
        return values_page(row)
    return None


@writers_only
def link_to_station(request: HttpRequest, pk: int) -> HttpResponse:
    point = _point(pk)
    suggestion = queries.suggest_links([point])[pk]
    link = point.link or suggestion.link
    stations = Station.objects.all()
    if point.sender_id is not None:
        stations = stations.filter(current_dso=point.sender_id) | stations.filter(pk=point.station_id or 0)
    station = stations.filter(pk=point.station_id or suggestion.station or 0).first()
    line = Line.objects.filter(pk=(link and link.line) or 0).first()
    page = _page(
        point,
        say("Link {point} to a line or a station", point=str(point)),
        linking.link_to_station,
        [columns.STATION, columns.LINE, columns.NODE],
        initial={
            "station": station,
            "line": line.name if line else "" if link else point.line_name,
            "node": link.node if link else point.node_name,
        },
        suggestions={"line": sorted(station.lines.values_list("name", flat=True)) if station else []},
    )
    other = [(say("It is an access point"), url("point-link-access-point", pk))]
    return _link_page(request, point, other, page)


@writers_only
def link_to_access_point(request: HttpRequest, pk: int) -> HttpResponse:
    point = _point(pk)
    linked = point.access_point
    dso = linked.dso if linked else Party.objects.filter(pk=point.named_dso_id or 0).first()
    name = replace(columns.NAME, help=say("For a new access point."))
    page = _page(
        point,
        say("Link {point} to an access point", point=str(point)),
        linking.link_to_access_point,
        [columns.EAN, name, _DSO] if point.sender_id is None else [columns.EAN, name],
        intro=say("If no access point has this EAN, it is added."),
        initial={"ean": linked.ean if linked else point.ean, "dso": dso and dso.code},
        choices={"dso": dso_choices()},
    )
    other = [(say("It is a line or a station"), url("point-link", pk))] if point.commodity == Commodity.GAS else []
    return _link_page(request, point, other, page)


def _confirm(
    request: HttpRequest, pk: int, service: Callable[..., Any], title: Message, intro: Message
) -> HttpResponse:
    point = _point(pk)
    page = _page(point, title, lambda batch, row, _values: service(batch, row), [], intro=intro, submit=title)
    return _respond(request, point, page)


@writers_only
def unlink(request: HttpRequest, pk: int) -> HttpResponse:
    intro = say("Its values are kept, and count nowhere until it is linked again.")
    return _confirm(request, pk, linking.unlink, say("Put it back on the waiting list"), intro)


@writers_only
def set_aside(request: HttpRequest, pk: int) -> HttpResponse:
    intro = say("Its values are kept, those of later files too. They count nowhere, and it leaves the waiting list.")
    return _confirm(request, pk, linking.set_aside, say("Set it aside"), intro)


@writers_only
def add_as_access_points(request: HttpRequest) -> HttpResponse:
    by_file, back = queries.possible_access_points(), url("waiting-points")
    files = InboxFile.objects.filter(pk__in=by_file).order_by("-pk").values_list("pk", "name")
    choices = {pk: say("{file}: {count} waiting", file=name, count=Decimal(len(by_file[pk]))) for pk, name in files}

    def save(values: Values) -> str:
        if values["file"] not in by_file:
            raise Stale
        commit(linking.add_as_access_points, by_file[values["file"]], values.get("dso"))
        return back

    dso = replace(columns.DSO, help=say("Needed if the file does not tell whose they are."))
    return FormPage(
        say("Add as access points"),
        [Section([columns.FILE, dso] if current_viewer().is_tso else [columns.FILE])],
        save,
        back,
        editing=True,
        depends_on=[point.pk for points in by_file.values() for point in points],
        intro=say(
            "Each waiting point that the file names by its EAN alone becomes an access point. First set aside those "
            "that you do not want."
        )
        if choices
        else say("No point that has only an EAN is waiting."),
        submit=say("Add"),
        done=say("The access points are added, with their values."),
        choices={"file": choices, "dso": dso_choices()},
    ).respond(request)
