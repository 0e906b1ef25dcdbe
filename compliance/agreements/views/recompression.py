"""The page and forms of a station's recompression installation."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from common.messages import say
from common.types import Values
from compliance.agreements import columns
from compliance.agreements.files import as_download
from compliance.agreements.models import Recompression, RecompressionDocument
from compliance.agreements.queries import DOCUMENT_ROWS, INSTALLATION_ROWS
from compliance.agreements.services import recompression
from core.decorators import writers_only
from core.exchange.attachments import ATTACHMENT
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, action, facts, table, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import confirm_deletion, saving
from core.writing import commit
from stations.views.shortcuts import station_or_404

_DOCUMENTS = (
    ListColumn("file", say("File"), link=lambda row: url("recompression-document", row["id"])),
    ListColumn("added_on", say("Added on"), style="date"),
    action(say("Delete"), lambda row: url("recompression-document-delete", row["id"])),
)


@require_safe
def installation_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    installation = next(iter(INSTALLATION_ROWS.rows(station=station.pk)), None)
    context = {
        "station": station,
        "installation": installation,
        "details": installation and facts([ListColumn.of(each) for each in columns.INSTALLATION], installation, words),
        "documents": table(for_viewer(*_DOCUMENTS), DOCUMENT_ROWS.rows(installation__station=station.pk), words),
    }
    return render(request, "compliance/agreements/recompression.html", context)


@writers_only
def installation_form(request: HttpRequest, code: str) -> HttpResponse:
    station, back = station_or_404(code), url("recompression", code)
    installation = Recompression.objects.filter(station=station).first()
    return FormPage(
        say("Recompression at station {station}", station=str(station)),
        [Section(columns.INSTALLATION)],
        saving(recompression.save_installation, installation, back, station=code),
        back,
        {column.name: getattr(installation, column.name, None) for column in columns.INSTALLATION},
        editing=True,
        links=[(say("Delete"), url("recompression-delete", installation.pk))] if installation else [],
    ).respond(request)


@writers_only
def delete_installation(request: HttpRequest, pk: int) -> HttpResponse:
    installation = get_object_or_404(Recompression, pk=pk)
    what = say("Recompression at station {station}", station=str(installation.station))
    back = url("recompression", installation.station.code)
    return confirm_deletion(request, what, recompression.remove_installation, installation, back)


@writers_only
def add_document(request: HttpRequest, pk: int) -> HttpResponse:
    installation = get_object_or_404(Recompression, pk=pk)
    back = url("recompression", installation.station.code)

    def save(values: Values) -> str:
        commit(recompression.attach, installation, values["attachment"])
        return back

    return FormPage(say("Add a document"), [Section([ATTACHMENT.but(required=True)])], save, back).respond(request)


@require_safe
def document(request: HttpRequest, pk: int) -> HttpResponse:
    return as_download(get_object_or_404(RecompressionDocument, pk=pk))


@writers_only
def delete_document(request: HttpRequest, pk: int) -> HttpResponse:
    document_row = get_object_or_404(RecompressionDocument, pk=pk)
    what, back = (
        say("The attachment {name}.", name=document_row.name),
        url("recompression", document_row.installation.station.code),
    )
    return confirm_deletion(request, what, recompression.remove_document, document_row, back)
