"""Deriving the gaps and repeats in the numbers of NPS files. It runs unscoped."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Q

from core.parties.columns import DSO
from core.ui.rows import Row
from metering.models import Delivery, SequenceGap
from metering.queries.sequences import gaps
from metering.review.changes import Changes

# For each number, its files' ids and hashes in the order in which they came.
_Files = dict[int, list[tuple[int, str]]]


def changes(sender: str, receiver: str) -> Changes:
    return _changes(Q(sender_gln=sender, receiver_gln=receiver), Q(sender=sender, receiver=receiver))


def all_changes() -> Changes:
    return _changes(Q(), Q())


def _changes(of_deliveries: Q, of_gaps: Q) -> Changes:
    numbered = Delivery.objects.filter(of_deliveries, published=True, number__isnull=False).order_by("pk")
    fields = "sender_gln", "receiver_gln", "number", "file", "file__sha256", "file__party", "file__party__role"
    series: dict[tuple[int | None, str, str], _Files] = defaultdict(lambda: defaultdict(list))
    for sender, receiver, number, file, sha256, party, role in numbered.values_list(*fields):
        for dso in (None, party) if role == DSO else (None,):
            series[dso, sender, receiver][number].append((file, sha256))
    fresh = (
        {"dso_id": dso, "sender": sender, "receiver": receiver} | row
        for (dso, sender, receiver), files in series.items()
        for row in _open_in(files)
    )
    key = "dso_id", "sender", "receiver", "kind", "first"
    return Changes.between(SequenceGap, SequenceGap.objects.filter(of_gaps).values(), fresh, key)


def _open_in(files: _Files) -> Iterator[Row]:
    for gap in gaps(files):
        yield {
            "kind": "gap",
            "first": gap.first,
            "last": gap.last,
            "count": gap.count,
            "file_id": files[gap.after][0][0],
        }
    for number, same in files.items():
        # Two parties may each have loaded the very same file.
        if (count := len({sha256 for _file, sha256 in same})) > 1:
            yield {"kind": "repeat", "first": number, "last": number, "count": count, "file_id": same[-1][0]}
