"""Erases the copies of a removed user's details. It runs unscoped, once the removal's own audit entries are written."""

from django.db.models import Q

from accounts.models import User
from accounts.people.models import AccessRequest, Block, PrivacyRequest
from accounts.people.queries import access_requests_for, messages_to, reminders_to
from accounts.personal_data import NEXT_VERSION, Removal, audit_values, blank_messages, declarations
from core.database import chunks
from core.notifications.models import Attempt, Outgoing, Purpose


def erase(removal: Removal) -> None:
    person, user = removal.person, removal.person.user
    requests, privacy = list(access_requests_for(person)), PrivacyRequest.objects.filter(user=user)
    _erase_messages(removal, [each.audit_topic for each in (user, *requests, *privacy)])
    reminders_to(person).delete()
    access_requests_for(person).update(
        name=removal.pseudonym, email="", mobile="", remark="", reason="", **NEXT_VERSION
    )
    privacy.update(text="", answer="", **NEXT_VERSION)
    Block.objects.filter(user=user).update(note="", **NEXT_VERSION)
    audit_values(User, [user.pk]).delete()
    audit_values(AccessRequest, [each.pk for each in requests]).delete()
    for app in declarations():
        app.erase(removal)


def _erase_messages(removal: Removal, topics: list[str]) -> None:
    """Erase the messages to the person, and those with these topics. That they were sent stays on record."""
    # An incident or a notice for a duty address must still arrive, so it loses only the name.
    for_duty = Q(address__in=removal.kept_addresses, purpose__in=(Purpose.INCIDENT, Purpose.NOTICE))
    messages_to(removal.person).filter(for_duty).update(name=removal.pseudonym)
    personal = messages_to(removal.person).exclude(for_duty)
    blank_messages(personal | Outgoing.objects.filter(topic__in=topics))
    for ids in chunks(list(personal.values_list("pk", flat=True))):
        # A mail server's refusal quotes the address.
        Outgoing.objects.filter(pk__in=ids).update(name=removal.pseudonym, address="", cause="")
        Attempt.objects.filter(message__in=ids).update(cause="")
