"""Lets long work say how far it is, without knowing who watches.

The work only notes its step and counts. A watcher's thread looks at that now and then, so a step that cannot count
still shows. Without a watcher, nothing is noted.
"""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

T = TypeVar("T")


class Step(StrEnum):
    READING = "reading"
    CHECKING = "checking"
    STORING = "storing"
    ASSESSING = "assessing"
    PLANNING = "planning"
    UNDOING = "undoing"
    WRITING = "writing"


# Gets the step, and the percentage of it that is done, or None if that cannot be known.
Show = Callable[[Step, int | None], None]


@dataclass(slots=True)
class _Count:
    step: Step
    total: int = 0
    done: int = 0


class _Watcher:
    def __init__(self, show: Show, step: Step) -> None:
        self.count, self._show, self._lock = _Count(step), show, threading.Lock()

    def look(self) -> None:
        with self._lock:
            count = self.count
            self._show(count.step, min(100 * count.done // count.total, 99) if count.total else None)


_watcher: ContextVar[_Watcher | None] = ContextVar("progress", default=None)


def begin(step: Step, total: int = 0, done: int = 0) -> None:
    """Note the step that the work is at. With a `total`, the items of `counted` give its share."""
    if watcher := _watcher.get():
        watcher.count = _Count(step, total, done)


def announce(step: Step) -> None:
    """Begin a step and show it at once, because a transaction follows that may shut the watcher out."""
    begin(step)
    if watcher := _watcher.get():
        watcher.look()


def counted(items: Iterable[T], each: int = 1) -> Iterable[T]:
    """Count every item, as `each`, towards the total of the current step."""
    watcher = _watcher.get()
    return _counting(items, watcher.count, each) if watcher else items


def during(step: Step, items: Collection[T]) -> Iterator[T]:
    """Go through the items as a step within another, which goes on afterwards."""
    if (watcher := _watcher.get()) is None:
        yield from items
        return
    outer, watcher.count = watcher.count, _Count(step, len(items))
    yield from _counting(items, watcher.count)
    watcher.count = outer


def _counting(items: Iterable[T], count: _Count, each: int = 1) -> Iterator[T]:
    for item in items:
        yield item
        count.done += each


@contextmanager
def watching(show: Show, every: float | None, first: Step = Step.READING) -> Iterator[None]:
    """Call `show` from a thread `every` so many seconds, until the block ends. With None, only `announce` does."""
    watcher, ended = _Watcher(show, first), threading.Event()

    def watch() -> None:
        while not ended.wait(every):
            watcher.look()

    thread, token = threading.Thread(target=watch, daemon=True), _watcher.set(watcher)
    thread.start()
    try:
        yield
    finally:
        _watcher.reset(token)
        ended.set()
        thread.join()
