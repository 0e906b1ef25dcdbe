"""Where a person's details are held, apart from the account: for their download, and for their erasure."""

import json
from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from accounts.people.models import AccessRequest
from contacts.models import Contact, RecordedCall
from core.audit.models import Action, AuditEntry, PersonalValue
from core.notifications.models import Outgoing, Reminded
from core.parties.columns import DSO, TSO
from incidents.models import Entry, Link, Part
from operations.models import Notice, Visit

_FIELDS = ("name", "email", "mobile")


class Traces:
    """Only within the person's own party: a SPOC can give a user any name and address, also another DSO's.

    A name or a number can be a colleague's too. So a row is this person's by an e-mail address, by a name together
    with a number, or by a name that nobody else in the party has.
    """

    def __init__(self, user: User) -> None:
        self.user, self.party_id, self.earlier = user, user.party_id, _earlier(user)
        known = {field: self.earlier[field] | {getattr(user, field)} for field in _FIELDS}
        sheet = list(Contact.objects.filter(party=self.party_id))
        self.contacts = [each for each in sheet if each.email == user.email or _has_both(each, known)]
        others: list[Contact | User] = [each for each in sheet if each not in self.contacts]
        others += User.objects.filter(party=self.party_id).exclude(pk=user.pk)
        self._known = {field: (known[field] | _of(self.contacts, field)) - {""} for field in _FIELDS}
        # Those that nobody else in the party has.
        self.names, self.emails, self.mobiles = (self._known[field] - _of(others, field) for field in _FIELDS)

    def owns(self, field: str) -> set[str]:
        """The values of this field of a contact or a recorded call that can only be this person's."""
        return {"name": self.names, "person": self.names, "email": self.emails}.get(field, set())

    def messages(self) -> QuerySet[Outgoing]:
        theirs = Q(address__in=self.emails) | Q(name__in=self._known["name"], address__in=self._known["mobile"])
        return Outgoing.objects.filter(theirs, party=self.party_id)

    def reminders(self) -> QuerySet[Reminded]:
        return Reminded.objects.filter(party=self.party_id, address__in=self.emails)

    def links(self) -> QuerySet[Link]:
        theirs = Q(email__in=self.emails) | Q(contact_id__in=[each.pk for each in self.contacts])
        return Link.objects.filter(theirs | Q(mobile__in=self.mobiles), part__party=self.party_id)

    def requests(self) -> QuerySet[AccessRequest]:
        return AccessRequest.objects.filter(Q(user=self.user) | Q(email__in=self.emails), party=self.party_id)

    def recorded_calls(self) -> QuerySet[RecordedCall]:
        return RecordedCall.objects.filter(party=self.party_id, person__in=self.names)

    def acknowledgements(self) -> QuerySet[Part]:
        return Part.objects.filter(party=self.party_id, acknowledged_name__in=self.names)

    def timeline(self) -> QuerySet[Entry]:
        return Entry.objects.filter(party=self.party_id, name__in=self.names)

    def visits(self) -> QuerySet[Visit]:
        side = Q(sender=TSO) if self.user.party.role == TSO else Q(sender=DSO, dso=self.party_id)
        return Visit.objects.filter(side, visitor__in=self.names)

    def notices(self) -> dict[str, QuerySet[Notice]]:
        """By the field that names the person."""
        side = self.user.party.role
        own = Notice.objects.all() if side == TSO else Notice.objects.filter(dso=self.party_id)
        return {
            "coordinator_name": own.filter(coordinator=side, coordinator_name__in=self.names),
            f"{side}_leader": own.filter(**{f"{side}_leader__in": self.names}),
        }


def values_of(model: Any, ids: Iterable[int]) -> QuerySet[PersonalValue]:
    """What the audit trail has set aside of these rows."""
    return PersonalValue.objects.filter(subject_type=model._meta.label_lower, subject_id__in=ids)


def _earlier(user: User) -> dict[str, set[str]]:
    """By field: anyone can take a colleague's address as their name."""
    values = dict(values_of(User, [user.pk]).values_list("digest", "value"))
    entries = AuditEntry.objects.filter(topic=user.audit_topic, subject_type=User._meta.label_lower)
    changes = [json.loads(each) for each in entries.filter(action=Action.CHANGE).values_list("changes", flat=True)]
    old = {field: [each[field][0] for each in changes if field in each] for field in _FIELDS}
    return {field: {values.get(each["personal"], "") for each in old[field] if each} - {""} for field in _FIELDS}


def _of(people: Iterable[Contact | User], field: str) -> set[str]:
    return {getattr(each, field) for each in people}


def _has_both(contact: Contact, known: dict[str, set[str]]) -> bool:
    reached = contact.email in known["email"] if contact.email else contact.mobile in known["mobile"]
    return reached and contact.name in known["name"]
