"""Counts the audit trail without reading it. The sealer adds each entry to a `Tally` when it seals it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Count, Func, IntegerField, QuerySet

from core.audit.models import AuditEntry, Tally
from core.audit.readers import is_read_by_subject
from core.database import advisory_lock, snapshot, update_rows
from core.reuse import reuse
from core.scope import unscoped

SEALER_LOCK = "audit"

_ALWAYS = ("subject_type", "party_id", "action", "channel")
_OF_SUBJECT = {"subject_id": 0, "topic": "", "label": ""}
KEY = (*_ALWAYS, *_OF_SUBJECT)

Key = tuple[Any, ...]


def add(entries: Sequence[Key]) -> None:
    """Count these entries, each given as its values of `KEY`. The caller holds the sealer's lock."""
    by_subject = set(filter(is_read_by_subject, {entry[0] for entry in entries}))
    counts = Counter(_tallied_under(entry, entry[0] in by_subject) for entry in entries)
    named = {name: {key[KEY.index(name)] for key in counts} for name in ("subject_type", "subject_id")}
    stored = Tally.objects.filter(**{f"{name}__in": values for name, values in named.items()})
    rows = stored.values_list("pk", "entries", *KEY)
    raised = [(so_far + more, pk) for pk, so_far, *key in rows if (more := counts.pop(tuple(key), 0))]
    update_rows(Tally, ("entries",), raised)
    _create(counts)


def _create(counts: Counter[Key]) -> None:
    Tally.objects.bulk_create(Tally(entries=n, **dict(zip(KEY, key, strict=True))) for key, n in counts.items())


def _tallied_under(entry: Key, by_subject: bool) -> Key:
    return entry if by_subject else (*entry[: len(_ALWAYS)], *_OF_SUBJECT.values())


def count(lookups: Mapping[str, Any]) -> int | None:
    """Count the viewer's entries that match, or return None if the tallies cannot tell."""
    if any(lookup.partition("__")[0] not in _ALWAYS for lookup in lookups):
        return None
    if not lookups:
        return _total(reuse(_both))
    return _total(reuse(_sealed).filter(**lookups).union(reuse(_waiting).filter(**lookups), all=True))


def _total(numbers: QuerySet) -> int:
    return sum(int(number or 0) for (number,) in numbers)


def _both() -> QuerySet:
    """Ask in one statement, so that an entry that is being sealed counts once."""
    return _sealed().union(_waiting(), all=True)


def _sealed() -> QuerySet:
    return Tally.objects.values_list(_over_all_rows("SUM", "entries"))


def _waiting() -> QuerySet:
    return AuditEntry.objects.filter(sequence=None).values_list(_over_all_rows("COUNT", "pk"))


def _over_all_rows(function: str, column: str) -> Func:
    """An `Aggregate` would add a GROUP BY."""
    return Func(column, function=function, output_field=IntegerField())


def rewrite_all() -> None:
    with transaction.atomic(), unscoped():
        advisory_lock(SEALER_LOCK)
        Tally.objects.all().delete()
        _create(_fresh())


def differences() -> Iterator[str]:
    stored = Counter[Key]()
    with snapshot(), unscoped():
        fresh = _fresh()
        for *key, entries in Tally.objects.values_list(*KEY, "entries"):
            stored[tuple(key)] += entries
    for subject_type in sorted({key[0] for key in fresh | stored if fresh[key] != stored[key]}):
        yield f"The stored number of audit entries about {subject_type} differs from a fresh count."


def _fresh() -> Counter[Key]:
    counts = Counter[Key]()
    for *key, entries in AuditEntry.objects.exclude(sequence=None).values_list(*KEY).annotate(Count("pk")).iterator():
        counts[_tallied_under(tuple(key), is_read_by_subject(key[0]))] += entries
    return counts
