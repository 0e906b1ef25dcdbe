"""SQLite has one writer, and an incident must not wait for an import. So long work makes way for urgent work.

They can be in different processes, and the database is held: the signal is the time of a file in the data folder.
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

# After so many fresh starts, and no sooner than so many seconds, the long work keeps its turn, so that it ends.
TIMES = 3
PATIENCE = 60
# Longer than SQLite sleeps between two tries for the lock.
_PAUSE = 0.15


class Preempted(Exception):
    """The transaction is rolled back, and its work begins again."""


def request_priority() -> None:
    """Call it before an urgent transaction."""
    if connection.vendor == "sqlite":
        with suppress(OSError):  # then it waits its turn
            (settings.HOME / "urgent").touch()


def last_priority_request() -> int:
    try:
        return int((settings.HOME / "urgent").stat().st_mtime_ns)
    except OSError:
        return 0


def pause_for_priority(since: int) -> int:
    """Between two transactions of a series, which would otherwise leave no gap. Returns the next `since`."""
    if (asked := last_priority_request()) != since:
        time.sleep(_PAUSE)
    return asked


def preemptible(work: Callable[P, R]) -> Callable[P, R]:
    """For work that can begin again after a rollback."""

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
    """Looks before each statement of a transaction, and gives up once: the rollback has statements too."""

    def __init__(self) -> None:
        self._asked, self._gave_up = last_priority_request(), False

    def __call__(self, execute: Callable[..., Any], *statement: Any) -> Any:
        before, self._asked = self._asked, last_priority_request()
        if before != self._asked and connection.in_atomic_block and not self._gave_up:
            self._gave_up = True
            raise Preempted
        return execute(*statement)
