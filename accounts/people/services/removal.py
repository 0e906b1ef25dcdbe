"""Removing a user: the records stay, under a pseudonym, and a colleague takes over."""

from typing import Any

from django.contrib.auth.hashers import make_password
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import ACCOUNTS_LOCK, Token, User
from accounts.people import emails
from accounts.people.models import AccessRequest, Decision, PrivacyRequest
from accounts.people.permissions import MANAGER_ROLES, require_changeable, require_other_manager
from accounts.people.queries import access_requests_for
from accounts.people.services.erasure import erase
from accounts.personal_data import Person, Removal, declarations
from accounts.services.passwords import drop_authenticator
from accounts.services.tokens import revoke_token
from common.dates import today
from common.faults import Refused
from common.messages import Translator, say
from core.scope import Role, Viewer
from core.ui.cells import url
from core.writing import Batch


def responsibilities(person: Person) -> dict[str, list[Any]]:
    """Return the `roles` on the contact sheet and the `plans` that a successor would take over."""
    return {name: items for app in declarations() for name, items in app.responsibilities(person).items()}


def colleagues(user: User) -> QuerySet[User]:
    return User.objects.filter(party=user.party_id, is_active=True).exclude(pk=user.pk).order_by("name", "pk")


def default_successor(viewer: Viewer, user: User) -> User | None:
    """Return the viewer if of the same party, or else that party's first SPOC. There may be neither."""
    others = colleagues(user)
    return others.filter(pk=viewer.user_id or 0).first() or others.filter(role__in=MANAGER_ROLES).order_by("pk").first()


def remove(batch: Batch, /, user: User, successor: str = "", **answers: str) -> None:
    """Remove the user. `successor` is a colleague's id or address, and `answers` answer the apps' removal questions."""
    batch.lock(ACCOUNTS_LOCK)
    require_changeable(batch.viewer, user)
    require_other_manager(user, Role.READER)
    colleague = _colleague_named(user, successor) if successor else default_successor(batch.viewer, user)
    person = Person(user)
    pseudonym = Translator(user.party.language or "en")(say("Former user {number}", number=str(user.pk)))
    removal = Removal(person, colleague, pseudonym, answers)
    for app in declarations():
        app.hand_over(batch, removal)
    counts = {name: len(items) for name, items in responsibilities(person).items()}
    if colleague and any(counts.values()) and colleague.pk != batch.viewer.user_id:
        batch.after_write(lambda: _tell_successor(colleague, counts["roles"], counts["plans"]))
    _close_requests(batch, person)
    for token in Token.objects.filter(user=user):
        revoke_token(batch, token)
    for app in declarations():
        app.revoke_access(batch, person)
    drop_authenticator(batch, user)
    # The e-mail field is unique. This value is not an address, so no other user can have it.
    details = {"name": pseudonym, "email": f"removed-{user.pk}", "mobile": "", "language": ""}
    ended = {"is_active": False, "removed_at": timezone.now(), "epoch": user.epoch + 1}
    batch.save(User, user, details | ended | {"password": make_password(None), "password_until": None})
    batch.after_write(lambda: erase(removal))


def _colleague_named(user: User, successor: str) -> User:
    for each in colleagues(user):
        if successor.lower() in (str(each.pk), each.email):
            return each
    raise Refused.because(say("Choose another active user of the same party."), "successor")


def _tell_successor(successor: User, roles: int, plans: int) -> None:
    what = say("Roles on the contact sheet: {roles}. Planned work: {plans}.", roles=roles, plans=plans)
    subject = say("You take over from a colleague")
    emails.send([successor.as_recipient()], "", subject, what, path=url("contact-sheet", successor.party.code))


def _close_requests(batch: Batch, person: Person) -> None:
    for request in access_requests_for(person).filter(status=Decision.OPEN):
        batch.save(AccessRequest, request, {"status": Decision.DECLINED, "decided_on": today()})
    for asked in PrivacyRequest.objects.filter(user=person.user, answered_on=None):
        batch.save(PrivacyRequest, asked, {"answered_on": today()})
