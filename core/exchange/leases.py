"""A worker holds a lease on the row of its job. If the worker dies, the lease runs out and another takes the job."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import DatabaseError, connection, models
from django.utils import timezone

from common.faults import Forbidden
from common.messages import Message, say
from core.scope import Viewer

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=settings.FILE_LEASE_SECONDS)
MOST_ATTEMPTS = 3
KEEPS_FAILING = say("It failed {count} times. The server’s log has the cause.", count=MOST_ATTEMPTS)
_RENEWAL_SECONDS = LEASE.total_seconds() / 9


class LeaseLost(Exception):
    """The job was cancelled, or another process has taken it over with all that is staged for it."""


def authorised_viewer(job: Any, refusal: Message) -> Viewer:
    """Return the user who asked for a job, or raise `Forbidden` if they may no longer write for its party.

    The job has an `actor`, an `actor_channel` and a `party`. Without a party, it is the TSO's.
    """
    user: Any = get_user_model()._base_manager.filter(pk=job.actor_id or 0, is_active=True).first()
    viewer: Viewer | None = user and user.viewer(job.actor_channel)
    if viewer and viewer.can_write and (viewer.party_id == job.party_id if job.party_id else viewer.is_tso):
        return viewer
    raise Forbidden.because(refusal)


@contextmanager
def renewing(row: models.QuerySet[Any], name: str) -> Iterator[None]:
    """Move the row's `leased_until` on from a thread, so that the lease outlasts steps that report no progress."""
    done = threading.Event()

    def keep() -> None:
        while not done.wait(_RENEWAL_SECONDS):
            try:
                row.update(leased_until=timezone.now() + LEASE)
            except DatabaseError as error:
                logger.warning("The lease on %s could not be renewed: %s", name, error)
            finally:
                connection.close()

    threading.Thread(target=keep, daemon=True).start()
    try:
        yield
    finally:
        done.set()
