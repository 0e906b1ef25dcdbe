"""Where a person's details are held, apart from the account: for their download, and for their erasure."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from contacts.models import Contact, RecordedCall
from incidents.models import Entry, Link, Part
from notifications.models import Outgoing, Reminded
from operations.models import Visit
from parties.columns import DSO, TSO
from parties.models import PersonalValue
from people.models import AccessRequest


class Traces:
    """Only within the person's own party: a SPOC can give a user any name and address, also another DSO's.

    A name or a number can be a colleague's too. So a row is this person's by an e-mail address, by a name together
    with a number, or by a name that nobody else in the party has.
    """

    def __init__(self, user: User) -> None:
        self.user, self.party_id = user, user.party_id
        self.earlier = set(values_of(User, [user.pk]).values_list("value", flat=True))
        known = self.earlier | {user.name, user.email, user.mobile}
        sheet = list(Contact.objects.filter(party=self.party_id))
        self.contacts = [each for each in sheet if each.email == user.email or _has_both(each, known)]
        known |= {value for each in self.contacts for value in (each.name, each.email, each.mobile, each.phone)}
        others: list[Contact | User] = [each for each in sheet if each not in self.contacts]
        others += User.objects.filter(party=self.party_id).exclude(pk=user.pk)
        # Names, addresses and numbers alike: the audit trail does not keep them apart, and none can pass for another.
        self.details = known - {""}
        self.unique = self.details - {value for each in others for value in (each.name, each.email, each.mobile)}
        self.emails = {value for value in self.unique if "@" in value}

    def messages(self) -> QuerySet[Outgoing]:
        theirs = Q(address__in=self.emails) | Q(name__in=self.details, address__in=self.details)
        return Outgoing.objects.filter(theirs, party=self.party_id)

    def reminders(self) -> QuerySet[Reminded]:
        return Reminded.objects.filter(party=self.party_id, address__in=self.emails)

    def links(self) -> QuerySet[Link]:
        theirs = Q(email__in=self.emails) | Q(contact_id__in=[each.pk for each in self.contacts])
        return Link.objects.filter(theirs | Q(mobile__in=self.unique), part__party=self.party_id)

    def requests(self) -> QuerySet[AccessRequest]:
        return AccessRequest.objects.filter(Q(user=self.user) | Q(email__in=self.emails), party=self.party_id)

    def recorded_calls(self) -> QuerySet[RecordedCall]:
        return RecordedCall.objects.filter(party=self.party_id, person__in=self.unique)

    def acknowledgements(self) -> QuerySet[Part]:
        return Part.objects.filter(party=self.party_id, acknowledged_name__in=self.unique)

    def timeline(self) -> QuerySet[Entry]:
        return Entry.objects.filter(party=self.party_id, name__in=self.unique)

    def visits(self) -> QuerySet[Visit]:
        side = Q(sender=TSO) if self.user.party.role == TSO else Q(sender=DSO, dso=self.party_id)
        return Visit.objects.filter(side, visitor__in=self.unique)


def values_of(model: Any, ids: Iterable[int]) -> QuerySet[PersonalValue]:
    """What the audit trail has set aside of these rows."""
    return PersonalValue.objects.filter(subject_type=model._meta.label_lower, subject_id__in=ids)


def _has_both(contact: Contact, known: set[str]) -> bool:
    return contact.name in known and (contact.email or contact.mobile) in known
