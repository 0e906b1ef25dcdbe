"""The importers for the DSOs’ allocations and answers, and for the TSO’s load profiles."""

from core.exchange.importers import BulkImporter
from formats.mia.subjects import subject_in
from market.allocation.importers.flat import AllocationMessage, FeedbackMessage
from market.allocation.importers.tables import AllocationTable, NotificationTable
from market.masterdata.dso_messages import FlatMessage
from market.masterdata.importers import table_importer
from market.processes import Process


def _flat_importer(subject: str, message: type[FlatMessage]) -> BulkImporter:
    """Make an importer that works under either edition, because a month keeps the one it was opened with."""
    return BulkImporter(
        process=Process.ALLOCATION,
        recognises=lambda source: subject_in(source) == subject,
        read=lambda source, options: message(source),
        reads_repeats=True,
    )


FEEDBACK_IMPORTER = _flat_importer("FEEDBACK", FeedbackMessage)
ALLOCATION_IMPORTER = _flat_importer("ALLOCATION", AllocationMessage)
NOTIFICATION_TABLE_IMPORTER = table_importer(NotificationTable)
ALLOCATION_TABLE_IMPORTER = table_importer(AllocationTable)
