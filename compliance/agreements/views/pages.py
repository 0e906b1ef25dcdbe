"""The list of agreements, and one agreement with its inventory."""

from html import escape

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from common.dates import today
from common.messages import Message, Translator, say
from compliance.agreements import columns, queries
from compliance.agreements.files import as_download
from compliance.agreements.inventory import GAPS, Entry, has_ended, inventory_on
from compliance.agreements.models import AnnexVersion
from compliance.agreements.pdf import inventory_pdf
from compliance.filters import as_of_in
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, badge, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row


def _annex_numbers(rows: list[Row]) -> None:
    queries.add_gaps(rows)
    for row in rows:
        row["incomplete_annexes"] = ", ".join(map(str, row["incomplete_annexes"]))


def _gaps(row: Row, words: Translator) -> str:
    return " ".join(badge("warning", words(GAPS[gap])) for gap in row["missing"])


def _current_link(row: Row, words: Translator) -> str:
    return f'<a href="{escape(row["current"][1])}">{escape(words(row["current"][0]))}</a>' if row["current"] else ""


_DETAILS = [ListColumn.of(column) for column in columns.AGREEMENT]
_AGREEMENTS = Listing(
    "agreements",
    say("Agreements"),
    queries.AGREEMENT_ROWS.but(finish=_annex_numbers),
    (
        ListColumn("name", say("DSO"), link=lambda row: url("agreement", row["dso"])),
        *_DETAILS,
        ListColumn("incomplete_annexes", say("Incomplete annexes"), sort=""),
    ),
    empty=say("There are no DSOs yet."),
    search=("name", "agreement"),
)
_VERSION = (
    ListColumn.of(columns.ANNEX, labels=columns.ANNEXES, style="prose"),
    ListColumn.of(columns.VERSION),
    ListColumn.of(columns.IN_FORCE_ON),
    ListColumn("file", say("Signed file"), link=lambda row: url("annex-version-file", row["id"])),
)
_INVENTORY = (
    *_VERSION,
    ListColumn("missing", say("What is missing"), html=_gaps),
    ListColumn("coming", say("Next version")),
    ListColumn("current", say("As it stands today"), html=_current_link),
)
_INSTALLATIONS = (
    ListColumn("station", say("Station"), link=lambda row: url("recompression", row["station"])),
    ListColumn("name", say("Name")),
    ListColumn.of(columns.INSTALLATION[0]),
)


def agreement_list(request: HttpRequest) -> HttpResponse:
    if current_viewer().is_tso:
        return _AGREEMENTS.respond(request)
    return redirect("agreement", queries.AGREEMENT_ROWS.rows()[0]["dso"])


@require_safe
def agreement_page(request: HttpRequest, code: str) -> HttpResponse:
    agreement, words, day = queries.agreement_or_404(code), get_translator(), today()
    versions = queries.VERSION_ROWS.rows(dso=agreement["dso_id"])
    entries = inventory_on(day, agreement, versions)
    current = {
        columns.SPECIAL_CONDITIONS: (say("Stations"), url("annex-1", code)),
        columns.INVENTORY: (say("Inventory"), url("agreement-inventory", code)),
        columns.CONTACTS: (say("Contact sheet"), url("contact-sheet", code)),
    }
    edit = [action(say("Edit"), lambda row: url("annex-version-edit", row["id"]))] if current_viewer().is_admin else []
    installations = queries.INSTALLATION_ROWS.rows(station__current_dso=agreement["dso_id"])
    context = {
        "agreement": agreement,
        "has_ended": has_ended(agreement, day),
        "details": facts(_DETAILS, agreement, words),
        "inventory": table(_INVENTORY, [_line(entry, current.get(entry.annex)) for entry in entries], words),
        "versions": table((*_VERSION, ListColumn.of(columns.REMARKS, style="lines"), *edit), versions, words),
        "installations": table(_INSTALLATIONS, installations, words),
    }
    return render(request, "compliance/agreements/agreement.html", context)


def _line(entry: Entry, current: tuple[Message, str] | None) -> Row:
    coming = entry.coming and say(
        "{version}, from {date}", version=entry.coming["version"], date=entry.coming["in_force_on"]
    )
    in_force = entry.in_force or dict.fromkeys(column.name for column in _VERSION)
    return in_force | {"annex": entry.annex, "missing": entry.missing, "coming": coming, "current": current}


@require_safe
def inventory_download(request: HttpRequest, code: str) -> HttpResponse:
    return inventory_pdf(queries.agreement_or_404(code), as_of_in(request.GET))


@require_safe
def signed_file(request: HttpRequest, pk: int) -> HttpResponse:
    return as_download(get_object_or_404(AnnexVersion, pk=pk))
