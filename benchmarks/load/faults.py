"""Killing and stopping the portal's processes during the load, one after another."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from benchmarks.load.client import Exchange
from tools.stack import Stack

# Only without these may a request fail. The workers, beat and Redis must not be missed by any user.
_NEEDED_TO_ANSWER = ("web", "serve", "postgres")
# Time for a killed process to be gone, and its connections with it.
_DYING_SECONDS = 0.5


class Outage(NamedTuple):
    what: str
    start: float
    end: float
    stops_answers: bool

    def explains(self, failed: Exchange) -> bool:
        unanswered = failed.status == 0 or failed.status >= 500
        return self.stops_answers and unanswered and failed.start <= self.end and failed.end >= self.start


def cause_faults(stack: Stack, seconds: float) -> list[Outage]:
    """Cause each fault in an equal share of the time. It lasts a third of that, and then until its process is back."""
    faults, outages = list(_faults(stack)), []
    pause = seconds / len(faults) / 3
    for what, strike, name, stops_answers in faults:
        time.sleep(pause)
        start = time.monotonic()
        strike()
        time.sleep(pause if name else _DYING_SECONDS)
        if name:
            stack.start(name)
        outages.append(Outage(what, start, time.monotonic(), stops_answers))
        time.sleep(pause)
    return outages


def _faults(stack: Stack) -> Iterator[tuple[str, Callable[[], None], str | None, bool]]:
    """Yield the faults, each with the process to start again, unless its parent does that."""
    parent = stack.processes["serve" if stack.embedded else "web"]
    child = "a worker of `serve`" if stack.embedded else "one web process"
    yield f"`kill -9` of {child}", lambda: os.kill(parent.pids()[1], signal.SIGKILL), None, not stack.embedded
    for name in stack.processes:
        if name in ("postgres", "redis"):
            yield f"{name} stopped", partial(stack.stop, name), name, name in _NEEDED_TO_ANSWER
        else:
            yield f"`kill -9` of {name}", partial(stack.kill, name), name, name in _NEEDED_TO_ANSWER
