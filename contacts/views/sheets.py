"""The overview of all sheets, one party's sheet, and the list of all contacts."""

from collections.abc import Callable
from dataclasses import replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from common.faults import Forbidden, Refused
from common.messages import say
from contacts import cells, documents, services
from contacts.columns import ROLE
from contacts.models import ContactRole, topic_of
from contacts.permissions import may_confirm, may_edit
from contacts.queries import (
    CALL_ROWS,
    CONTACT_FILTERS,
    CONTACT_ROWS,
    CONTACT_SEARCH,
    SHEET_ROWS,
    confirmation_prompt,
    dispatching_warning,
    party_or_404,
    sheet_versions,
)
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import action, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.writing import commit

_CONTACTS = Listing(
    "contacts",
    say("Contacts"),
    CONTACT_ROWS,
    (
        *(cells.PARTY, cells.ROLE_CELL, cells.NAME, cells.PHONE, cells.MOBILE, cells.EMAIL),
        *(replace(column, on_page=False) for column in (cells.FUNCTION, cells.ADDRESS, cells.LANGUAGE)),
    ),
    empty=say("There are no contacts yet. A party’s SPOC adds them to its contact sheet."),
    filters=CONTACT_FILTERS,
    search=CONTACT_SEARCH,
    template="contacts/list.html",
)
_EDIT_CALL = action(say("Edit"), lambda row: url("recorded-call-edit", row["id"]))


def contact_list(request: HttpRequest) -> HttpResponse:
    return _CONTACTS.respond(request)


def overview(request: HttpRequest) -> HttpResponse:
    return render(
        request, "contacts/overview.html", {"sheets": table(cells.OVERVIEW, SHEET_ROWS.rows(), get_translator())}
    )


def sheet_page(request: HttpRequest, code: str) -> HttpResponse:
    party, viewer, words = party_or_404(code), current_viewer(), get_translator()
    # The version is read first, so that a confirmation cannot cover a change that the page does not show.
    version = sheet_versions([party.pk])[party.pk]
    (sheet,), edits = SHEET_ROWS.rows(pk=party.pk), may_edit(viewer, party.pk)
    people = [row | {"facts": facts(cells.PERSON, row, words)} for row in CONTACT_ROWS.rows(party=party)]
    context = {
        "sheet": sheet,
        "code": party.code,
        "version": version,
        "edits": edits,
        "confirms": may_confirm(viewer, party.pk),
        "request_to_confirm": confirmation_prompt(sheet),
        "warning": dispatching_warning(sheet),
        "missing": "; ".join(words(ROLE.labels[role]) for role in sheet["missing_roles"]),
        "roles": [(role, [each for each in people if each["role"] == role]) for role in ContactRole],
        "company": facts(cells.COMPANY, sheet, words),
        "calls": table((*cells.CALL, _EDIT_CALL) if edits else cells.CALL, CALL_ROWS.rows(party=party), words),
        # A DSO reads the TSO's sheet, but not its audit entries.
        "topic": topic_of(party.pk) if viewer.acts_for(party.pk) else "",
    }
    return render(request, "contacts/sheet.html", context)


@require_POST
def confirm(request: HttpRequest, code: str) -> HttpResponse:
    try:
        commit(services.confirm_sheet, party_or_404(code), request.POST.get("version", ""))
        messages.success(request, get_translator()(say("The contact sheet is confirmed for a year.")))
    except Forbidden:
        raise
    except Refused as refusal:
        messages.error(request, get_translator()(refusal.faults[0].message))
    return redirect("contact-sheet", code)


def download(request: HttpRequest, code: str, write: Callable[[Party], HttpResponse]) -> HttpResponse:
    return write(party_or_404(code))


def template(request: HttpRequest) -> HttpResponse:
    return documents.blank_workbook()
