"""How an app declares what it holds about a user, so that it can be downloaded, handed over and erased.

An app that stores a person's name, address or number subclasses `PersonalData` in its own `personal_data.py`, and
lists an instance under "personal_data" in `citygate/hooks.py`. `accounts.people` calls each of them in that order.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from django.db.models import F, Model, QuerySet

from accounts.models import User
from common.types import Values
from core.audit.models import Action, AuditEntry, PersonalValue
from core.database import chunks
from core.hooks import HOOKS
from core.notifications.models import Outgoing, State
from core.ui.rows import Row
from core.writing import Batch
from formats.tables.schema import Column

# Erasure bypasses `Batch`, so it raises the version itself. A form that was open before is then refused as stale.
NEXT_VERSION = {"version": F("version") + 1}
_FIELDS = ("name", "email", "mobile")


class Entry(Protocol):
    """A row that lists a person with the same three details as an account, such as a contact."""

    name: Any
    email: Any
    mobile: Any


class Person:
    """The names, addresses and numbers, present and earlier, by which a user's rows are recognised.

    Look for rows only within `party_id`, because a SPOC can give a user any name and address, also another DSO's.
    A colleague can have the same name or number, so `names`, `emails` and `mobiles` hold only those that nobody else
    in the party has. `known` holds all of them, by field.
    """

    def __init__(self, user: User) -> None:
        self.user, self.party_id, self.earlier = user, user.party_id, _earlier_details(user)
        of_account = {name: self.earlier[name] | {getattr(user, name)} for name in _FIELDS}
        listed = [entry for app in declarations() for entry in app.entries(self.party_id)]
        self.entries = [each for each in listed if each.email == user.email or _matches(each, of_account)]
        others: list[Entry] = [each for each in listed if each not in self.entries]
        others += User.objects.filter(party=self.party_id).exclude(pk=user.pk)
        self.known = {name: (of_account[name] | _values(self.entries, name)) - {""} for name in _FIELDS}
        self.names, self.emails, self.mobiles = (self.known[name] - _values(others, name) for name in _FIELDS)


@dataclass(frozen=True, slots=True)
class Removal:
    """One user's removal. `answers` are those to `PersonalData.removal_questions`."""

    person: Person
    successor: User | None
    pseudonym: str
    answers: Mapping[str, str]
    # `hand_over` adds the addresses and numbers that stay in use, such as a duty mailbox.
    kept_addresses: set[str] = field(default_factory=set)


class PersonalData:
    """What one app holds about users. Override the methods that apply: by default each does nothing."""

    # The models that this declaration answers for. A test fails if one that can name a user is listed nowhere.
    models: ClassVar[tuple[type[Model], ...]] = ()

    def export(self, person: Person) -> dict[str, list[Row]]:
        """Return this app's sections of the "my data" download. Name each field, so that no secret gets in."""
        return {}

    def revoke_access(self, batch: Batch, person: Person) -> None:
        """Stage the end of the links that work without signing in, when the account is reset or removed."""

    def hand_over(self, batch: Batch, removal: Removal) -> None:
        """Stage the audited changes of a removal, such as giving the user's work to the successor."""

    def erase(self, removal: Removal) -> None:
        """Delete the details or replace them by the pseudonym. This runs unscoped, after the removal is audited."""

    def entries(self, party_id: int) -> Sequence[Entry]:
        """Return the rows that list this party's people. `Person` learns a user's other details from them."""
        return ()

    def responsibilities(self, person: Person) -> dict[str, list[Any]]:
        """Return what a successor would take over, under the name that the removal's texts have for it."""
        return {}

    def removal_questions(self, person: Person) -> list[Column]:
        """Return the fields that the removal form must add for this person."""
        return []

    def registration_values(self, query: Mapping[str, Any]) -> Values:
        """Return initial values for the form that registers a user, given the query string of its URL."""
        return {}

    def annotate_access(self, users: list[Row]) -> None:
        """Add to each user's row which of this app's links the user has, for the access review."""


def declarations() -> list[PersonalData]:
    return list(HOOKS["personal_data"])


def export_rows(queryset: QuerySet[Any], *fields: str) -> list[Row]:
    return list(queryset.order_by("pk").values(*fields))


def audit_values(model: type[Model], ids: Iterable[int]) -> QuerySet[PersonalValue]:
    """Return the erasable values that the audit trail holds for the `personal_fields` of these rows."""
    return PersonalValue.objects.filter(subject_type=model._meta.label_lower, subject_id__in=ids)


def blank_messages(messages: QuerySet[Outgoing]) -> None:
    """Empty the text of these messages, and withdraw those that have not left. The rows stay on record."""
    for ids in chunks(list(messages.values_list("pk", flat=True))):
        rows = Outgoing.objects.filter(pk__in=ids)
        rows.exclude(state__in=(State.SENT, State.FILED, State.EXPIRED)).update(state=State.WITHDRAWN, due_at=None)
        rows.update(body="", events="", secret_until=None, **NEXT_VERSION)


def _earlier_details(user: User) -> dict[str, set[str]]:
    """Read the account's earlier details from the audit trail.

    They are kept apart by field, because anyone can take a colleague's address as their name.
    """
    values = dict(audit_values(User, [user.pk]).values_list("digest", "value"))
    entries = AuditEntry.objects.filter(topic=user.audit_topic, subject_type=User._meta.label_lower)
    changes = [json.loads(each) for each in entries.filter(action=Action.CHANGE).values_list("changes", flat=True)]
    old = {name: [each[name][0] for each in changes if name in each] for name in _FIELDS}
    return {name: {values.get(each["personal"], "") for each in old[name] if each} - {""} for name in _FIELDS}


def _values(people: Iterable[Entry], name: str) -> set[str]:
    return {getattr(each, name) for each in people}


def _matches(entry: Entry, known: dict[str, set[str]]) -> bool:
    """Tell whether the entry has a known name together with a known address or, if it has no address, number."""
    same_address = entry.email in known["email"] if entry.email else entry.mobile in known["mobile"]
    return same_address and entry.name in known["name"]
