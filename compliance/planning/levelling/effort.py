"""Keeps levelling from taking over a web process: one at a time, for a limited time, and not twice in a row."""

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from common.faults import Refused
from common.messages import say
from compliance.planning.levelling.program import time_limit
from compliance.planning.levelling.proposal import Proposal

SECONDS = 10
_KEPT = 4

_busy = threading.Lock()
_recent: dict[bytes, Proposal] = {}


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Wait for the levelling that is under way. Two large fleets do not fit in a process's memory together."""
    if not _busy.acquire(timeout=SECONDS):
        raise Refused.because(say("Another levelling is being calculated. Try again in a moment."))
    try:
        yield
    finally:
        _busy.release()


def remembered(inputs: object, calculate: Callable[[], Proposal]) -> Proposal:
    """Calculate a proposal, unless it was made lately: paging, sorting and exporting all ask for the same one.

    The `repr` of `inputs` must hold all that it depends on, so that it is never stale nor another viewer's.
    Call this within `one_at_a_time`.
    """
    key = hashlib.sha256(repr(inputs).encode()).digest()
    if key not in _recent:
        try:
            with time_limit(SECONDS):
                _recent[key] = calculate()
        except TimeoutError:
            message = say("That takes too long to work out. Choose one DSO, fewer years ahead or a looser limit.")
            raise Refused.because(message) from None
        if len(_recent) > _KEPT:
            del _recent[next(iter(_recent))]
    return _recent[key]
