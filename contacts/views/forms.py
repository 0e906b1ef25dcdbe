"""The forms that change a contact sheet."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Message, say
from common.types import Values
from contacts import services
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS
from contacts.models import Contact, RecordedCall
from contacts.permissions import require_editor
from contacts.queries import SHEET_ROWS, party_or_404
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion
from core.writing import commit
from formats.tables.addresses import Phone, readable
from formats.tables.schema import Table

_HOW_TO_REACH = say("Give at least one number or an e-mail address. A number without a country code is Belgian.")


def add_contact(request: HttpRequest, code: str) -> HttpResponse:
    party = party_or_404(code)
    title, initial = say("Add a contact to {party}", party=party.name), {"role": request.GET.get("role", "")}
    return _page(title, CONTACTS, party, services.save_contact, None, initial, intro=_HOW_TO_REACH).respond(request)


def edit_contact(request: HttpRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    title, links = say("Edit {name}", name=contact.name), [(say("Delete"), url("contact-delete", pk))]
    page = _page(
        title, CONTACTS, contact.party, services.save_contact, contact, vars(contact), links=links, intro=_HOW_TO_REACH
    )
    return page.respond(request)


def add_call(request: HttpRequest, code: str) -> HttpResponse:
    title = say("Add a number that may be recorded")
    return _page(title, RECORDED_CALLS, party_or_404(code), services.save_recorded_call, None, {}).respond(request)


def edit_call(request: HttpRequest, pk: int) -> HttpResponse:
    call = get_object_or_404(RecordedCall, pk=pk)
    title, links = say("Edit {name}", name=str(call)), [(say("Delete"), url("recorded-call-delete", pk))]
    page = _page(title, RECORDED_CALLS, call.party, services.save_recorded_call, call, vars(call), links=links)
    return page.respond(request)


def edit_invoicing(request: HttpRequest, code: str) -> HttpResponse:
    party = party_or_404(code)
    title, (sheet,) = say("Invoicing of {party}", party=party.name), SHEET_ROWS.rows(pk=party.pk)
    return _page(title, INVOICING, party, services.save_invoicing, party, sheet).respond(request)


def delete(request: HttpRequest, pk: int, model: Any) -> HttpResponse:
    part = get_object_or_404(model, pk=pk)
    require_editor(current_viewer(), part.party_id)
    back = url("contact-sheet", part.party.code)
    what = say("{name} is taken off the contact sheet of {party}.", name=str(part), party=part.party.name)
    return confirm_deletion(request, what, services.remove, part, back)


def _page(
    title: Message, table: Table, party: Party, service: Callable[..., Any], row: Any, stored: Values, **more: Any
) -> FormPage:
    require_editor(current_viewer(), party.pk)
    columns, back = table.columns[1:], url("contact-sheet", party.code)
    initial = {
        column.name: readable(stored[column.name]) if isinstance(column.kind, Phone) else stored[column.name]
        for column in columns
        if column.name in stored
    }

    def save(values: Values) -> str:
        commit(service, row, values | {"party": party})
        return back

    return FormPage(title, [Section(columns)], save, back, initial, editing=row is not None, **more)
