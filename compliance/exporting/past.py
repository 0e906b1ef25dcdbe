"""Looks up what has happened to records since an export, for when that export is loaded again."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Count, Model, QuerySet

from common.rough_dates import from_written
from compliance.models import Measurement, Report, ReportState
from compliance.queries.register import REGISTER, StoredRecords
from compliance.records.content import parse_content
from compliance.register.identity import Origin, digest
from compliance.register.records import SAME_IF
from core.audit.models import Action, AuditEntry
from core.parties.models import Agreement
from stations.models import CustomValue, Gos, Placement

SUBJECT_TYPES = {kind: source.model._meta.label_lower for kind, source in REGISTER.items()}
# These have their own rows in the database, but in a file they are cells of another record.
_PARTS: dict[str, list[type[Model]]] = {
    "parties": [Agreement],
    "stations": [Gos, CustomValue],
    "meters": [CustomValue],
    "series_checks": [Measurement],
}


def origin_of(entries: QuerySet) -> Origin | None:
    entry = entries.values_list("pk", "at", "subject_type", "subject_id", "label").first()
    return entry and Origin(entry[0], digest(ascii((entry[1].timestamp(), *entry[2:]))))


class StoredPast:
    """The database's implementation of `Past`. Use one for each file, within one `snapshot`."""

    def __init__(self, store: StoredRecords) -> None:
        self._store = store
        self._is_own: dict[Origin, bool] = {}

    def is_own(self, origin: Origin) -> bool:
        if origin not in self._is_own:
            self._is_own[origin] = origin_of(AuditEntry._base_manager.filter(pk=origin.entry)) == origin
        return self._is_own[origin]

    def earlier_values(self, kind: str, pk: int) -> Iterator[Any]:
        entries = self._changes[SUBJECT_TYPES[kind], pk]
        for model in _PARTS.get(kind, ()):
            entries = entries + self._changes[model._meta.label_lower, None]
        for changes in entries:
            for old, _new in json.loads(changes).values():
                yield from _possible_values(old)

    @cached_property
    def _changes(self) -> defaultdict[tuple[str, int | None], list[str]]:
        """Return the audited changes since the export that the viewer may read, by type and id."""
        since = min(origin.entry for origin, is_own in self._is_own.items() if is_own)
        parts = [model._meta.label_lower for models in _PARTS.values() for model in models]
        entries = AuditEntry.objects.filter(
            pk__gt=since, action=Action.CHANGE, subject_type__in=[*SUBJECT_TYPES.values(), *parts]
        )
        by_subject = defaultdict[tuple[str, int | None], list[str]](list)
        for subject, pk, changes in entries.values_list("subject_type", "subject_id", "changes"):
            by_subject[subject, None if subject in parts else pk].append(changes)
        return by_subject

    def count_placements(self, meter: int) -> int:
        return self._placement_counts.get(meter, 0)

    @cached_property
    def _placement_counts(self) -> dict[int, int]:
        counts = Placement._base_manager.values_list("meter").annotate(Count("pk"))
        return dict(pair for condition in self._store.conditions("placements") for pair in counts.filter(condition))

    def withdrawn(self, kind: str) -> set[tuple[Any, ...]]:
        names = SAME_IF[kind]
        reports = Report.objects.filter(state=ReportState.SUPERSEDED).exclude(**{kind.removesuffix("s"): None})
        source = REGISTER[kind].only(*names).but(where=None, finish=None, order=())
        rows = [row for condition in self._store.conditions(kind) for row in source.rows(condition, voided=True)]
        rows += [parse_content(content)["facts"] for content in reports.values_list("content", flat=True)]
        known = {tuple(row[name] or None for name in names) for row in rows}
        if kind != "controls":  # a list knows a check or a test by its day alone
            known |= {(row[names[0]], row["date"], *[None] * (len(names) - 2)) for row in rows}
        return known


def _possible_values(value: Any) -> Iterator[Any]:
    """Yield each value that an audited one may stand for.

    The audit trail has dates and numbers as text, and a line as `station · line`.
    """
    if isinstance(value, str):
        for read in (from_written, datetime.fromisoformat):
            with suppress(ValueError):
                yield read(value)
        if len(value) < 30 and value.removeprefix("-").replace(".", "", 1).isdecimal() and "." in value:
            yield Decimal(value)
        yield from (value, value.partition(" · ")[2])
    elif isinstance(value, int):
        yield value
