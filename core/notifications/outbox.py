"""Queues messages in the transaction that causes them. From a service, use `Batch.after_write`."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from functools import cache, partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from common.messages import Translator
from common.text import shorten, tidy
from core.notifications.emails import MessageText, Recipient
from core.notifications.models import Medium, Outgoing, Purpose, State
from core.notifications.transports import files

SMS_CHARACTERS = 480
logger = logging.getLogger(__name__)
_collected: ContextVar[list[Outgoing] | None] = ContextVar("collected", default=None)


def queue(
    recipient: Recipient,
    text: MessageText,
    purpose: Purpose,
    topic: str = "",
    *,
    urgent: bool = False,
    secret_until: datetime | None = None,
) -> list[Outgoing]:
    """Queue an e-mail, an SMS or both for one recipient, and return them.

    `topic` names the cause, such as `incident:12`. Nothing is queued if there is no address to use.
    """
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("A message is queued in the transaction of its cause.")
    shared: dict[str, Any] = {
        "party_id": recipient.party_id,
        "purpose": purpose,
        "topic": topic,
        "urgent": urgent,
        "name": tidy(recipient.name)[:100],
        "language": recipient.language,
        "subject": shorten(tidy(text.subject), 200),
        "secret_until": secret_until,
    }
    messages = []
    if recipient.email:
        content = {"body": text.body, "enclosure": text.attachment, "events": text.events}
        messages.append(Outgoing(medium=Medium.EMAIL, address=recipient.email, **content, **shared))
    if recipient.mobile and text.sms:
        body = shorten(text.sms, SMS_CHARACTERS)
        messages.append(Outgoing(medium=Medium.SMS, address=recipient.mobile, body=body, **shared))
    if urgent:
        wake_on_commit()
    if (collected := _collected.get()) is not None:
        collected += messages
    return Outgoing.objects.bulk_create(messages)


@contextmanager
def collecting() -> Iterator[list[Outgoing]]:
    """Give a list that gathers the messages which the enclosed code queues."""
    messages: list[Outgoing] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def tell(
    recipients: Iterable[Recipient],
    compose: Callable[[Translator], MessageText],
    purpose: Purpose,
    topic: str = "",
    *,
    urgent: bool = False,
) -> list[Outgoing]:
    """Queue the same message for each recipient, in their own language."""
    return [sent for each in recipients for sent in queue(each, compose(each.words), purpose, topic, urgent=urgent)]


def withdraw(ids: Iterable[int]) -> int:
    """Cancel the messages that have not left, and return their number. Any secret is wiped, with its file."""
    messages = Outgoing.objects.filter(pk__in=list(ids))
    secrets = messages.exclude(secret_until=None)
    unsent = messages.filter(state=State.WAITING) | secrets.filter(state__in=(State.SENDING, State.FAILED))
    number = unsent.update(state=State.WITHDRAWN, due_at=None, version=F("version") + 1)
    if wiped := list(secrets.values_list("pk", flat=True)):
        secrets.update(body="", secret_until=None, version=F("version") + 1)
        transaction.on_commit(partial(files.delete, wiped))
    return number


def retry_waiting() -> int:
    """Make every waiting message due now, and return their number."""
    return Outgoing.objects.filter(state=State.WAITING).update(due_at=timezone.now(), version=F("version") + 1)


def wake_on_commit() -> None:
    """Ask a worker, through Redis, to deliver as soon as the transaction commits.

    If that fails, or without Redis, the next scheduled round finds the message.
    """
    waiting = (function for _savepoints, function, _robust in transaction.get_connection().run_on_commit)
    if settings.REDIS_URL and _wake not in waiting:
        transaction.on_commit(_wake)


def _wake() -> None:
    try:
        publisher = _publisher()
        # A broker that is down may hold up the reporter of an incident for a second at most.
        patience = {"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1}
        with publisher.connection_for_write(settings.REDIS_URL, transport_options=patience) as broker:
            publisher.send_task("deliver_messages", connection=broker, retry=False, expires=60)
    except Exception as error:
        logger.warning("No worker could be woken: %s", error)


@cache
def _publisher() -> Any:
    """Return a Celery app for sending tasks. Celery is imported here, because most processes never need it."""
    from celery import Celery

    publisher = Celery(set_as_current=False, fixups=[])
    publisher.config_from_object("django.conf:settings", namespace="CELERY")
    return publisher
