"""Personal links that acknowledge without signing in."""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.tokens import token_digest
from contacts.models import Contact
from incidents.models import Link, Part
from notifications.letters import Recipient, link
from parties.columns import TSO
from parties.scope import Role, Viewer, unscoped

LIFE = timedelta(days=7)
_SECRET_BYTES = 12


@dataclass(frozen=True, slots=True)
class Holder:
    """Whom a link is for, and as whom it acts."""

    part: Part
    name: str
    language: str
    viewer: Viewer


def issue(part: Part, recipient: Recipient, expires_at: datetime) -> str:
    secret = secrets.token_urlsafe(_SECRET_BYTES)
    details = {name: getattr(recipient, name) for name in ("contact_id", "email", "mobile", "language")}
    Link.objects.create(part=part, digest=token_digest(secret), expires_at=expires_at, **details)
    # Not `url`, which would remember the secret.
    return link(reverse("incident-link", args=[secret]))


def holder_of(secret: str) -> Holder | None:
    """Judged by the contact sheet and the accounts as they are now."""
    with unscoped():
        links = Link.objects.filter(digest=token_digest(secret), expires_at__gt=timezone.now())
        if (found := links.select_related("part__party", "part__incident").first()) is None:
            return None
        party = found.part.party
        people = Contact.objects.filter(pk=found.contact_id) if found.contact_id else User.objects.all()
        addresses = {name: value for name in ("email", "mobile") if (value := getattr(found, name))}
        if (person := people.filter(party=party, **addresses).first()) is None:
            return None
        # A sheet may give a user's number alone, or a duty address.
        email = person.email.lower()
        users = list(User.objects.filter(Q(email=email) | Q(party=party, name=person.name, mobile=person.mobile)))
    # Another party's SPOC can register any address as a reader, so across parties only the TSO's block counts.
    if any(not each.is_active or (each.party_id == party.pk and each.role == Role.READER) for each in users):
        return None
    user_id = next((each.pk for each in users if each.party_id == party.pk and each.email == email), None)
    viewer = Viewer(user_id, party.pk, None if party.role == TSO else party.pk, Role.ENGINEER)
    return Holder(found.part, "" if user_id else person.name, found.language, viewer)
