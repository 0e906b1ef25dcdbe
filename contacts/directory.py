"""Looks up the recipients of a message on the contact sheets."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from accounts.models import User
from contacts.models import Contact
from core.notifications.emails import Recipient
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import Role

_SPOC = "spoc"


class Directory:
    """The contacts and SPOCs of these parties and the TSO, or of all parties, read once. Use it unscoped."""

    def __init__(self, party_ids: Iterable[int] | None = None) -> None:
        everyone = Party.objects.all()
        parties = {each.pk: each for each in everyone}
        self.tso_id = next((pk for pk, party in parties.items() if party.role == TSO), 0)
        wanted = [*parties] if party_ids is None else [self.tso_id, *party_ids]
        self._people: defaultdict[tuple[int, str], list[Recipient]] = defaultdict(list)

        def add(person: Contact | User, role: str, contact_id: int | None) -> None:
            language = person.language or parties[person.party_id].language or "en"
            recipient = Recipient(person.party_id, person.name, person.email, person.mobile, language, contact_id)
            self._people[person.party_id, role].append(recipient)

        for contact in Contact.objects.filter(party__in=wanted).order_by("pk"):
            add(contact, contact.role, contact.pk)
        for user in User.objects.filter(party__in=wanted, role__in=(Role.SPOC, Role.ADMIN), is_active=True):
            add(user, _SPOC, None)

    def contacts(self, party_id: int, *roles: str) -> list[Recipient]:
        """Return the contacts in these roles who have an address or a mobile number, using each of those once."""
        return distinct(each for role in roles for each in self._people[party_id, role])

    def spocs(self, party_id: int) -> list[Recipient]:
        """Return the party's SPOCs. The TSO's admins count as its SPOCs."""
        return self._people[party_id, _SPOC]

    def by_mail(self, party_id: int, *roles: str) -> list[Recipient]:
        """Return the contacts in these roles who have an e-mail address or, if there are none, the party's SPOCs."""
        return [each for each in self.contacts(party_id, *roles) if each.email] or self.spocs(party_id)


def distinct(recipients: Iterable[Recipient]) -> list[Recipient]:
    """Drop each address and number that an earlier recipient of the party has, and recipients left with neither."""
    used: set[tuple[int, str]] = set()
    found = []
    for each in recipients:
        email, mobile = ("" if (each.party_id, address) in used else address for address in (each.email, each.mobile))
        used |= {(each.party_id, email), (each.party_id, mobile)}
        if email or mobile:
            found.append(replace(each, email=email, mobile=mobile))
    return found
