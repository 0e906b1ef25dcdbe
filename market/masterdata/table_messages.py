"""Reads a DSO's message from a table or from JSON, which is how MIG 6's inputs come in."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

from common.dates import today
from common.faults import BadValue, Fault, Refused, has_errors
from common.messages import Message, say
from core.parties.columns import DSO
from core.parties.models import Party
from core.parties.queries import party_named
from core.scope import Viewer
from formats.mia.codes import Code
from formats.mia.faults import Faults, MiaFault, Part
from formats.tables.first_rows import first_rows
from formats.tables.layout import UNEVEN_ROW, Layout, column_for, find_header, lay_out
from formats.tables.reader import Row, read_rows
from formats.tables.schema import Table
from formats.tables.sheet import Cell, Sheet
from formats.tables.sources import InputFile, read_sheets
from market.masterdata.dso_messages import DsoMessage, send_fault_table, to_answer
from market.models import MarketMessage
from market.submissions import Verdict

MOST_ROWS = 100_000
_HINT = re.compile(rb"shipper|bevrachter|affr|agree|publish|akkoord|accord")


class TableMessage(DsoMessage):
    """A message in the form of `table`, which must have a `dso` column. `lines` holds the readable rows.

    If `validate` finds nothing to change, it sets the verdict's `has_news` to False. Repeated bytes are not skipped: a
    table has no timestamp, so it may be sent again to undo a later message.
    """

    table: ClassVar[Table]
    # The columns by which a header is known as this table's.
    marks: ClassVar[frozenset[str]]

    def __init__(self, source: InputFile, decimal: str | None = None, layout: Layout | None = None) -> None:
        super().__init__(source)
        faults: list[Fault] = []
        self._holds_more = False
        try:
            self._layout = layout = layout or self._lay_out(faults)
        except Refused as refusal:
            self._layout, faults = None, [*faults, *refusal.faults]
        rows = read_rows([layout], today(), decimal, faults)[0] if layout else []
        self.lines: list[Row] = [row for row in rows if not row.broken]
        self.rows, self._named = len(rows), {row.values["dso"] for row in rows if "dso" in row.values}
        if not rows and not has_errors(faults):
            faults += Refused.because(say("The file has no data rows."), file=source.name).faults
            faults[-1] = replace(faults[-1], code=Code.EMPTY_MESSAGE)
        self._holds_more |= any(fault.code == UNEVEN_ROW for fault in faults)
        broken = {row.number for row in rows if row.broken}
        self.read_faults = [_coded(fault, broken) for fault in faults]
        self.unreadable = any(getattr(fault, "refuses", "") == "message" for fault in self.read_faults)

    @classmethod
    def from_payload(cls, lines: Sequence[Mapping[str, Any]]) -> Self:
        """Make a message from JSON lines. Its rows are numbered from 1."""
        name, columns = f"{cls.table.name}.json", cls.table.columns
        rows = [(number, [_cell(line.get(each.name)) for each in columns]) for number, line in enumerate(lines, 1)]
        headers = {each.name: each.name for each in columns}
        layout = Layout(Sheet(name, "", []), cls.table, dict(enumerate(columns)), headers, rows)
        return cls(InputFile(name, json.dumps(lines, default=str, indent=1).encode()), "point", layout)

    @classmethod
    def recognises(cls, source: InputFile) -> bool:
        """Recognise the table from the file's first rows only, because every upload passes here."""
        try:
            return any(cls.is_mine(Sheet("", "", rows)) for rows in first_rows(source, cls._is_header, _HINT))
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # damage raises almost anything, Rust panics included; the next reader says what is wrong
            return False

    @classmethod
    def _is_header(cls, text: str) -> bool:
        return column_for(text, cls.table) is not None

    @classmethod
    def is_mine(cls, sheet: Sheet) -> bool:
        return cls.marks <= find_header(sheet, cls.table)[1]

    def _lay_out(self, faults: list[Fault]) -> Layout | None:
        sheets, about_files = read_sheets(self.source, self._is_header, MOST_ROWS)
        faults += about_files
        own = [sheet for sheet in sheets if not sheet.hidden and self.is_mine(sheet)]
        if len(own) != 1:
            raise Refused.because(say("A message is one table on one visible sheet."), file=self.source.name)
        for sheet in sheets:
            if sheet is not own[0] and any(cell != "" for row in sheet.rows for cell in row):
                faults.append(Fault(say("This sheet is ignored: a file holds one message."), sheet.place(), "warning"))
        self._holds_more = bool(faults)
        return lay_out(own[0], self.table, faults)

    def sender(self, viewer: Viewer, faults: Faults) -> Party:
        def refusal(message: Message, code: Code) -> Refused:
            return faults.refusal(BadValue(message, code), None, "dso")

        found = {name: _dso_called(name) for name in self._named if name}
        if viewer.dso_id:
            if others := sorted(name for name, dso in found.items() if dso is None):
                message = say("A DSO sends only its own messages, and “{name}” is not your party.", name=others[0])
                raise refusal(message, Code.NOT_AUTHORIZED)
            return Party.objects.get(pk=viewer.dso_id)
        # The DSO will be able to download the file, and what was not read may be another's.
        if self._holds_more:
            raise refusal(say("Hand in the DSO’s table alone, without other sheets or uneven rows."), Code.CONTENT)
        if unknown := sorted(name for name, dso in found.items() if dso is None):
            raise refusal(say("“{value}” is not the name of a DSO.", value=unknown[0]), Code.UNKNOWN_DSO)
        if len(dsos := set(filter(None, found.values()))) != 1:
            raise refusal(say("A message is for one DSO. Name it in the column “dso”."), Code.MS)
        return dsos.pop()

    def placed(self, fault: Fault) -> Fault:
        if self._layout is None:
            return fault
        column = self._layout.headers.get(fault.place.column, fault.place.column)
        return replace(fault, place=self._layout.sheet.place(fault.place.row, column))

    def answer(self, received: MarketMessage, verdict: Verdict) -> None:
        if faults := to_answer(verdict):
            send_fault_table(received, faults)


def _cell(value: Any) -> Cell:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _dso_called(name: str) -> Party | None:
    by_gln = Party.objects.filter(role=DSO, gln=name)
    party = by_gln[0] if len(by_gln) == 1 else party_named(name)
    return party if party and party.role == DSO else None


def _coded(fault: Fault, broken: set[int]) -> Fault:
    if fault.level != "error":
        return fault
    is_uneven = fault.code == UNEVEN_ROW
    refuses: Part = "line" if is_uneven or fault.place.row in broken else "message"
    code = Code.FIELD_COUNT if is_uneven else fault.code if fault.code in set(Code) else Code.CONTENT
    return MiaFault(fault.message, fault.place, fault.level, str(code), refuses)
