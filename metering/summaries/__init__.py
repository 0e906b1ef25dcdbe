"""The catalogue of what has data, and the gaps in sequence numbers.

Both are rewritten under the metering lock, in the transaction that publishes a file or changes a link.
"""

from collections.abc import Iterable, Iterator

from django.db import transaction

from core.database import advisory_lock, snapshot
from core.scope import unscoped
from metering.models import Delivery
from metering.models.points import METERING_LOCK
from metering.summaries import catalogue, sequences


def after_delivery(delivery: Delivery, points: Iterable[int]) -> None:
    """Call it in the transaction that publishes the delivery, with the points that it names."""
    with unscoped():
        catalogue.rewrite(points)
        if delivery.number is not None:
            sequences.changes(delivery.sender_gln, delivery.receiver_gln).write()


def rewrite_all() -> None:
    with transaction.atomic(), unscoped():
        advisory_lock(METERING_LOCK)
        for changes in (catalogue.all_changes(), sequences.all_changes()):
            changes.write()


def differences() -> Iterator[str]:
    with snapshot(), unscoped():
        entries, gaps = catalogue.all_changes().rows, sequences.all_changes().rows
    if entries:
        yield f"The list of metering data is not what the values give. Entries that differ: {len(entries)}."
    if gaps:
        yield f"The gaps in sequence numbers are not what the files give. Rows that differ: {len(gaps)}."
