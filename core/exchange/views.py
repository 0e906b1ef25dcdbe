"""The list of files, the upload and the downloads."""

import hashlib
from html import escape
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from common.faults import Refused
from common.messages import Translator, say
from core.audit.downloads import with_private_name
from core.decorators import writers_only
from core.exchange import originals, services
from core.exchange.file_types import TYPES, switched_off_types
from core.exchange.instructions import Ask, Instructions
from core.exchange.models import PRIVATE_TYPE, FileStatus, InboxFile
from core.exchange.queries import FILE_ROWS
from core.exchange.reports import refused_in_words
from core.scope import Channel, current_viewer
from core.ui.cells import ListColumn, badge, url
from core.ui.downloads import download
from core.ui.i18n import display_value, get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.tables import limits
from formats.tables.rest import write_rest
from formats.tables.sources import InputFile
from formats.tables.writers import XLSX_TYPE

CHANNELS: dict[str, Any] = dict(Channel.choices)
STATUSES: dict[str, Any] = dict(FileStatus.choices)
UPLOAD_LIMITS = {
    "bytes": limits.BULK_BYTES,
    "mib": limits.FILE_BYTES // limits.MIB,
    "bulk_mib": limits.BULK_BYTES // limits.MIB,
    "rows": limits.ROWS,
    "too_large": say("The file is larger than the limit of {limit} MiB.", limit=limits.BULK_BYTES // limits.MIB),
}
FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    Filter("type", say("Type"), choices=TYPES, withheld=switched_off_types),
    Filter("channel", say("Through"), choices=CHANNELS),
)


def _status(row: Row, words: Translator) -> str:
    status = badge(row["status"], display_value(STATUSES[row["status"]], words))
    if not row["refused_parts"]:
        return status
    return f"{status}<br><small>{escape(words(refused_in_words(row['refused_parts'])))}</small>"


FILES = Listing(
    "files",
    say("Files"),
    FILE_ROWS,
    (
        ListColumn("name", say("File"), link=lambda row: url("file", row["id"]), style="prose"),
        ListColumn("type", say("Type"), TYPES),
        ListColumn("status", say("Status"), STATUSES, style="status", html=_status),
        ListColumn("refused_parts", say("Lines or values refused"), style="number", on_page=False),
        ListColumn("received_at", say("Received"), style="date"),
        ListColumn("sender", say("Sent by")),
        ListColumn("party", say("Party")),
        ListColumn("channel", say("Through"), CHANNELS),
    ),
    empty=say("No file has come in yet."),
    filters=FILTERS,
    search=("name",),
    template="core/exchange/files.html",
)


def files(request: HttpRequest) -> HttpResponse:
    return FILES.respond(request, limits=UPLOAD_LIMITS)


def uploaded_source(upload: Any) -> InputFile:
    limits.check_size(upload.size, upload.name, limits.BULK_BYTES)
    return InputFile(upload.name, upload.read())


@require_POST
@writers_only
def upload(request: HttpRequest) -> HttpResponse:
    try:
        if "file" not in request.FILES:
            raise Refused.because(say("Choose a file first."))
        source = uploaded_source(request.FILES["file"])
        return redirect("file", services.receive(source, load=False, instructions=_first(source), may_queue=True).pk)
    except Refused as refusal:
        messages.error(request, get_translator()(refusal.faults[0].message))
        return redirect("files")


def _first(source: InputFile) -> Instructions:
    """Return the instructions for an upload. The very same file as before keeps its corrections."""
    same = InboxFile.objects.filter(party=current_viewer().party_id, sha256=hashlib.sha256(source.data).hexdigest())
    earlier = same.exclude(status=FileStatus.DISCARDED).filter(name=source.name).order_by("-pk")
    mends = Instructions.from_json(earlier.values_list("instructions", flat=True).first() or {}).mends
    return Instructions(mends=mends, ask=Ask.IF_NEEDED)


def original(request: HttpRequest, pk: int) -> HttpResponse:
    return original_download(get_object_or_404(InboxFile, pk=pk))


def rest(request: HttpRequest, pk: int) -> HttpResponse:
    return rest_download(get_object_or_404(InboxFile, pk=pk))


def rest_download(file: InboxFile) -> HttpResponse:
    if "rest" not in file.report:
        raise Http404
    name = f"{file.name.rsplit('.', 1)[0].removesuffix('-rest')}-rest.xlsx"
    return download(write_rest(file.report["rest"], get_translator()), name, XLSX_TYPE)


def original_download(file: InboxFile) -> HttpResponse:
    if not file.sha256:
        raise Http404
    data = originals.read(file.sha256)
    # A folder is stored as a zip under the folder's name, so add the suffix.
    response = download(data, f"{file.name}.zip" if data.startswith(b"PK") and "." not in file.name else file.name)
    return with_private_name(response) if file.type == PRIVATE_TYPE else response
