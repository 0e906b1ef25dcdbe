"""A worker holds a lease on the row of its job. If the worker dies, the lease runs out and another takes the job."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection, models
from django.utils import timezone

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=settings.FILE_LEASE_SECONDS)
_RENEWAL_SECONDS = LEASE.total_seconds() / 9


class LeaseLost(Exception):
    """The job was cancelled, or another process has taken it over with all that is staged for it."""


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
