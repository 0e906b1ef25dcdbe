"""The accounts of the people on a sheet, which decide whether they may acknowledge an incident with a link."""

from collections.abc import Iterable, Sequence

from django.db.models import Q

from accounts.models import User
from contacts.models import Contact
from core.scope import Role, unscoped


def accounts_of(person: Contact | User, users: Iterable[User]) -> list[User]:
    """A sheet may give a user's number alone, or a duty address."""
    email, known_as = person.email.lower(), (person.party_id, person.name, person.mobile)
    return [each for each in users if each.email == email or (each.party_id, each.name, each.mobile) == known_as]


def candidate_accounts(people: Sequence[Contact | User]) -> list[User]:
    """All that `accounts_of` can find for these people, in any party."""
    if not people:
        return []
    emails, names = {each.email.lower() for each in people}, {each.name for each in people}
    with unscoped():
        return list(User.objects.filter(Q(email__in=emails) | Q(name__in=names)))


def is_barred(person: Contact | User, users: Iterable[User]) -> bool:
    """Another party's SPOC can register any address as a reader, so across parties only the TSO's block counts."""
    return any(
        not each.is_active or (each.party_id == person.party_id and each.role == Role.READER)
        for each in accounts_of(person, users)
    )


def barred_ids(contacts: Iterable[Contact]) -> set[int]:
    """The ids of those who are blocked, or are readers."""
    users = candidate_accounts(people := list(contacts))
    return {each.pk for each in people if is_barred(each, users)}
