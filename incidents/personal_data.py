"""What incidents hold about a user: acknowledgements, the links to give them, and numbers quoted in messages."""

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Replace
from django.utils import timezone

from accounts.personal_data import NEXT_VERSION, Person, PersonalData, Removal, export_rows
from contacts.personal_data import contacts_of
from core.notifications.models import Outgoing, Purpose
from core.parties.columns import TSO
from core.ui.rows import Row
from core.writing import Batch
from incidents.models import Entry, Incident, Link, Part


class IncidentData(PersonalData):
    # An `Incident` only refers to the account, which takes the pseudonym.
    models = (Incident, Part, Entry, Link)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {
            "acknowledgements": export_rows(_timeline_entries(person), "incident", "kind", "name", "at"),
            "acknowledgement_links": export_rows(_links(person), "email", "mobile", "expires_at"),
        }

    def revoke_access(self, batch: Batch, person: Person) -> None:
        now = timezone.now()
        batch.after_write(lambda: _links(person).filter(expires_at__gt=now).update(expires_at=now))

    def erase(self, removal: Removal) -> None:
        person = removal.person
        _erase_numbers_in_messages(person)
        _links(person).delete()
        acknowledged = Part.objects.filter(party=person.party_id, acknowledged_name__in=person.names)
        acknowledged.update(acknowledged_name=removal.pseudonym, **NEXT_VERSION)
        _timeline_entries(person).update(name=removal.pseudonym, **NEXT_VERSION)


def _links(person: Person) -> QuerySet[Link]:
    theirs = Q(email__in=person.emails) | Q(contact_id__in=[each.pk for each in contacts_of(person)])
    return Link.objects.filter(theirs | Q(mobile__in=person.mobiles), part__party=person.party_id)


def _timeline_entries(person: Person) -> QuerySet[Entry]:
    return Entry.objects.filter(party=person.party_id, name__in=person.names)


def _erase_numbers_in_messages(person: Person) -> None:
    """Erase the person's numbers from incident messages, which tell the other party whom to call.

    A message that has yet to be sent keeps them, because its reader still needs them.
    """
    messages = Outgoing.objects.filter(purpose=Purpose.INCIDENT, due_at=None)
    if person.user.party.role != TSO:
        messages = messages.filter(party__role=TSO)
    for number in person.mobiles:
        messages.filter(body__contains=number).update(body=Replace("body", Value(number), Value("…")))


PERSONAL_DATA = IncidentData()
