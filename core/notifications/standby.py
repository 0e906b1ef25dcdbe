"""Runs a worker's periodic tasks from a thread while Redis or Celery beat is down.

That is safe because the database, not the broker, holds what is left to do.
"""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from celery import current_app, signals
from django.conf import settings
from django.db import connection

from core.notifications import heartbeat

logger = logging.getLogger(__name__)

# How late a task may be before the standby thread runs it.
_GRACE_SECONDS = 1
_POLL_SECONDS = 0.25


class Standby:
    """Runs each task that is late, but never at the same time as one that came through Redis."""

    def __init__(self, tasks: dict[str, tuple[float, Callable[[], object]]]) -> None:
        """Take each task's interval in seconds and its function, by name."""
        self._tasks, self._lock = tasks, threading.RLock()
        self._last = dict.fromkeys(tasks, time.monotonic())

    def begin_task(self, **_signal: Any) -> None:
        self._lock.acquire()

    def end_task(self, task: Any, **_signal: Any) -> None:
        self._last[task.name] = time.monotonic()
        self._lock.release()

    def run_late_tasks(self) -> None:
        for name, (seconds, work) in self._tasks.items():
            with self._lock:
                if time.monotonic() - self._last[name] > seconds + _GRACE_SECONDS:
                    try:
                        work()
                    except Exception:
                        logger.exception("Task %s failed.", name)
                    connection.close()
                    self._last[name] = time.monotonic()

    def keep_watch(self) -> None:
        while True:
            time.sleep(_POLL_SECONDS)
            self.run_late_tasks()


def _run_late_task(queue: str, name: str) -> None:
    # Write the standby heartbeat instead of the normal one, so that monitoring still shows the outage.
    if name == f"beat_for_{queue}":
        heartbeat.beat(heartbeat.standby_of(queue))
    else:
        current_app.tasks[name].run()


def start_standby(**_signal: Any) -> None:
    """Start the standby thread. It runs when a worker process starts, before that connects to Redis."""
    if not settings.REDIS_URL:
        return
    tasks: dict[str, tuple[float, Callable[[], object]]] = {}
    for queue in settings.QUEUES.keys() & current_app.amqp.queues.consume_from:
        for name, seconds in settings.QUEUES[queue].items():
            tasks[name] = seconds, partial(_run_late_task, queue, name)
    standby = Standby(tasks)
    signals.task_prerun.connect(standby.begin_task, weak=False)
    signals.task_postrun.connect(standby.end_task, weak=False)
    # At shutdown, take the lock and keep it: a running task ends first, and no other begins.
    signals.worker_shutdown.connect(standby.begin_task, weak=False)
    threading.Thread(target=standby.keep_watch, name="standby", daemon=True).start()
