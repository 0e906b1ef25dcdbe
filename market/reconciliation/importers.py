"""The importers for the reconciliation's messages and reference data."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from common.faults import Fault, Refused
from common.messages import say
from core.database import snapshot
from core.exchange.importers import BatchImporter, BulkImporter, Options
from core.writing import Batch
from formats.tables.book import headers_in, read_tables
from formats.tables.reader import Row
from formats.tables.schema import Table
from formats.tables.sources import InputFile
from market.processes import Process
from market.reconciliation.columns import CORRECTIONS, POINTS, PRICES, RNINFO, RSCONF
from market.reconciliation.files.nodes import kind_of
from market.reconciliation.models import GasPrice, MeasurementCorrection, NetworkPoint
from market.reconciliation.services import reference_data
from market.reconciliation.services.rninfo import RnInfoSubmission
from market.reconciliation.services.rsconf import RsConfSubmission
from market.services import require_tso

_HINT = re.compile(rb"netw|netgebied|grid.area|seau|pri[cjx]|retou?r")
# A header must have one of these columns to be taken for a table of the reconciliation.
_TELLING = {"network_point", "price", "return_code"}


@dataclass(frozen=True)
class _Part:
    """How to load one table. `key` names the columns that identify a row; `stored` gives the records by that key."""

    key: tuple[str, ...]
    stored: Callable[[], dict[tuple[Any, ...], Any]]
    save: Callable[[Batch, Any, dict[str, Any]], object]


_PARTS = {
    POINTS: _Part(
        ("network_point",),
        lambda: {(each.ean,): each for each in NetworkPoint.objects.select_related("dso")},
        reference_data.save_point,
    ),
    PRICES: _Part(
        ("month",), lambda: {(each.month,): each for each in GasPrice.objects.all()}, reference_data.save_price
    ),
    CORRECTIONS: _Part(
        ("network_point", "month"),
        lambda: {(each.point.ean, each.month): each for each in MeasurementCorrection.objects.select_related("point")},
        reference_data.save_correction,
    ),
}


def _holds(*tables: Table) -> Callable[[InputFile], bool]:
    def recognises(source: InputFile) -> bool:
        if kind := kind_of(source):
            return any(kind == table.name for table in tables if table not in _PARTS)
        found = headers_in(source, (RNINFO, RSCONF, *_PARTS), _HINT)
        return any(table in tables and names & _TELLING for table, names in found)

    return recognises


def _stage(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    """Add and change records. Nothing is removed."""
    require_tso(batch, Process.RECONCILIATION)
    tables, faults = read_tables(source, list(_PARTS), options.decimal, options.max_rows)
    with snapshot():
        for table, part in _PARTS.items():
            faults += _stage_rows(batch, part, tables.get(table, []))
    return sum(map(len, tables.values())), faults


def _stage_rows(batch: Batch, part: _Part, rows: list[Row]) -> Iterator[Fault]:
    stored = part.stored() if rows else {}
    seen: dict[tuple[Any, ...], Row] = {}
    for row in (row for row in rows if not row.broken):
        key = tuple(row.values[name] for name in part.key)
        try:
            if (first := seen.setdefault(key, row)) is row:
                part.save(batch, stored.get(key), row.values)
            elif first.values != row.values:
                raise Refused.because(say("Row {row} has this too, with other details.", row=first.number))
        except Refused as refusal:
            yield from (Fault(fault.message, row.place(fault.place.column)) for fault in refusal.faults)


TABLES_IMPORTER = BatchImporter(
    process=Process.RECONCILIATION, type="reconciliation/tables", recognises=_holds(*_PARTS), stage=_stage
)
RNINFO_IMPORTER = BulkImporter(
    process=Process.RECONCILIATION,
    recognises=_holds(RNINFO),
    read=lambda source, options: RnInfoSubmission(source, options.decimal),
    reads_repeats=True,
)
RSCONF_IMPORTER = BulkImporter(
    process=Process.RECONCILIATION,
    recognises=_holds(RSCONF),
    read=lambda source, options: RsConfSubmission(source),
    reads_repeats=True,
)
