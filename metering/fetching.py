"""Queries that end in a list of ids."""

from collections.abc import Callable
from typing import Any

from django.db import models

from core.prepared import prepared

# Each length of the list is a statement of its own, and only the short ones come again.
_MOST_KEPT = 20


def prepared_if_short(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    kept = prepared(build)
    return lambda *values: kept(*values) if len(values) <= _MOST_KEPT else list(build(*values))
