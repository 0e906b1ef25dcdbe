"""Putting messages in the outbox, in the transaction of their cause. From a service, use `Batch.after_write`."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from common.messages import Translator
from common.text import shorten, tidy
from core.notifications.emails import MessageText, Recipient
from core.notifications.models import Medium, Outgoing, Purpose, State
from core.notifications.transports import files
from core.notifications.waking import wake_on_commit

SMS_CHARACTERS = 480


def queue(
    recipient: Recipient,
    letter: MessageText,
    purpose: Purpose,
    topic: str = "",
    *,
    urgent: bool = False,
    secret_until: datetime | None = None,
) -> list[Outgoing]:
    """`topic` names the cause, such as `incident:12`. Returns the messages: none if there is no address to use."""
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("A message is queued in the transaction of its cause.")
    shared: dict[str, Any] = {
        "party_id": recipient.party_id,
        "purpose": purpose,
        "topic": topic,
        "urgent": urgent,
        "name": tidy(recipient.name)[:100],
        "language": recipient.language,
        "subject": shorten(tidy(letter.subject), 200),
        "secret_until": secret_until,
    }
    messages = []
    if recipient.email:
        content = {"body": letter.body, "enclosure": letter.enclosure}
        messages.append(Outgoing(medium=Medium.EMAIL, address=recipient.email, **content, **shared))
    if recipient.mobile and letter.sms:
        body = shorten(letter.sms, SMS_CHARACTERS)
        messages.append(Outgoing(medium=Medium.SMS, address=recipient.mobile, body=body, **shared))
    if urgent:
        wake_on_commit()
    return Outgoing.objects.bulk_create(messages)


def tell(
    recipients: Iterable[Recipient],
    compose: Callable[[Translator], MessageText],
    purpose: Purpose,
    topic: str = "",
    *,
    urgent: bool = False,
) -> list[Outgoing]:
    """The same letter to each, in their language."""
    return [sent for each in recipients for sent in queue(each, compose(each.words), purpose, topic, urgent=urgent)]


def withdraw(ids: Iterable[int]) -> int:
    """These messages are no longer needed. Those that wait are not sent, and a secret is wiped, also from its file."""
    messages = Outgoing.objects.filter(pk__in=list(ids))
    secrets = messages.exclude(secret_until=None)
    unsent = messages.filter(state=State.WAITING) | secrets.filter(state__in=(State.SENDING, State.FAILED))
    number = unsent.update(state=State.WITHDRAWN, due_at=None, version=F("version") + 1)
    if wiped := list(secrets.values_list("pk", flat=True)):
        secrets.update(body="", secret_until=None, version=F("version") + 1)
        transaction.on_commit(partial(files.delete, wiped))
    return number


def hurry() -> int:
    """Ends the wait of all that wait for their next attempt."""
    return Outgoing.objects.filter(state=State.WAITING).update(due_at=timezone.now(), version=F("version") + 1)
