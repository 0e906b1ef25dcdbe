"""Matches contacts to user accounts, to decide who may acknowledge an incident with a link."""

from collections.abc import Iterable, Sequence

from django.db.models import Q

from accounts.models import User
from contacts.models import Contact
from core.scope import Role, unscoped


def accounts_of(person: Contact | User, users: Iterable[User]) -> list[User]:
    """Return the users with this address, or with this party, name and number.

    The second match is needed because a sheet may give only a user's number, or a duty address.
    """
    email, known_as = person.email.lower(), (person.party_id, person.name, person.mobile)
    return [each for each in users if each.email == email or (each.party_id, each.name, each.mobile) == known_as]


def candidate_accounts(people: Sequence[Contact | User]) -> list[User]:
    """Fetch, from all parties, the users that `accounts_of` could match to these people."""
    if not people:
        return []
    emails, names = {each.email.lower() for each in people}, {each.name for each in people}
    with unscoped():
        return list(User.objects.filter(Q(email__in=emails) | Q(name__in=names)))


def is_barred(person: Contact | User, users: Iterable[User]) -> bool:
    """Tell whether the person's account is blocked, or is a reader in the same party.

    A reader in another party does not count, because that party's SPOC can register any address as one.
    """
    return any(
        not each.is_active or (each.party_id == person.party_id and each.role == Role.READER)
        for each in accounts_of(person, users)
    )


def barred_ids(contacts: Iterable[Contact]) -> set[int]:
    """Return the ids of the contacts for whom `is_barred` holds."""
    users = candidate_accounts(people := list(contacts))
    return {each.pk for each in people if is_barred(each, users)}
