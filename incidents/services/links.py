"""Personal links that acknowledge without signing in."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.services.tokens import token_digest
from contacts.models import Contact
from contacts.user_accounts import barred_ids, candidate_accounts, is_barred
from core.notifications.emails import Recipient, link
from core.parties.columns import TSO
from core.scope import Role, Viewer, unscoped
from incidents.models import Link, Part

LIFETIME = timedelta(days=7)
_SECRET_BYTES = 12


@dataclass(frozen=True, slots=True)
class LinkHolder:
    """The person that a link is for, and the viewer that it acts as."""

    part: Part
    name: str
    language: str
    viewer: Viewer


def issue(part: Part, recipient: Recipient, expires_at: datetime) -> str:
    """Store a new link for a recipient, and return its address."""
    secret = secrets.token_urlsafe(_SECRET_BYTES)
    details = {name: getattr(recipient, name) for name in ("contact_id", "email", "mobile", "language")}
    Link.objects.create(part=part, digest=token_digest(secret), expires_at=expires_at, **details)
    # This uses `reverse`, because `url` would keep the secret in its cache.
    return link(reverse("incident-link", args=[secret]))


def barred_contact_ids(recipients: Iterable[Recipient]) -> set[int]:
    """Return the ids of the contacts among these whose link would be refused."""
    return barred_ids(Contact.objects.filter(pk__in=[each.contact_id for each in recipients if each.contact_id]))


def holder_of(secret: str) -> LinkHolder | None:
    """Return who holds a link, if it is still valid by today's contact sheet and accounts."""
    with unscoped():
        links = Link.objects.filter(digest=token_digest(secret), expires_at__gt=timezone.now())
        if (stored := links.select_related("part__party", "part__incident").first()) is None:
            return None
        party = stored.part.party
        people = Contact.objects.filter(pk=stored.contact_id) if stored.contact_id else User.objects.all()
        addresses = {name: value for name in ("email", "mobile") if (value := getattr(stored, name))}
        if (person := people.filter(party=party, **addresses).first()) is None:
            return None
    email, users = person.email.lower(), candidate_accounts([person])
    if is_barred(person, users):
        return None
    user_id = next((each.pk for each in users if each.party_id == party.pk and each.email == email), None)
    viewer = Viewer(user_id, party.pk, None if party.role == TSO else party.pk, Role.ENGINEER)
    return LinkHolder(stored.part, "" if user_id else person.name, stored.language, viewer)
