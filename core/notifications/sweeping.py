"""Sending all that is due."""

import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from django.db import connection

from core.notifications.delivery import Lane, lanes_with_work, send_next
from core.scope import unscoped

# After so long a sweep starts on no more routine mail, so that the worker gets to its other tasks, such as escalation.
_SECONDS = 3
_LOOKS_EVERY = 0.1


def sweep() -> None:
    """Each lane gets a thread: an incident waits neither for a digest, nor for a gateway that hangs."""
    until = time.monotonic() + _SECONDS
    running: dict[Lane, Future[None]] = {}
    with unscoped(), ThreadPoolExecutor(thread_name_prefix="lane") as threads:
        while True:
            for lane in lanes_with_work():
                # Urgent lanes go on for as long as the worker is held up by another.
                if lane not in running and (time.monotonic() < until or (lane.urgent and running)):
                    running[lane] = threads.submit(_work_through, lane, until)
            if not running:
                return
            wait(running.values(), _LOOKS_EVERY, FIRST_COMPLETED)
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
    """In this thread, and to the end: for a command, which has no worker."""
    with unscoped():
        for lane in lanes_with_work():
            while send_next(lane):
                pass
