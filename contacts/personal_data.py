"""What contact sheets hold about a user, and how a successor takes the user's place on them."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.people.queries import managed_by_viewer
from accounts.personal_data import Person, PersonalData, Removal, export_rows
from common.text import fold
from common.types import Values
from contacts import duty, services
from contacts.columns import CONTACTS, ROLE
from contacts.importers import CONTACTS_IMPORTER
from contacts.models import Contact, ContactRole, RecordedCall, Sheet
from core.audit.models import PersonalValue
from core.exchange.models import InboxFile
from core.exchange.undo import journal
from core.parties.columns import TSO
from core.scope import Role, current_viewer
from core.ui.rows import Row
from core.writing import Batch
from formats.tables.addresses import readable
from formats.tables.schema import Column


class ContactData(PersonalData):
    # The mailing address of a `Sheet` is the party's. It is not matched to a user, so a removal leaves it.
    models = (Contact, RecordedCall, Sheet)

    def export(self, person: Person) -> dict[str, list[Row]]:
        fields = [name for name in CONTACTS.by_name if name != "party"]
        return {
            "contact_sheet": [{name: getattr(each, name) for name in fields} for each in contacts_of(person)],
            "recorded_calls": export_rows(_recorded_calls(person), "service", "person", "phone"),
        }

    def hand_over(self, batch: Batch, removal: Removal) -> None:
        person, mailbox = removal.person, removal.answers.get(duty.MAILBOX.name, "")
        removal.kept_addresses.update(duty.keep_duty_addresses(batch, person, _dispatching(person), mailbox))
        for call in _recorded_calls(person):
            services.remove(batch, call)
        if removal.successor:
            _give_roles(batch, contacts_of(person), removal.successor)
        else:
            for contact in contacts_of(person):
                services.remove(batch, contact)

    def erase(self, removal: Removal) -> None:
        _erase_in_import_reports(removal.person)
        _erase_in_audit_trail(removal.person)

    def entries(self, party_id: int) -> list[Contact]:
        return list(Contact.objects.filter(party=party_id))

    def responsibilities(self, person: Person) -> dict[str, list[Any]]:
        return {"roles": [ROLE.labels[each.role] for each in contacts_of(person)]}

    def removal_questions(self, person: Person) -> list[Column]:
        return [duty.MAILBOX] if any(each.email for each in _dispatching(person)) else []

    def registration_values(self, query: Mapping[str, Any]) -> Values:
        """Fill in the form from `?contact=`, which the sheet's link "Register as a user" gives."""
        pk = query.get("contact", "")
        if not (pk.isdecimal() and len(pk) < 16):
            return {}
        contact = get_object_or_404(Contact.objects.filter(managed_by_viewer()), pk=pk)
        role = Role.SPOC if current_viewer().is_admin and contact.party.role != TSO else ""
        return vars(contact) | {"mobile": readable(contact.mobile), "party": contact.party.code, "role": role}


def contacts_of(person: Person) -> list[Contact]:
    return [each for each in person.entries if isinstance(each, Contact)]


def _dispatching(person: Person) -> list[Contact]:
    return [each for each in contacts_of(person) if each.role == ContactRole.DISPATCHING]


def _recorded_calls(person: Person) -> QuerySet[RecordedCall]:
    return RecordedCall.objects.filter(party=person.party_id, person__in=person.names)


def _give_roles(batch: Batch, contacts: list[Contact], successor: User) -> None:
    """Put the successor's details in these contacts, and remove those whose role the successor has already."""
    staying = [each for each in Contact.objects.filter(party=successor.party_id) if each not in contacts]
    held = {each.role for each in staying if each.email == successor.email or fold(each.name) == fold(successor.name)}
    details = {name: getattr(successor, name, "") for name in (*Contact.personal_fields, "language")}
    # A contact with the successor's name goes first, because a role may hold each name only once.
    for contact in sorted(contacts, key=lambda each: fold(each.name) != fold(successor.name)):
        if contact.role in held:
            services.remove(batch, contact)
        else:
            # A copy is changed, because erasure still needs the old details.
            held.add(services.save_contact(batch, copy(contact), details).role)


def _erase_in_import_reports(person: Person) -> None:
    """Erase the person from the changes that the reports of loaded sheets list. The files stay as received."""
    personal = {model._meta.label_lower: model.personal_fields for model in (Contact, RecordedCall)}
    identifying = {"name": person.names, "person": person.names, "email": person.emails}
    senders = Q(party=person.party_id) | Q(party__role=TSO) | Q(party=None)
    labels, party = {each.audit_label for each in contacts_of(person)}, person.user.party.code
    for file in InboxFile.objects.filter(senders, type=CONTACTS_IMPORTER.type):
        for edit in file.report["edits"]:
            changes = edit["changes"]
            is_own_party = changes.get("party", [party])[-1] == party
            names_person = any(values & set(changes.get(name, ())) for name, values in identifying.items())
            if edit["label"] in labels or (is_own_party and names_person):
                for name in changes.keys() & personal.get(edit["type"], ()):
                    changes[name] = [value and "…" for value in changes[name]]
        InboxFile.objects.filter(pk=file.pk).update(report=file.report)


def _erase_in_audit_trail(person: Person) -> None:
    """Erase the history of each row that held the person's details, except the values that the row holds now.

    The journals of the imports that wrote those rows go too, so that no undo brings the details back.
    """
    theirs = person.names | person.emails | person.mobiles
    for model in (Contact, RecordedCall):
        history = PersonalValue.objects.filter(party_id=person.party_id, subject_type=model._meta.label_lower)
        ids = set(history.filter(value__in=theirs).values_list("subject_id", flat=True))
        ids |= {each.pk for each in contacts_of(person) if model is Contact}
        journal.erase(model, ids)
        rows = {row.pk: row for row in model.objects.filter(pk__in=ids)}
        for pk in ids:
            current = [getattr(rows[pk], name) for name in model.personal_fields] if pk in rows else []
            history.filter(subject_id=pk).exclude(value__in=current).delete()


PERSONAL_DATA = ContactData()
