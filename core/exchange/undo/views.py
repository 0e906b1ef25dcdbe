"""The page that shows an undo before it is made, and the part of a file's page that leads there."""

from typing import Any

from django.apps import apps
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from common.faults import Forbidden, Refused
from common.messages import Translator, say
from core.audit.display import in_words, subject_name
from core.decorators import writers_only
from core.exchange.importers import bulk_importers
from core.exchange.models import FileStatus, InboxFile
from core.exchange.undo import services
from core.exchange.undo.preview import LISTED_PER_TYPE, describe
from core.scope import current_viewer
from core.ui.cells import ListColumn, table, url
from core.ui.i18n import get_translator
from core.ui.rows import Row

_BLOCKER_COLUMNS = (
    ListColumn("label", say("Record"), link=lambda row: row["url"], style="prose"),
    ListColumn("changed", say("Field")),
    ListColumn("by", say("Who")),
    ListColumn("at", say("Time"), style="date"),
    ListColumn("file", say("File"), link=lambda row: row["file_id"] and url("file", row["file_id"])),
)
_RESTORED_COLUMNS = (
    ListColumn("record", say("Record")),
    ListColumn("field", say("Field")),
    ListColumn("now", say("Present value"), style="old"),
    ListColumn("afterwards", say("After the undo")),
)


def undo_offer(file: InboxFile) -> dict[str, Any]:
    """Return whether a loaded file's page offers the undo, or else why not. A reader is told neither."""
    if file.status != FileStatus.LOADED or not current_viewer().can_write:
        return {}
    for importer in bulk_importers() if file.is_bulk else ():
        if instead := importer.instead_of_undo(file):
            return {"why_not": instead[0], "link": instead[1]}
    try:
        journal = services.journal_of(file)
        services.require_own(file)
    except Refused as refusal:
        return {"why_not": refusal.faults[0].message}
    return {"is_offered": True, "refusal": journal.refusal}


@writers_only
def undo_page(request: HttpRequest, pk: int) -> HttpResponse:
    file, words, plan = get_object_or_404(InboxFile.objects.defer("report"), pk=pk), get_translator(), None
    try:
        plan = services.plan_for(file)
        if request.method == "POST" and not plan.is_blocked:
            if not services.undo(plan, may_queue=True).is_busy:
                messages.success(request, words(say("The import of {file} is undone.", file=file.name)))
            return redirect("file", pk)
    except Forbidden:
        raise
    except Refused as refusal:
        messages.error(request, words(refusal.faults[0].message))
        return redirect("file-undo" if plan else "file", pk)
    outcome = describe(plan, with_effect=True)
    stations = outcome["stations"]
    context = outcome | {
        "file": file,
        "blockers": [_blocker(group, words) for group in outcome["blockers"]],
        "records": [_records(group, words) for group in outcome["records"]],
        "effect": "" if stations is None else plan.policy.effect_html(stations[:LISTED_PER_TYPE]),
        "more_stations": len((stations or [])[LISTED_PER_TYPE:]),
    }
    return render(request, "core/exchange/undo.html", context, status=409 if request.method == "POST" else 200)


def _blocker(group: Row, words: Translator) -> Row:
    field = apps.get_model(group["type"])._meta.get_field
    rows = [
        each | {"changed": ", ".join(str(field(name).verbose_name) for name in each["changed"])}
        for each in group["examples"]
    ]
    columns = [column for column in _BLOCKER_COLUMNS if any(row[column.name] for row in rows)]
    shown = {"table": table(columns, rows, words), "more": group["count"] - len(rows)}
    return group | shown | {"name": subject_name(group["type"], plural=True)}


def _records(group: Row, words: Translator) -> Row:
    rows = [
        {"record": each["label"], "field": change.label, "now": change.old, "afterwards": change.new}
        for each in group["restorations"]
        for change in in_words(group["type"], each["changes"], words)
    ]
    return group | {
        "name": subject_name(group["type"], plural=True),
        "table": table(_RESTORED_COLUMNS, rows, words),
        "more": group["removed"] + group["restored"] - len(group["removals"]) - len(group["restorations"]),
    }
