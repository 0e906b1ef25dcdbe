"""Gathers one version of a record with its attachments, answers and steps, for its page and its PDF."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

from django.http import Http404

from accounts.queries import user_label
from common.messages import Message, Translator, say
from compliance.models import AnswerState, Control, InstrumentTest, ReportState, SeriesCheck
from compliance.models.answers import field_for
from compliance.models.records import Record
from compliance.records import control_report, instrument_report, queries, series_report, witness
from compliance.records.content import facts_of, parse_content
from compliance.records.naming import page_name
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.rows import Row
from formats.pdf import Block, Document, Heading, Paragraph

_LAYOUTS: dict[type, ModuleType] = {
    Control: control_report,
    SeriesCheck: series_report,
    InstrumentTest: instrument_report,
}
STATES = dict(ReportState.choices)
STEP_COLUMNS = (
    ListColumn("step", say("Step"), style="prose"),
    ListColumn("by", say("Who")),
    ListColumn("at", say("When"), style="date"),
)
ANSWER_COLUMNS = (
    ListColumn("given_at", say("When"), style="date"),
    ListColumn("state", say("Status"), dict(AnswerState.choices), style="status"),
    ListColumn("given_by", say("Who")),
    ListColumn("comment", say("Comment"), style="prose lines"),
)
_SIGNATURE = (
    ListColumn("signer", say("Signed by")),
    ListColumn("issued_at", say("Issued on")),
    ListColumn("number", say("Version")),
    ListColumn("reason", say("Reason for this version")),
    ListColumn("sha256", say("Hash (SHA-256)")),
)
_FILE_COLUMNS = (ListColumn("name", say("File")), ListColumn("sha256", say("Hash (SHA-256)"), style="prose"))


@dataclass
class RecordVersion:
    """One version of a record that can be signed.

    Without `number` it is the latest report or, for an unsigned record, its current facts.
    """

    record: Record
    words: Translator
    number: int | None = None

    @cached_property
    def reports(self) -> list[Row]:
        return queries.REPORT_ROWS.rows(**{field_for(self.record): self.record.pk}) if self.record.issued else []

    @cached_property
    def report(self) -> Row | None:
        report = next((each for each in self.reports if self.number in (None, each["number"])), None)
        if report is None and self.number is not None:
            raise Http404
        return report

    @cached_property
    def attachments(self) -> list[Row]:
        return queries.ATTACHMENT_ROWS.rows(**{field_for(self.record): self.record.pk})

    @cached_property
    def content(self) -> Row:
        if self.report:
            return parse_content(self.report["content"])
        return {"facts": facts_of(self.record), "attachments": self.attachments}

    @cached_property
    def answers(self) -> list[Row]:
        """Return all the record's answers, as a dispute outlasts a correction. An earlier version gets only its own."""
        if self.report and self.report["number"] != self.record.issued:
            return queries.ANSWER_ROWS.rows(report=self.report["id"])
        return queries.ANSWER_ROWS.rows(**{field_for(self.record): self.record.pk})

    @cached_property
    def configuration(self) -> Row | None:
        record = self.record
        return queries.configuration_on(record.station_id, record.date) if isinstance(record, SeriesCheck) else None

    @property
    def _kind(self) -> ModuleType:
        return _LAYOUTS[type(self.record)]

    @property
    def title(self) -> Message:
        title: Message = self._kind.title(self.content["facts"])
        return title

    def steps(self) -> list[Row]:
        """Return a series check's three steps. The list is empty for another record, or if no step is known."""
        record, configuration = self.record, self.configuration or {}
        if not isinstance(record, SeriesCheck) or not (configuration or record.recorded_by):
            return []
        user = record.recorded_by
        measured_by = user_label(user.name, user.party.name, user.party_id, user.party.role) if user else ""
        steps = (
            (
                say("1. The operator prepares the configuration"),
                configuration.get("prepared_by"),
                configuration.get("prepared_at"),
            ),
            (
                say("2. The TSO measures and reports"),
                measured_by,
                self.content["facts"]["ended_at"] or record.recorded_at or record.date,
            ),
            (
                say("3. The operator restores the configuration"),
                configuration.get("restored_by"),
                configuration.get("restored_at"),
            ),
        )
        return [{"step": step, "by": by, "at": at or say("Not recorded")} for step, by, at in steps]

    def body(self) -> Iterator[Block]:
        words = self.words
        if self.record.voided:
            yield Paragraph(words(say("Voided, so it does not count. {reason}", reason=self.record.void_reason)), "bad")
        elif self.report and self.report["state"] == ReportState.SUPERSEDED:
            yield Paragraph(words(say("Version {number} has replaced this one.", number=self.record.issued)), "warning")
        yield from self._kind.blocks(self.content["facts"], words)
        yield from witness.blocks(self.content["attachments"], self.content["facts"], words)
        if self.report:
            yield Heading(words(say("Signature")))
            yield pairs(_SIGNATURE, self.report, words)

    def document(self) -> Document:
        words, blocks = self.words, list(self.body())
        for title, columns, rows in (
            (say("Attachments"), _FILE_COLUMNS, self.content["attachments"]),
            (say("Steps"), STEP_COLUMNS, self.steps()),
            (say("Answers"), ANSWER_COLUMNS, self.answers),
        ):
            if rows:
                blocks += [Heading(words(title)), grid(columns, rows, words)]
        if self.report:
            state = say(
                "Version {number}, signed by {signer}", number=self.report["number"], signer=self.report["signer"]
            )
        else:
            state = say("Not signed")
        subtitle = f"{words.value(self.content['facts']['date'])} · {words(state)}"
        footer = f"SHA-256 {self.report['sha256']}" if self.report else words(state)
        return Document(words(self.title), words.language, blocks, subtitle, footer)

    @property
    def file_name(self) -> str:
        facts, version = self.content["facts"], f"-v{self.report['number']}" if self.report else ""
        subject = (
            f"{page_name(field_for(self.record))}-{facts.get('serial') or facts.get('instrument') or facts['station']}"
        )
        return f"{subject}-{facts['date']}{version}".replace("/", "-")
