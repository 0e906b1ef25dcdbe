from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from common.faults import Refused
from common.messages import say
from compliance.mappings import services
from compliance.mappings.page import MappingPage
from compliance.mappings.posted import moved_header, posted_mapping
from compliance.mappings.queries import MAPPING_ROWS
from compliance.queries.register import register_for_mapping
from compliance.register.mapping.checks import faults_in
from compliance.register.mapping.document import Mapping, SheetMapping, as_bytes
from compliance.register.mapping.drafts import Draft
from compliance.register.mapping.questions import Questioner, without_guesses
from core.decorators import writers_only
from core.exchange import services as inbox
from core.exchange.instructions import Ask, Instructions
from core.exchange.models import FileStatus, InboxFile
from core.ui.downloads import download
from core.ui.i18n import get_translator
from core.writing import commit

_NEW_QUESTIONS = say("Your changes have raised new questions. Look at them, and then go on.")


@writers_only
def map_file(request: HttpRequest, pk: int) -> HttpResponse:
    file, words = get_object_or_404(InboxFile, pk=pk), get_translator()
    if not (file.status == FileStatus.WAITING and "draft" in file.report and inbox.is_own(file)):
        return redirect("file", pk)
    draft, register = Draft.from_json(file.report["draft"]), register_for_mapping()
    mapping, is_new = posted_mapping(draft, request.POST, register) if request.POST else (draft.mapping, False)
    questioner = Questioner(mapping, draft.sheets, register)
    is_new, is_partial = questioner.complete() or is_new, "X-Preview" in request.headers
    faults = []
    if request.method == "POST" and not is_partial:
        try:
            inbox.require_version(file, request.POST.get("version", ""))
            if _go_on(request, file, draft, mapping, is_ready=not is_new and not faults_in(mapping)):
                return redirect("file", pk)
        except Refused as refusal:
            messages.error(request, words(refusal.faults[0].message))
            return redirect("file", pk)
        faults = faults_in(mapping)
    context = {
        "file": file,
        "sheets": list(MappingPage(draft, questioner, words, shows_faults=bool(faults)).sheets(mapping)),
        "differences": [(each.place.describe(words), each.message) for each in draft.differences],
        "faults": [(replace(each.place, file="").describe(words), each.message) for each in faults],
        "notice": _NEW_QUESTIONS if is_new and request.method == "POST" and not faults else None,
    }
    return render(request, f"compliance/mappings/{'sheets' if is_partial else 'mapping'}.html", context)


def _go_on(request: HttpRequest, file: InboxFile, draft: Draft, mapping: Mapping, is_ready: bool) -> bool:
    """Do what the pressed button asks, and return whether the file has been read again."""
    told = Instructions.from_json(file.instructions)
    if request.POST.get("action") == "restart":
        told = replace(told, mapping=Mapping([]).to_json(), ask=Ask.ALWAYS)
    elif moved := moved_header(draft, request.POST):
        for number, row in moved.items():
            mapping.sheets[number] = SheetMapping(draft.sheets[number].name, header_row=row)
        told = replace(told, mapping=mapping.to_json(), ask=Ask.ALWAYS)
    elif is_ready:
        told = replace(told, mapping=without_guesses(mapping).to_json(), ask=Ask.NEVER)
        commit(services.save_mapping, None, {"name": file.name, "mapping": told.mapping})
    else:
        return False
    inbox.preview_again(file, None, instructions=told, may_queue=True)
    return True


def mapping_of_file(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(InboxFile.objects.defer("report"), pk=pk)
    if not (document := file.instructions.get("mapping")):
        raise Http404
    return _download(document, file.name)


def saved_mapping(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(MAPPING_ROWS.queryset(), pk=pk)
    return _download(saved.document, saved.name)


@require_POST
@writers_only
def forget_mapping(request: HttpRequest, pk: int) -> HttpResponse:
    commit(services.delete_mapping, saved := get_object_or_404(MAPPING_ROWS.queryset(), pk=pk))
    messages.success(request, get_translator()(say("The mapping of {file} is deleted.", file=saved.name)))
    return redirect("mappings")


def _download(document: dict[str, object], name: str) -> HttpResponse:
    return download(as_bytes(document), f"{name.rsplit('.', 1)[0]}.mapping.json", "application/json")


def mappings(request: HttpRequest) -> HttpResponse:
    rows = [
        row | {"sheets": ", ".join(each["sheet"] for each in row["mapping"]["sheets"] if each["table"])}
        for row in MAPPING_ROWS.rows()
    ]
    return render(request, "compliance/mappings/list.html", {"mappings": rows})
