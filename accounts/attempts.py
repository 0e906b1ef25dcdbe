"""Judging a password or a code: failures are counted, recorded, and in the end lock the account. Run it unscoped."""

from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from accounts.models import MOST_FAILURES, User
from common.messages import say
from common.text import tidy
from notifications.letters import Letter, paragraphs
from notifications.models import Purpose
from notifications.outbox import queue
from parties.audit.events import record_event
from parties.models.audit import Action
from parties.precedence import ask_for_way
from parties.scope import Role, Viewer

_NOBODY = Viewer(None, None, None, Role.READER)


def user_with(email: str, password: str) -> User | None:
    """Whatever the cause of a refusal, it takes one password hash and one transaction."""
    user = User.objects.select_related("party").filter(email=tidy(email).lower()).first()
    if user is None or not user.has_usable_password():
        make_password(password)
        record_event(_NOBODY, Action.FAILED, user or User(), user.party_id if user else None, cause="unknown")
        return None
    right = user.check_password(password)
    if right and user.password_until and user.password_until <= timezone.now():
        record_event(_NOBODY, Action.FAILED, user, user.party_id, cause="expired")
        return None
    return user if passes(user, right, "password") else None


def passes(user: User, right: bool, what: str) -> bool:
    """The account is read after the guess was judged, so guesses that arrive together get no more than their share."""
    open_account = User.objects.filter(pk=user.pk, is_active=True, failures__lt=MOST_FAILURES)
    if right and open_account.exists():
        return True
    with transaction.atomic():
        counted = open_account.update(failures=F("failures") + 1)
        user.refresh_from_db(fields=["failures", "is_active"])
        cause = what if counted else "locked" if user.is_active else "blocked"
        record_event(_NOBODY, Action.FAILED, user, user.party_id, cause=cause)
        if counted and user.is_locked:
            _tell_of_lock(user)
    return False


def signed_in(user: User, method: str) -> None:
    ask_for_way()  # it may be to report an incident
    with transaction.atomic():
        User.objects.filter(pk=user.pk, failures__lt=MOST_FAILURES).update(failures=0)
        record_event(user.viewer(), Action.SIGN_IN, user, user.party_id, method=method)


def signed_out(user: User | None, **_signal: Any) -> None:
    """Hears Django's signal, as Django admin has a sign-out of its own."""
    if user:
        record_event(user.viewer(), Action.SIGN_OUT, user, user.party_id)


def _tell_of_lock(user: User) -> None:
    recipient = user.as_recipient()
    lines = (
        say("Your account is locked after {number} failed sign-ins. Your SPOC can unlock it.", number=MOST_FAILURES),
        say("If these were not yours, tell your SPOC."),
    )
    letter = Letter(recipient.words(say("Your citygate account is locked")), paragraphs(*map(recipient.words, lines)))
    queue(recipient, letter, Purpose.ACCOUNT, user.audit_topic)
