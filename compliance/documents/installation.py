"""The dossier's part about a station's instruments, and the conformity of what was newly installed."""

from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from django.db.models import Q

from common.messages import Translator, say
from common.status import Status
from compliance.columns.conformity import CONFORMITY
from compliance.columns.instruments import INSTRUMENT_KIND
from compliance.instruments import queries
from compliance.queries.conformity import CONFORMITY_ROWS
from compliance.records.queries import REPORT_ROWS
from compliance.rules.history import group
from core.ui.cells import ListColumn
from core.ui.documents import grid
from core.ui.rows import Row
from formats.pdf import Block, Cell, Grid, Heading, Paragraph
from operations.queries.inspections import status_on

_TONES = {queries.FAILED: "bad", Status.OVERDUE: "bad", Status.DUE_SOON: "warning", Status.OK: "good"}
_CONFORMITY = [ListColumn.of(column) for column in CONFORMITY if column.name not in ("rules", "shortcomings")]


class Installations:
    def __init__(self, stations: list[int], day: date, words: Translator) -> None:
        self.day, self.words = day, words
        standing = queries.standing_on(day, Q(station__in=stations))
        self.instruments = group(standing, itemgetter("station"))
        reports = REPORT_ROWS.rows_in("instrument_test", {row["next"].test for row in standing} - {None})
        self.reports = {row["instrument_test"]: row for row in sorted(reports, key=itemgetter("number"))}
        self.conformities = group(CONFORMITY_ROWS.rows(station__in=stations, date__lte=day), itemgetter("station"))

    def of(self, code: str, level: int) -> Iterator[Block]:
        words = self.words
        if self.instruments[code]:
            yield Heading(words(say("Instruments, which do not change the status")), level)
            header = (say("Instrument"), say("Due"), say("Reason and evidence"))
            yield Grid(list(map(words, header)), list(map(self._row, self.instruments[code])), shares=(26, 14, 60))
        if self.conformities[code]:
            yield Heading(words(say("Conformity with Synergrid’s rules (annex 2, §3)")), level)
            yield grid(_CONFORMITY, self.conformities[code], words)

    def _row(self, placement: Row) -> list[Cell]:
        words, due, name = self.words, placement["next"], placement["instrument"]
        where = say("{serial}, line {line}", serial=name, line=placement["line"]) if placement["line"] else None
        what = [
            Paragraph(words(INSTRUMENT_KIND.labels[placement["kind"]])),
            Paragraph(words(where) if where else name, "quiet"),
        ]
        status = queries.FAILED if due.failed else status_on(self.day, due.date) if due.date else Status.INCOMPLETE
        state = Paragraph(words(queries.INSTRUMENT_STATUSES[status]), _TONES.get(status, "plain"))
        why = [Paragraph(words(due.reason))]
        if report := self.reports.get(due.test):
            signed = say("Version {number}, signed by {signer}", number=report["number"], signer=report["signer"])
            why.append(Paragraph(f"{words(signed)} · SHA-256 {report['sha256']}", "quiet"))
        return [what, [*([Paragraph(words.value(due.date))] if due.date else []), state], why]
