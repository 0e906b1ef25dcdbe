"""The page of one file: its preview or its result, and what its buttons do."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from common.faults import Refused
from common.messages import Message, say
from common.questions import ANSWER
from core.decorators import writers_only
from core.exchange import causes as by_cause
from core.exchange import report_tables, services
from core.exchange.file_types import TYPES
from core.exchange.importers import bulk_importers
from core.exchange.instructions import Ask, Instructions
from core.exchange.models import FileStatus, InboxFile
from core.exchange.reports import SET_ASIDE, faults_of, questions_of, refused_in_words, summary_of
from core.exchange.undo.views import undo_offer
from core.scope import Channel, current_viewer
from core.ui.i18n import get_translator
from core.writing import commit
from formats.tables.numbers import AMBIGUOUS
from formats.tables.reader import DECIMAL_MARKS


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
