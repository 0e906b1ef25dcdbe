"""What a service saw while staging, checked again under the lock. A file names many rows, so each check runs once."""

from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from common.faults import Stale
from core.database import chunks
from core.models import Tracked
from core.writing import Batch

_gathered: WeakKeyDictionary[Batch, dict[Any, set[Any]]] = WeakKeyDictionary()


def recheck(batch: Batch, check: Callable[[set[Any]], None], item: Any) -> None:
    """Under the lock, call `check` with all the items that it was given."""
    gathered = _gathered.setdefault(batch, {})
    if check not in gathered:
        items = gathered[check] = set()
        batch.check(lambda: check(items) if items else None)
        batch.after_write(partial(gathered.pop, check))
    gathered[check].add(item)


def must_remain(batch: Batch, row: Tracked) -> None:
    """Refuse the commit if the row was removed meanwhile, or has left the viewer's scope."""
    if not batch.is_new(row):
        recheck(batch, _all_remain, (type(row), row.pk))


def _all_remain(rows: set[tuple[type[Tracked], int]]) -> None:
    for model in {model for model, _pk in rows}:
        for ids in chunks(pk for each, pk in rows if each is model):
            if model.objects.filter(pk__in=ids).count() != len(ids):
                raise Stale
