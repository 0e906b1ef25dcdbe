"""Sends the messages that are due. Each is claimed on a lease, handed over, and only then recorded as sent."""

import logging
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from common.text import shorten, tidy
from core.database import chunks
from core.notifications.models import Attempt, Outcome, Outgoing, State
from core.notifications.transports import Deferred, Rejected, Undelivered, Unreachable, files, hand_over
from core.priority import request_priority
from core.scope import unscoped

logger = logging.getLogger(__name__)

# A conversation with a mail server has about this many steps, each with its own time-out.
_STEPS = 6
# The first and the longest wait between two attempts, in seconds, for a message that is urgent and for one that is not.
_WAITS = {True: (1, 30), False: (15, 900)}
_NEXT_VERSION = {"version": F("version") + 1}
# After this time a round starts no more routine mail, so that the worker gets to other tasks, such as escalation.
_ROUND_SECONDS = 3
_POLL_SECONDS = 0.1


class Lane(NamedTuple):
    """A group of messages that leave one after the other. Lanes do not wait for each other."""

    medium: str
    urgent: bool


def due(lane: Lane | None = None) -> QuerySet[Outgoing]:
    """Return the messages whose next attempt is due, and those whose worker's lease has expired."""
    return Outgoing.objects.filter(due_at__lte=timezone.now(), **(lane._asdict() if lane else {}))


def lanes_with_work() -> list[Lane]:
    """Return the lanes that have messages due, the urgent ones first."""
    return [Lane(*each) for each in due().order_by("-urgent", "medium").values_list(*Lane._fields).distinct()]


def send_next(lane: Lane) -> bool:
    """Try the lane's next message, and return whether there may be more to do."""
    # Ordering by tries restarts a postponed lane with another message, in case one message caused the failure.
    if (message := due(lane).order_by("due_at", "tries", "pk").first()) is None:
        return False
    if message.secret_until and message.secret_until <= timezone.now():
        expire_secrets()
    elif attempt := _claim(message):
        result = _try(message)
        with _transaction(message):
            _record(message, attempt, result)
            if isinstance(result, Unreachable):
                due(lane).update(state=State.WAITING, due_at=message.due_at, cause=message.cause, **_NEXT_VERSION)
                return False
    return True


def _transaction(message: Outgoing) -> transaction.Atomic:
    """Open a transaction. An import makes way for an urgent message's first attempt, but not for its retries."""
    if message.urgent and not message.cause:
        request_priority()
    return transaction.atomic()


def _claim(message: Outgoing) -> Attempt | None:
    """Take the lease and record an attempt. Return None if another worker was first."""
    lease = timezone.now() + timedelta(seconds=_STEPS * settings.SEND_TIMEOUT)
    with _transaction(message):
        claimed = _update(message, state=State.SENDING, due_at=lease, tries=message.tries + 1)
        return Attempt.objects.create(message=message) if claimed else None


def _try(message: Outgoing) -> State | Undelivered:
    try:
        return hand_over(message)
    except Undelivered as failure:
        return failure
    except Exception as error:  # one message that cannot be made must not stop the others
        logger.exception("Message %s could not be made.", message.pk)
        return Deferred(f"{type(error).__name__}: {error}")


def _record(message: Outgoing, attempt: Attempt, result: State | Undelivered) -> None:
    now, cause = timezone.now(), "" if isinstance(result, State) else shorten(tidy(str(result)), 500)
    if isinstance(result, State):
        outcome = Outcome(result)
        wiped = {"body": ""} if message.secret_until else {}
        sent = {"sent_at": now, "secret_until": None} if result == State.SENT else {}
        # The message has left, so record that even if the lease was lost.
        left = {"state": result, "due_at": None, "cause": ""}
        Outgoing.objects.filter(pk=message.pk).update(**left, **sent, **wiped, **_NEXT_VERSION)
    elif isinstance(result, Rejected):
        outcome = Outcome.REFUSED
        _update(message, state=State.FAILED, due_at=None, cause=cause)
    else:
        outcome, (first, longest) = Outcome.DEFERRED, _WAITS[message.urgent]
        # Waiting as long again as it has already waited doubles the intervals, also for a lane that is postponed as a
        # whole.
        wait = min(max((now - message.created_at).total_seconds(), first), longest)
        _update(message, state=State.WAITING, due_at=now + timedelta(seconds=wait), cause=cause)
    Attempt.objects.filter(pk=attempt.pk).update(outcome=outcome, cause=cause)


def _update(message: Outgoing, **changes: Any) -> bool:
    """Update the message unless it has changed since it was read, and return whether that worked."""
    row = Outgoing.objects.filter(pk=message.pk, version=message.version)
    changes["version"] = message.version + 1
    vars(message).update(changes)
    return bool(row.update(**changes))


def expire_secrets() -> None:
    """Wipe expired secrets so that they are not sent, and delete the files of all wiped messages."""
    if (lapsed := Outgoing.objects.filter(secret_until__lte=timezone.now())).exists():
        with transaction.atomic():
            lapsed.exclude(due_at=None).update(state=State.EXPIRED, due_at=None)
            lapsed.update(body="", secret_until=None, **_NEXT_VERSION)
    for ids in chunks(files.message_ids()):
        files.delete(Outgoing.objects.filter(pk__in=ids, body="", secret_until=None).values_list("pk", flat=True))


def deliver_due() -> None:
    """Send what is due, with a thread for each lane.

    An incident's message therefore waits neither for a digest nor for a gateway that hangs.
    """
    until = time.monotonic() + _ROUND_SECONDS
    running: dict[Lane, Future[None]] = {}
    with unscoped(), ThreadPoolExecutor(thread_name_prefix="lane") as threads:
        while True:
            for lane in lanes_with_work():
                # Urgent lanes are still started after the time limit, for as long as another lane keeps the worker
                # busy.
                if lane not in running and (time.monotonic() < until or (lane.urgent and running)):
                    running[lane] = threads.submit(_work_through, lane, until)
            if not running:
                return
            wait(running.values(), _POLL_SECONDS, FIRST_COMPLETED)
            for lane in [lane for lane, work in running.items() if work.done()]:
                running.pop(lane).result()


def _work_through(lane: Lane, until: float) -> None:
    try:
        with unscoped():
            while send_next(lane) and (lane.urgent or time.monotonic() < until):
                pass
    finally:
        connection.close()


def drain() -> None:
    """Send everything that is due in this thread. This is for commands, which have no worker."""
    with unscoped():
        for lane in lanes_with_work():
            while send_next(lane):
                pass
