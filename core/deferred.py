"""Work that a write listener puts off until the whole write, with its follow-ups, is stored."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from core.scope import unscoped

Job = Callable[[set[Any]], object]

_waiting: ContextVar[dict[Job, set[Any]] | None] = ContextVar("deferred", default=None)


@contextmanager
def deferring() -> Iterator[None]:
    """Run the deferred jobs, unscoped, when the outermost of these blocks ends. Use it within a transaction."""
    if _waiting.get() is not None:
        yield
        return
    waiting: dict[Job, set[Any]] = {}
    token = _waiting.set(waiting)
    try:
        yield
        with unscoped():
            while waiting:
                job, items = waiting.popitem()
                job(items)
    finally:
        _waiting.reset(token)


def defer(job: Job, items: Iterable[Any]) -> None:
    """Have `job` called once, with all the items that are given for it during this write."""
    with deferring():
        waiting = _waiting.get()
        assert waiting is not None
        waiting.setdefault(job, set()).update(items)
