"""Writes a file's values in transactions so short that no other writer notices."""

import time
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import islice, repeat
from typing import Any

import numpy as np
from django.db import connection, models, transaction
from numpy.typing import NDArray

from core.database import insert_rows
from core.exchange.models import InboxFile
from formats.readings import Block, PeriodTotal
from metering.models import DayValues, Delivery, Total
from metering.packing import pack

CHUNK = 16_000
# SQLite's waiting writers try again every 100 ms.
_PAUSE = 0.11

_DAY_COLUMNS = ("point_id", "delivery_id", "register", "day", "layout", "packed")
_TOTAL_FIELDS = (
    "register",
    "time_frame",
    "start",
    "end",
    "unit",
    "value",
    "index_start",
    "index_end",
    "status",
    "quality",
)


class Turns:
    """Transactions with a gap between them. What is done outside them counts towards it."""

    def __init__(self) -> None:
        self._ended = 0.0

    def take(self, work: Callable[..., Any], *args: Any) -> Any:
        if connection.vendor == "sqlite" and not connection.in_atomic_block:
            time.sleep(max(self._ended + _PAUSE - time.monotonic(), 0))
        with transaction.atomic():
            result = work(*args)
        self._ended = time.monotonic()
        return result


def day_rows(block: Block, points: NDArray[np.int64], delivery: int) -> Iterator[Sequence[Any]]:
    layout, packed = pack(block)
    # A point's days lie together, as they are read; and each chunk then touches only its own part of the index.
    order = np.argsort(points, kind="stable")
    rows = order.tolist()
    days = {day: date.fromordinal(day).isoformat() for day in set(block.days.tolist())}
    yield from zip(
        points[order].tolist(),
        repeat(delivery),
        map(block.registers.__getitem__, rows),
        map(days.__getitem__, block.days[order].tolist()),
        repeat(layout),
        map(packed.__getitem__, rows),
    )


def total_rows(totals: list[PeriodTotal], points: list[int], delivery: int) -> Iterator[Sequence[Any]]:
    fields: list[Any] = [Total._meta.get_field(name) for name in _TOTAL_FIELDS]
    database = transaction.get_connection()
    for total, point in zip(totals, points, strict=True):
        yield point, delivery, *(field.get_db_prep_save(getattr(total, field.name), database) for field in fields)


def write(days: Iterator[Sequence[Any]], totals: Iterator[Sequence[Any]], done: Callable[[int], None]) -> None:
    """Tells `done` how many rows are written so far."""
    turns, count = Turns(), 0
    tables: list[tuple[type[models.Model], Sequence[str], Iterator[Sequence[Any]]]] = [
        (DayValues, _DAY_COLUMNS, days),
        (Total, ("point_id", "delivery_id", *_TOTAL_FIELDS), totals),
    ]
    for model, columns, rows in tables:
        while chunk := list(islice(rows, CHUNK)):
            turns.take(insert_rows, model, columns, chunk)
            done(count := count + len(chunk))


def unstage(file: InboxFile) -> None:
    """The file's new points stay, hidden: another load may be using them."""
    turns = Turns()
    for delivery in Delivery._base_manager.filter(file=file, published=False):
        for model in (DayValues, Total):
            rows = model._base_manager.filter(delivery=delivery, delivery__published=False)
            chunk = model._base_manager.filter(pk__in=rows.values_list("pk", flat=True)[:CHUNK])
            while turns.take(chunk.delete)[0]:
                pass
        Delivery._base_manager.filter(pk=delivery.pk, published=False).delete()
