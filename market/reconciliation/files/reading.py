"""Reads the messages in a table or a JSON file. One that cannot be read is given with its return code."""

import hashlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from common.faults import Fault, Refused
from common.memory import without_cycle_collection
from formats.tables.reader import Row
from formats.tables.schema import Table
from formats.tables.sources import InputFile
from market.reconciliation import columns
from market.reconciliation.files import documents, tables
from market.reconciliation.files.nodes import Node, kind_of
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Confirmation, Header, RnInfo, RsInfo

T = TypeVar("T")


@dataclass
class Contents(Generic[T]):
    """The messages of one file. `unreadable` holds each unreadable message's id, if known, with its faults."""

    is_table: bool
    messages: list[T] = field(default_factory=list)
    unreadable: list[tuple[str, list[Fault]]] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def rninfo_in(source: InputFile, decimal: str | None = None) -> Contents[RnInfo]:
    """Read a file's RNINFO messages.

    A table gives drafts, with gaps and without addresses. Its latest month is the reconciliation month.
    """

    def drafts(rows: list[Row]) -> Iterable[RnInfo]:
        mark = hashlib.sha256(source.data).hexdigest()[:8]
        for draft in tables.rninfo_drafts(rows, max(row.values["month"] for row in rows)):
            yield replace(draft, header=Header(message_id=f"RNINFO-{draft.month:%Y%m}-{draft.network_point}-{mark}"))

    return _read(source, columns.RNINFO, documents.read_rninfo, drafts, decimal)


def rsinfo_in(source: InputFile, tso: str) -> Contents[RsInfo]:
    return _read(source, columns.RSINFO, documents.read_rsinfo, lambda rows: tables.rsinfo_from(rows, tso))


def rsconf_in(source: InputFile) -> Contents[Confirmation]:
    def from_rows(rows: list[Row]) -> Iterable[Confirmation]:
        return (tables.confirmation_from(row.values, row.place()) for row in rows)

    return _read(source, columns.RSCONF, documents.read_confirmation, from_rows)


@without_cycle_collection()
def _read(
    source: InputFile,
    table: Table,
    from_node: Callable[[Node], T],
    from_rows: Callable[[list[Row]], Iterable[T]],
    decimal: str | None = None,
) -> Contents[T]:
    contents = Contents[T](is_table=not kind_of(source))
    nodes = []
    try:
        if contents.is_table:
            (rows,), contents.warnings = tables.rows_of(source, [table], decimal)
            contents.messages += from_rows(rows)
        else:
            nodes = Node.messages(source, table.name)
    except Refused as refusal:
        contents.unreadable.append(("", _coded(refusal)))
    for node in nodes:
        try:
            contents.messages.append(from_node(node))
        except Refused as refusal:
            message_id = ""
            with suppress(Refused):
                message_id = node[columns.MESSAGE_ID]
            contents.unreadable.append((message_id, refusal.faults))
    return contents


def _coded(refusal: Refused) -> list[Fault]:
    errors = (fault for fault in refusal.faults if fault.level == "error")
    return [fault if fault.code in set(Code) else replace(fault, code=Code.SYNTAX.value) for fault in errors]
