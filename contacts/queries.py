"""Reads of contact sheets, in the viewer's scope."""

import hashlib
from collections import defaultdict

from django.db import models
from django.db.models.functions import StrIndex
from django.http import Http404
from django.shortcuts import get_object_or_404

from common.dates import add_years, today
from common.messages import Message, say
from common.text import tidy
from contacts.columns import CONTACTS, RECORDED_CALLS, ROLE
from contacts.models import Contact, ContactRole, RecordedCall
from contacts.permissions import may_confirm
from contacts.user_accounts import barred_ids
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter

_TSO_FIRST = ("-party__role", "party__name")
_OF_PARTY = {"party": "party__code", "party_name": "party__name", "party_id": "party_id"}
_AS_IN_THE_ANNEX = StrIndex(models.Value(" ".join(ROLE.labels)), "role")

CONTACT_ROWS = RowSource(
    Contact, same("id", *CONTACTS.by_name) | _OF_PARTY, order=(*_TSO_FIRST, _AS_IN_THE_ANNEX, "id")
)
CALL_ROWS = RowSource(RecordedCall, same("id", *RECORDED_CALLS.by_name) | _OF_PARTY, order=(*_TSO_FIRST, "id"))


def _add_status(sheets: list[Row]) -> None:
    people = defaultdict(list)
    for person in Contact.objects.filter(party__in=[sheet["id"] for sheet in sheets]):
        people[person.party_id].append(person)
    # A DSO reads the TSO's sheet, but nothing of its accounts.
    managed = (each for party, own in people.items() if current_viewer().acts_for(party) for each in own)
    without_link = barred_ids(each for each in managed if each.role == ContactRole.DISPATCHING)
    for sheet in sheets:
        own = people[sheet["id"]]
        dispatching = [each for each in own if each.role == ContactRole.DISPATCHING and (each.email or each.mobile)]
        due = sheet["confirmed_on"] and add_years(sheet["confirmed_on"], 1)
        sheet |= {
            "contacts": len(own),
            "missing_roles": [role for role in ROLE.labels if all(role != person.role for person in own)],
            "dispatching_by_email": any(each.email for each in dispatching),
            "dispatching_by_sms": any(each.mobile for each in dispatching),
            "cannot_acknowledge": [each.pk for each in dispatching if each.pk in without_link],
            "nobody_acknowledges": bool(dispatching) and all(each.pk in without_link for each in dispatching),
            "confirm_by": due,
            "confirmation_due": due is None or due <= today(),
        }


SHEET_ROWS = RowSource(
    Party,
    {"party": "code", "party_name": "name", "confirmed_on": "sheet__confirmed_on"}
    | same("id", "enterprise_number")
    | {name: text(f"sheet__{name}") for name in ("company", "registered_office", "mailing_address")},
    order=("-role", "name", "id"),
    finish=_add_status,
)


def sheet_versions(party_ids: list[int]) -> dict[int, str]:
    """Return, by party, a digest of all that confirming its sheet covers."""
    invoicing = (f"sheet__{name}" for name in ("company", "registered_office", "mailing_address"))
    parties = Party.objects.filter(pk__in=party_ids).values_list("pk", "enterprise_number", *invoicing)
    content: dict[int, list[object]] = {pk: [each or "" for each in values] for pk, *values in parties}
    for model in (Contact, RecordedCall):
        for party, *row in model.objects.filter(party__in=content).order_by("pk").values_list("party", "pk", "version"):
            content[party].append((model.__name__, *row))
    return {pk: hashlib.sha256(repr(each).encode()).hexdigest()[:16] for pk, each in content.items()}


def dispatching_warning(sheet: Row) -> Message | None:
    """Return why an incident may not reach this party's dispatching, if there is a reason."""
    if sheet["nobody_acknowledges"]:
        return say("Nobody in dispatching can acknowledge an incident: their accounts are blocked, or are readers.")
    match sheet["dispatching_by_email"], sheet["dispatching_by_sms"]:
        case False, False:
            return say("Dispatching has no e-mail address and no mobile number. No incident report reaches it.")
        case False, True:
            return say("Dispatching has no e-mail address. Incident reports reach it by SMS only.")
        case True, False:
            return say("Dispatching has no mobile number. Incident reports reach it by e-mail only.")
    return None


def party_or_404(code: str) -> Party:
    if code != tidy(code):
        raise Http404
    return get_object_or_404(Party, code=code)


def _parties() -> dict[str, str]:
    return dict(Party.objects.order_by("-role", "name").values_list("code", "name"))


BY_PARTY = Filter("party", say("Party"), choices=_parties)
CONTACT_FILTERS = (BY_PARTY, Filter.on(CONTACTS["role"]))
CONTACT_SEARCH = ("search_text", "party_name")


def confirmation_prompt(sheet: Row) -> Message:
    if sheet["confirmed_on"] is None:
        return say("This contact sheet has never been confirmed. Check it, then confirm it.")
    return say(
        "This contact sheet was last confirmed on {date}. Check it, then confirm it.", date=sheet["confirmed_on"]
    )


def waiting_for_viewer() -> list[tuple[Message, str]]:
    """Return the dashboard's tasks about a SPOC's own sheet, each with its page."""
    viewer = current_viewer()
    if viewer.party_id is None or not may_confirm(viewer, viewer.party_id):
        return []
    (sheet,) = SHEET_ROWS.rows(pk=viewer.party_id)
    asked = say("Check and confirm your contact sheet.") if sheet["confirmation_due"] else None
    return [
        (message, url("contact-sheet", sheet["party"])) for message in (dispatching_warning(sheet), asked) if message
    ]
