"""Writes to contact sheets. `values` have been parsed by the columns of `contacts.columns`."""

from typing import Any, TypeVar

from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from common.text import fold
from common.types import Values
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS
from contacts.models import Contact, RecordedCall, Sheet
from contacts.permissions import may_confirm, require_editor
from contacts.queries import sheet_versions
from core.parties.models import Party
from core.parties.services import party_for
from core.writing import Batch
from formats.tables.schema import Table

Part = TypeVar("Part", Contact, RecordedCall)


def save_contact(batch: Batch, contact: Contact | None, values: Values) -> Contact:
    """Stage a new or changed contact. `values["party"]` is a party, its code or its name."""
    party, fields = _party(batch, contact, values), _fields(CONTACTS, contact, values)
    if not (fields["phone"] or fields["mobile"] or fields["email"]):
        raise Refused.because(say("Give an e-mail address, a mobile number or a telephone number."), "email")
    if contact is None or batch.differing(contact, fields) & {"role", "name"}:
        batch.check(lambda: _require_no_namesake(contact, party, fields["role"], fields["name"]))
    return batch.save(Contact, contact, {"party": party} | fields | {"search_text": _search_text(fields)})


def _require_no_namesake(contact: Contact | None, party: Party, role: str, name: str) -> None:
    """Refuse a name that the role has already, ignoring case and accents, which the constraint cannot do."""
    others = Contact.objects.filter(party=party.pk or 0, role=role).exclude(pk=contact.pk if contact else 0)
    if fold(name) in map(fold, others.values_list("name", flat=True)):
        column, message = Contact.duplicate
        raise Refused.because(message, column)


def _search_text(fields: Values) -> str:
    """Build the text that a search matches. It also has each Belgian number in its national form."""
    numbers = fields["phone"], fields["mobile"]
    texts = (fields["name"], fields["function"], fields["email"], *numbers)
    return " ".join(map(fold, (*texts, *(number.replace("+32", "0") for number in numbers))))


def save_recorded_call(batch: Batch, call: RecordedCall | None, values: Values) -> RecordedCall:
    party, fields = _party(batch, call, values), _fields(RECORDED_CALLS, call, values)
    if not (fields["service"] or fields["person"]):
        raise Refused.because(say("Name a service or a person."), "service")
    return batch.save(RecordedCall, call, {"party": party} | fields)


def remove(batch: Batch, part: Contact | RecordedCall) -> None:
    require_editor(batch.viewer, part.party_id)
    batch.delete(part)


def save_invoicing(batch: Batch, party: Party, values: Values) -> Party:
    require_editor(batch.viewer, party.pk)
    if "enterprise_number" in values:
        batch.save(Party, party, {"enterprise_number": values["enterprise_number"]})
    fields = {
        name: values[name] for name in INVOICING.by_name.keys() - {"party", "enterprise_number"} if name in values
    }
    sheet = Sheet.objects.filter(party=party).first()
    if batch.differing(sheet, fields):
        batch.save(Sheet, sheet, {"party": party} | fields)
    return party


def confirm_sheet(batch: Batch, party: Party, version: str | None = None) -> Party:
    """Confirm the viewer's own sheet. The TSO's admin may edit a DSO's sheet, but not confirm it.

    `version` is that of the sheet as it was shown.
    """
    if not may_confirm(batch.viewer, party.pk):
        raise Forbidden.because(say("Only a party’s own SPOC confirms its contact sheet."))
    batch.check(lambda: _require_contacts(party))
    if version is not None:
        batch.check(lambda: _require_unchanged(party, version))
    batch.save(Sheet, Sheet.objects.filter(party=party).first(), {"party": party, "confirmed_on": today()})
    return party


def _require_contacts(party: Party) -> None:
    if not Contact.objects.filter(party=party).exists():
        raise Refused.because(say("This sheet is empty. Add its contacts first."))


def _require_unchanged(party: Party, version: str) -> None:
    if sheet_versions([party.pk])[party.pk] != version:
        raise Stale.because(say("The sheet has changed since it was shown. Check it again, then confirm it."))


def _party(batch: Batch, part: Part | None, values: Values) -> Party:
    require_editor(batch.viewer, part.party_id if part else batch.viewer.party_id)
    named = values.get("party") or (part.party if part else "")
    party = named if isinstance(named, Party) else party_for(batch, named)
    if part and party.pk != part.party_id:
        raise Refused.because(say("This cannot move to another party’s sheet. Remove it and add it there."), "party")
    require_editor(batch.viewer, party.pk)
    return party


def _fields(table: Table, part: Part | None, values: Values) -> dict[str, Any]:
    """Return the row's fields with `values` applied, and refuse if a required one is empty."""
    fields = {name: values.get(name, getattr(part, name, "")) for name in table.by_name if name != "party"}
    for name, value in fields.items():
        if table[name].must_be_filled and not value:
            raise Refused.because(say("A value is required here."), name)
    return fields
