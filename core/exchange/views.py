import hashlib
from dataclasses import replace
from html import escape
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from common.faults import Refused
from common.messages import Message, Translator, say
from common.questions import ANSWER
from core.decorators import writers_only
from core.exchange import causes as by_cause
from core.exchange import originals, report_tables, services
from core.exchange.file_types import TYPES, switched_off_types
from core.exchange.importers import bulk_importers
from core.exchange.instructions import Ask, Instructions
from core.exchange.models import FileStatus, InboxFile
from core.exchange.queries import FILE_ROWS
from core.exchange.reports import SET_ASIDE, faults_of, questions_of, refused_in_words, summary_of
from core.exchange.undo.views import undo_offer
from core.scope import Channel, current_viewer
from core.ui.cells import ListColumn, badge, url
from core.ui.downloads import download
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from core.writing import commit
from formats.tables import limits
from formats.tables.numbers import AMBIGUOUS
from formats.tables.reader import DECIMAL_MARKS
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
    status = badge(row["status"], str(STATUSES[row["status"]]))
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


def file_page(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(InboxFile.objects.select_related("sender", "undone_by"), pk=pk)
    words, faults, viewer = get_translator(), faults_of(file.report), current_viewer()
    may_act, told = viewer.can_write and services.is_own(file), Instructions.from_json(file.instructions)
    if may_act and file.status == FileStatus.WAITING and "draft" in file.report:
        return redirect("file-mapping", pk)
    causes = file.report.get("causes", [])
    listed = sum(each["count"] for each in causes) or sum(fault.level == "error" for fault in faults)
    others = [fault for fault in faults if not (causes and (fault.level == "error" or fault.code == SET_ASIDE))]
    context = {
        "file": file,
        "type": TYPES.get(file.type),
        "by_folder": file.channel == Channel.FOLDER,
        "refused_parts": refused_in_words(file.refused_parts),
        "summary": summary_of(file.report, words),
        "links": _links(file.same_as or file),
        "faults": (report_tables.coded_fault_table if file.is_bulk else report_tables.fault_table)(others, words),
        "unlisted_errors": max(file.report["errors"] - listed, 0),
        "causes": list(by_cause.shown(causes, words)),
        "can_mend": any(each["cells"] for each in causes),
        "mends": report_tables.mends(told.mends, words),
        "has_mapping": bool(told.mapping),
        "takes_mapping": file.type == "register" and file.sha256,
        "stations": file.report.get("stations"),
        "rest": "rest" in file.report,
        "needs_decimal": any(fault.code == AMBIGUOUS for fault in faults),
        "questions": report_tables.questions(file.report, words),
        "groups": list(report_tables.groups(file.report, words)),
        "undo": undo_offer(file),
        "may_act": may_act,
        "may_answer": may_act and file.status in services.UNSETTLED,
    }
    return render(request, "core/exchange/file.html", context)


def _links(file: InboxFile) -> list[tuple[Message, str]]:
    if not (file.is_bulk and file.status == FileStatus.LOADED):
        return []
    return [link for importer in bulk_importers() for link in importer.links(file)]


@require_POST
@writers_only
def act_on_file(request: HttpRequest, pk: int) -> HttpResponse:
    file, words = get_object_or_404(InboxFile, pk=pk), get_translator()
    action = request.POST.get("action", "")
    try:
        services.require_version(file, request.POST.get("version", ""))
        if action == "discard":
            commit(services.discard, file)
        elif told := _new_instructions(request, file, action):
            services.preview_again(file, None, instructions=told, may_queue=True)
        elif action == "answer" or ANSWER.fullmatch(action) or (action == "load" and _has_new_answers(request, file)):
            services.preview_again(file, None, _answers(request, file, action), may_queue=True)
        elif action != "load":
            services.preview_again(file, action if action in DECIMAL_MARKS else None, may_queue=True)
        elif file.is_bulk:
            services.confirm(file, may_queue=True)
        elif (file := services.confirm(file, may_queue=True)).status == FileStatus.LOADED:
            if file.refused_parts:  # the page offers the rest
                return redirect("file", pk)
            messages.success(request, words(say("{file} is loaded.", file=file.name)))
            return redirect("dashboard")
        elif file.status != FileStatus.REFUSED and not file.is_busy:
            messages.warning(request, words(services.CHANGED_SINCE))
    except Refused as refusal:
        messages.error(request, words(refusal.faults[0].message))
    return redirect("file", pk)


def _new_instructions(request: HttpRequest, file: InboxFile, action: str) -> Instructions | None:
    """Return the instructions as this button changes them. With new corrections, even “Load” first previews."""
    told = Instructions.from_json(file.instructions)
    if unmend := request.POST.get("unmend"):
        return replace(told, mends=tuple(x for index, x in enumerate(told.mends) if unmend not in ("all", str(index))))
    changes: dict[str, dict[str, Any]] = {
        "mend": {},
        "map": {"ask": Ask.ALWAYS},
        "sound": {"sound_only": True},
        "whole": {"sound_only": False},
    }
    typed = by_cause.posted_mends(file.report.get("causes", []), request.POST)
    return replace(told.with_mends(typed), **changes.get(action, {})) if typed or action in changes else None


def _answers(request: HttpRequest, file: InboxFile, for_the_rest: str) -> list[str]:
    """Collect the posted answers. The button for all other questions answers only those that the page showed."""
    shown = questions_of(file.report)[: report_tables.SHOWN_QUESTIONS]
    chosen = ((each, request.POST.get(each.key) or each.answer or for_the_rest) for each in shown)
    return [f"{question.key}={choice}" for question, choice in chosen if choice in question.choices]


def _has_new_answers(request: HttpRequest, file: InboxFile) -> bool:
    return any(request.POST.get(each.key, each.answer) != each.answer for each in questions_of(file.report))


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
    return download(data, f"{file.name}.zip" if data.startswith(b"PK") and "." not in file.name else file.name)
