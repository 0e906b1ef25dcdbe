"""Lets an incident report interrupt a long import on SQLite, which has one writer at a time.

The two can run in different processes while the database is locked, so the signal is the modification time of a file in
the data folder.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.conf import settings
from django.db import connection

R = TypeVar("R")
P = ParamSpec("P")

# Long work is no longer interrupted after this many restarts and this many seconds, so that it always ends.
TIMES = 3
PATIENCE = 60
# Longer than SQLite sleeps between two tries for the lock.
_PAUSE = 0.15


class Preempted(Exception):
    """The transaction is rolled back, and its work begins again."""


def request_priority() -> None:
    """Ask long work to release the database. Call this before an urgent transaction."""
    if connection.vendor == "sqlite":
        with suppress(OSError):  # without the signal, the urgent work just waits
            (settings.HOME / "urgent").touch()


def last_priority_request() -> int:
    try:
        return int((settings.HOME / "urgent").stat().st_mtime_ns)
    except OSError:
        return 0


def pause_for_priority(since: int) -> int:
    """Pause between two transactions of a series if urgent work is waiting. Return the next `since`."""
    if (asked := last_priority_request()) != since:
        time.sleep(_PAUSE)
    return asked


def preemptible(work: Callable[P, R]) -> Callable[P, R]:
    """Decorate work that may be rolled back and restarted when urgent work asks for priority."""

    @wraps(work)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        starts, until = 0, time.monotonic() + PATIENCE
        while not connection.in_atomic_block and (starts < TIMES or time.monotonic() < until):
            starts += 1
            with suppress(Preempted), connection.execute_wrapper(_PriorityCheck()):
                return work(*args, **kwargs)
            time.sleep(_PAUSE)
        return work(*args, **kwargs)

    return run


class _PriorityCheck:
    """Raises `Preempted` before a statement if priority was requested. Only once: the rollback has statements too."""

    def __init__(self) -> None:
        self._asked, self._gave_up = last_priority_request(), False

    def __call__(self, execute: Callable[..., Any], *statement: Any) -> Any:
        before, self._asked = self._asked, last_priority_request()
        if before != self._asked and connection.in_atomic_block and not self._gave_up:
            self._gave_up = True
            raise Preempted
        return execute(*statement)
