"""Checks a password or a code, records the outcome, and locks out a source that keeps failing. Call these unscoped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from accounts.lockout import Origin
from accounts.models import User
from accounts.services.second_factor import withdraw_codes
from common.messages import say
from core.audit.events import record_event
from core.audit.models import Action
from core.notifications.emails import MessageText, paragraphs
from core.notifications.models import Outgoing, Purpose
from core.notifications.outbox import queue
from core.priority import request_priority
from core.scope import Role, Viewer

_NOBODY = Viewer(None, None, None, Role.READER)
_TOLD_EVERY = timedelta(hours=24)


class LockedOut(Exception):
    """Raised for a source that is locked out. It is not told whether its guess was right."""

    def __init__(self, seconds: int) -> None:
        self.seconds = seconds


def require_not_locked_out(origin: Origin) -> None:
    if seconds := origin.seconds_to_wait():
        raise LockedOut(seconds)


@contextmanager
def attempt_lock(origin: Origin) -> Iterator[None]:
    """Open a transaction that holds the origin's locks, or raise `LockedOut`."""
    with transaction.atomic():
        origin.advisory_lock()
        require_not_locked_out(origin)
        yield


def password_failure(user: User | None, password: str) -> str:
    """Return why this password does not sign the user in, or "" if it does.

    Every case computes one password hash, so that the response time does not tell them apart.
    """
    if user is None or not user.has_usable_password():
        make_password(password)
        return "unknown"
    right = user.check_password(password)
    if not user.is_active:
        return "blocked"
    if not right:
        return "password"
    return "expired" if user.password_until and user.password_until <= timezone.now() else ""


def check_code(origin: Origin, user: User, verify: Callable[[], str]) -> str:
    """Check the code of someone who gave the right password, and record a failure.

    `verify` returns the kind of the code if it is right, and "" if it is not. So does this function.
    """
    require_not_locked_out(origin)
    request_priority()  # the user may be signing in to report an incident
    with attempt_lock(origin):
        if origin.codes_locked_until():
            record_failure(origin, user, "locked")
            return ""
        if not (method := verify()):
            record_failure(origin, user, "code", had_password=True)
        return method


def record_failure(origin: Origin, user: User | None, cause: str, had_password: bool = False) -> None:
    """Count and audit a failed attempt, and tell the user of a lockout. Call it inside `attempt_lock`."""
    origin.count_failure(had_password)
    record_event(_NOBODY, Action.FAILED, user or User(), user.party_id if user else None, cause=cause)
    until = max(filter(None, (origin.locked_until(), origin.codes_locked_until())), default=None)
    if user and user.is_active and until:
        User.objects.filter(pk=user.pk).exclude(locked_until__gt=until).update(locked_until=until)
        _tell_of_lock(user)


def record_sign_in(origin: Origin, user: User, method: str) -> None:
    request_priority()
    with transaction.atomic():
        origin.clear_failures()
        withdraw_codes(user)
        record_event(user.viewer(), Action.SIGN_IN, user, user.party_id, method=method)


def record_sign_out(user: User | None, **_signal: Any) -> None:
    """Audit a sign-out. This receives Django's signal, because Django admin has a sign-out view of its own."""
    if user:
        record_event(user.viewer(), Action.SIGN_OUT, user, user.party_id)


def _tell_of_lock(user: User) -> None:
    """Mail the user about the lockout, at most once a day, so that an attacker cannot flood the mailbox."""
    recipient, topic = user.as_recipient(), f"lock:{user.pk}"
    if Outgoing.objects.filter(topic=topic, created_at__gt=timezone.now() - _TOLD_EVERY).exists():
        return
    lines = (
        say("Several sign-ins to your account have failed. Where they came from is locked out for a time."),
        say("If these were not yours, tell your SPOC."),
    )
    text = MessageText(
        recipient.words(say("Failed sign-ins to your account")), paragraphs(*map(recipient.words, lines))
    )
    queue(recipient, text, Purpose.ACCOUNT, topic)
