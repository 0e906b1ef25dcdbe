"""Removing a user: the records stay, under a pseudonym, and a colleague takes over."""

from copy import copy

from django.contrib.auth.hashers import make_password
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Token, User
from accounts.passwords import drop_authenticator
from accounts.people import duty, emails
from accounts.people.erasure import erase
from accounts.people.guards import MANAGING, in_turn, require_another, require_changeable
from accounts.people.models import AccessRequest, Decision, PrivacyRequest
from accounts.people.traces import Traces
from accounts.tokens import revoke_token
from common.dates import today
from common.faults import Refused
from common.messages import Translator, say
from common.text import fold, shorten
from compliance.planning.models import CalendarLink, Plan
from contacts import services as contacts
from contacts.models import Contact
from core.scope import Role, Viewer
from core.ui.cells import url
from core.writing import Batch

MAILBOX = duty.MAILBOX


def dispatching_mailboxes(user: User) -> list[str]:
    return duty.mailboxes(Traces(user))


def colleagues(user: User) -> QuerySet[User]:
    return User.objects.filter(party=user.party_id, is_active=True).exclude(pk=user.pk).order_by("name", "pk")


def usual_successor(viewer: Viewer, user: User) -> User | None:
    """The remover if of the same party, or else its SPOC. A party whose last SPOC was blocked has neither."""
    others = colleagues(user)
    return others.filter(pk=viewer.user_id or 0).first() or others.filter(role__in=MANAGING).order_by("pk").first()


@in_turn
def remove(batch: Batch, user: User, successor: str = "", mailbox: str = "") -> None:
    """`successor` is a colleague's id or e-mail address. `mailbox` answers `MAILBOX`."""
    require_changeable(batch.viewer, user)
    require_another(user, Role.READER)
    heir = _named(user, successor) if successor else usual_successor(batch.viewer, user)
    traces = Traces(user)
    if mailbox not in ("", duty.KEEP, duty.ERASE):
        message = say("“{value}” is not one of: {options}.", value=shorten(mailbox), options="keep, erase")
        raise Refused.because(message, "mailbox")
    kept = duty.keep_desk(batch, traces, mailbox)
    _hand_over(batch, traces, heir)
    _close_requests(batch, traces)
    for token in Token.objects.filter(user=user):
        revoke_token(batch, token)
    for link in CalendarLink.objects.filter(user=user):
        batch.delete(link)
    drop_authenticator(batch, user)
    pseudonym = Translator(user.party.language or "en")(say("Former user {number}", number=str(user.pk)))
    # What is no address cannot have been registered.
    details = {"name": pseudonym, "email": f"removed-{user.pk}", "mobile": "", "language": ""}
    ended = {"is_active": False, "removed_at": timezone.now(), "epoch": user.epoch + 1}
    batch.save(User, user, details | ended | {"password": make_password(None), "password_until": None})
    batch.after_write(lambda: erase(traces, pseudonym, kept))


def _named(user: User, successor: str) -> User:
    for each in colleagues(user):
        if successor.lower() in (str(each.pk), each.email):
            return each
    raise Refused.because(say("Choose another active user of the same party."), "successor")


def _hand_over(batch: Batch, traces: Traces, heir: User | None) -> None:
    for call in traces.recorded_calls():
        contacts.remove(batch, call)
    if heir is None:
        for contact in traces.contacts:
            contacts.remove(batch, contact)
        return
    staying = [each for each in Contact.objects.filter(party=heir.party_id) if each not in traces.contacts]
    held = {each.role for each in staying if each.email == heir.email or fold(each.name) == fold(heir.name)}
    details = {name: getattr(heir, name, "") for name in (*Contact.personal_fields, "language")}
    # A namesake's entry comes first, as a role holds each name once.
    for contact in sorted(traces.contacts, key=lambda each: fold(each.name) != fold(heir.name)):
        if contact.role in held:
            contacts.remove(batch, contact)
        else:
            held.add(contacts.save_contact(batch, copy(contact), details).role)
    plans = [batch.save(Plan, plan, {"person": heir}) for plan in Plan.objects.filter(person=traces.user)]
    if (traces.contacts or plans) and heir.pk != batch.viewer.user_id:
        batch.after_write(lambda: _tell_successor(heir, len(traces.contacts), len(plans)))


def _tell_successor(heir: User, roles: int, plans: int) -> None:
    what = say("Roles on the contact sheet: {roles}. Planned work: {plans}.", roles=roles, plans=plans)
    subject = say("You take over from a colleague")
    emails.write([heir.as_recipient()], "", subject, what, path=url("contact-sheet", heir.party.code))


def _close_requests(batch: Batch, traces: Traces) -> None:
    for request in traces.requests().filter(status=Decision.OPEN):
        batch.save(AccessRequest, request, {"status": Decision.DECLINED, "decided_on": today()})
    for asked in PrivacyRequest.objects.filter(user=traces.user, answered_on=None):
        batch.save(PrivacyRequest, asked, {"answered_on": today()})
