"""Retries, withdraws and tests messages, for the admin."""

from django.db import transaction
from django.utils import timezone

from common.faults import Forbidden, Stale
from common.messages import say
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Outgoing, Purpose, State
from core.notifications.outbox import queue, retry_waiting
from core.scope import current_viewer
from core.writing import Batch

# A message in one of these states has not left, and no worker holds it.
RETRYABLE = (State.WAITING, State.FAILED)


def retry(batch: Batch, message: Outgoing) -> None:
    _require_retryable(batch, message)
    if not message.body:
        raise Stale.because(say("This message held a secret that has expired, so it cannot be sent any more."))
    batch.save(Outgoing, message, {"state": State.WAITING, "due_at": timezone.now()})


def retry_all(batch: Batch) -> int:
    """Retry the failed and the waiting messages. The waiting ones would be tried anyway, so they are not audited."""
    _require_admin(batch)
    waiting = retry_waiting()
    failed = Outgoing.objects.filter(state=State.FAILED).exclude(body="")
    for message in failed:
        retry(batch, message)
    return waiting + len(failed)


def give_up(batch: Batch, message: Outgoing) -> None:
    _require_retryable(batch, message)
    batch.save(Outgoing, message, {"state": State.WITHDRAWN, "due_at": None})


def give_up_failed(batch: Batch) -> int:
    _require_admin(batch)
    failed = Outgoing.objects.filter(state=State.FAILED)
    for message in failed:
        give_up(batch, message)
    return len(failed)


def send_test(language: str) -> None:
    """Send a test message to the admin who asks for it."""
    _require_admin(batch := Batch(current_viewer()))
    user = batch.user()
    recipient = Recipient(user.party_id, user.name, user.email, user.mobile, language)
    text = recipient.words(say("This is a test from citygate."))
    with transaction.atomic():
        queue(recipient, MessageText(text, paragraphs(text, link("/")), sms=text), Purpose.TEST, urgent=True)


def _require_admin(batch: Batch) -> None:
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin manages the outbox."))


def _require_retryable(batch: Batch, message: Outgoing) -> None:
    _require_admin(batch)
    if message.state not in RETRYABLE:
        raise Stale.because(say("This message is no longer waiting or failed."))
