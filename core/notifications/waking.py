"""Telling a worker on Redis to look now. If that fails, or without Redis, the next sweep finds the message."""

import logging
from functools import cache
from typing import Any

from django.conf import settings
from django.db import transaction

logger = logging.getLogger(__name__)


def wake_on_commit() -> None:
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
    """Celery is imported here, as most processes never need it."""
    from celery import Celery

    publisher = Celery(set_as_current=False, fixups=[])
    publisher.config_from_object("django.conf:settings", namespace="CELERY")
    return publisher
