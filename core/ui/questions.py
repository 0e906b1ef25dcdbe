"""Values that are possible but unlikely. They are saved only once the user has said that they are meant."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from common.faults import Fault, Refused

QUESTION = "question"
# This value confirms every question. It is for programs that know their data.
EVERYTHING = "true"

_confirmed = ContextVar("confirmed", default="")


class Questioned(Refused):
    @property
    def mark(self) -> str:
        """Return the value that confirms these questions and no others, so that a second slip is asked about too."""
        return hashlib.sha256(str(self).encode()).hexdigest()


@contextmanager
def confirming(mark: str) -> Iterator[None]:
    token = _confirmed.set(mark)
    try:
        yield
    finally:
        _confirmed.reset(token)


def require_confirmed(questions: Sequence[Fault]) -> None:
    if questions and _confirmed.get() not in (EVERYTHING, (asked := Questioned(questions)).mark):
        raise asked
