"""What the reconciliation's pages share."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from common.messages import say
from core.scope import current_viewer
from core.ui.cells import ListColumn, url
from core.ui.rows import Row
from formats.tables.months import iso_month
from market.reconciliation import columns

MONTH = ListColumn.of(columns.MONTH, style="date")
FIGURES = tuple(map(ListColumn.of, (columns.DELTA, columns.PRICE, columns.AMOUNT)))


def of_month(month: date, name: str = "reconciliation", *arguments: Any) -> str:
    return f"{url(name, *arguments)}?month={iso_month(month)}"


def for_viewer(*shown: ListColumn) -> list[ListColumn]:
    """Leave out the DSO column for a DSO, where it would show only its own name."""
    return [each for each in shown if each.name != "dso" or current_viewer().is_tso]


def outcome(shipper: Mapping[str, Any]) -> Row:
    """Split a shipper's total into what it pays and what it receives, so that no minus sign needs explaining."""
    amount = shipper["amount"] or 0
    return {"pays": amount if amount > 0 else None, "receives": -amount if amount < 0 else None}


OUTCOME = (
    ListColumn("pays", say("Pays (EUR)"), style="number"),
    ListColumn("receives", say("Receives (EUR)"), style="number"),
)
