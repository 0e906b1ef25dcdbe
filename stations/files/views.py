from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from common.messages import say
from core.decorators import writers_only
from core.exchange import originals
from core.exchange.attachments import ATTACHMENT
from core.ui.cells import url
from core.ui.downloads import download
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving
from stations.columns.files import ABOUT_A_FILE
from stations.files import services
from stations.files.queries import FILE_ROWS
from stations.models import StationFile
from stations.views.shortcuts import station_or_404


def download_of(file: StationFile) -> HttpResponse:
    return download(originals.read(file.sha256), file.name, file.content_type)


@require_safe
def content(request: HttpRequest, pk: int) -> HttpResponse:
    return download_of(get_object_or_404(StationFile, pk=pk))


@require_safe
def picture(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a JPEG or a PNG within a page. Its type was read from its content."""
    file = get_object_or_404(StationFile, pk=pk)
    if not file.content_type.startswith("image/"):
        raise Http404
    return HttpResponse(originals.read(file.sha256), content_type=file.content_type)


@writers_only
def file_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    file = None if pk is None else get_object_or_404(StationFile, pk=pk)
    station = file.station if file else station_or_404(code)
    back = url("station-documents", station.code)
    return FormPage(
        say("A file of station {station}", station=str(station)),
        [Section([*([] if file else [ATTACHMENT.but(required=True)]), *ABOUT_A_FILE])],
        saving(services.save_file, file, back, station=station.code),
        back,
        FILE_ROWS.rows(pk=pk)[0] if file else {},
        editing=bool(file),
        intro=say("The TSO and the station’s DSO both see it."),
        links=[(say("Delete"), url("station-file-delete", pk))] if file else [],
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(StationFile, pk=pk)
    what, back = say("The attachment {name}.", name=file.name), url("station-documents", file.station.code)
    return confirm_deletion(request, what, services.delete_file, file, back)
