"""What comes in: the DSOs’ allocations and answers, and the TSO’s load profiles."""

from core.exchange.bulk import BulkImporter
from formats.mia.subjects import subject_in
from market import switches
from market.allocation.inbox.flat import AllocationMessage, FeedbackMessage
from market.allocation.inbox.tables import AllocationTable, NotificationTable
from market.masterdata.answering import FlatMessage
from market.masterdata.inbox import table_importer
from market.processes import Process


def _flat_importer(subject: str, message: type[FlatMessage]) -> BulkImporter:
    """Under either edition, since a month keeps its own."""
    return BulkImporter(
        lambda source: subject_in(source) == subject and switches.is_on(Process.ALLOCATION),
        lambda source, _options: message(source),
        judges_repeats=True,
    )


IMPORTERS = (
    table_importer(AllocationTable),
    table_importer(NotificationTable),
    _flat_importer("ALLOCATION", AllocationMessage),
    _flat_importer("FEEDBACK", FeedbackMessage),
)
