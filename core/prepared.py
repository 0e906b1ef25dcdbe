"""Queries whose SQL is kept, for pages that make many: the ORM takes far longer over each than the database."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any

from django.db import models

from common.dates import today
from core.scope import Viewer, current_viewer
from core.ui.rows import Row, RowSource
from core.ui.statement import Argument, Statement


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    """Turns a function that builds a `values_list` into one that fetches its rows.

    `build` runs once for each viewer and day, so its query may depend on those. All else, such as the time, must be an
    argument. It gets expressions in their place, which it can only compare fields with. A set of ids is for `__in`.
    """

    @lru_cache(maxsize=128)
    def statement(viewer: Viewer, day: date, *kinds: type) -> Statement:
        return Statement(build(*(Argument(index, kind) for index, kind in enumerate(kinds))))

    return lambda *values: statement(current_viewer(), today(), *map(type, values)).run(values)


def prepared_rows(
    source: RowSource, condition: Callable[..., models.Q], limit: int | None = None
) -> Callable[..., list[Row]]:
    """`source.rows(condition(...), limit=limit)`, prepared."""
    if source.annotations:
        raise ValueError("A source's annotations hold for a minute only.")
    fetch = prepared(lambda *arguments: source.select(condition(*arguments))[:limit])
    return lambda *values: source.named(fetch(*values))
