"""Receives, previews, loads and discards files.

A batch importer's file is examined outside any transaction, and is then stored whole or not at all.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from django.db import transaction

from common import progress
from common.faults import Fault, Forbidden, Place, Refused, Stale, has_errors
from common.messages import say
from common.progress import Step
from common.questions import Questions
from core.exchange import jobs, loading, originals, weight
from core.exchange.importers import BatchImporter, BulkImporter, Options, importer_for
from core.exchange.instructions import AS_IT_IS, Ask, Findings, Instructions
from core.exchange.models import FileStatus, InboxFile
from core.exchange.reports import NO_REPORT, Report, answers_of, findings_report, fingerprint, make_report
from core.exchange.undo import journal
from core.parties.models import Party
from core.priority import preemptible
from core.scope import Channel, current_viewer
from core.writing import Batch
from formats.tables import limits
from formats.tables.sources import InputFile

# A load holds SQLite's one write lock, and writers that are not urgent wait for at most 30 s. So an upload with
# more rows than this, such as the export of a large register, may add or change only as many records.
UPLOAD_ROWS = 100_000
CHANGED_SINCE = say("The register has changed since the preview. Nothing was loaded: check again.")
# A file with one of these statuses can be previewed again.
UNSETTLED = (FileStatus.PREVIEWED, FileStatus.WAITING, FileStatus.REFUSED)


@dataclass(frozen=True, slots=True)
class Examination:
    """What a batch importer found in a file, with the uncommitted batch."""

    type: str
    batch: Batch
    rows: int
    faults: list[Fault]
    questions: Questions
    instructions: Instructions
    found: Findings

    def status(self, loading: bool) -> str:
        if has_errors(self.faults):
            return FileStatus.REFUSED
        if self.questions.are_open or self.found.draft:
            return FileStatus.WAITING
        if not self.batch.edits:
            return FileStatus.UNCHANGED
        return FileStatus.LOADED if loading else FileStatus.PREVIEWED

    def report(self, loading: bool) -> Report:
        edits = [] if has_errors(self.faults) or self.questions.are_open else self.batch.edits
        report = make_report(self.rows, self.faults, edits, not loading, self.questions.asked)
        return report | findings_report(self.faults, self.found)

    def outcome(self, loading: bool) -> dict[str, Any]:
        """Return the file's fields. From here on it is read by the mapping that it has now, and asks for no other."""
        told = replace(self.instructions, mapping=self.found.mapping or self.instructions.mapping)
        return {
            "type": self.type,
            "status": self.status(loading),
            "report": self.report(loading),
            "refused_parts": sum(len(sheet["rows"]) for sheet in self.found.rest),
            "instructions": (told if self.found.draft else replace(told, ask=Ask.NEVER)).to_json(),
        }


def examine(
    importer: BatchImporter,
    source: InputFile,
    decimal: str | None = None,
    answers: Sequence[str] = (),
    light: bool = False,
    instructions: Instructions = AS_IT_IS,
) -> Examination:
    """Stage the file as the current viewer, without storing anything. With `light`, it may raise `TooHeavy`."""
    if light and weight.is_long(source):
        raise weight.TooHeavy
    batch = Batch(current_viewer(), source.name)
    batch.require_writer()
    most_stored = weight.STORED_RECORDS if light else None
    options = Options(decimal or None, limits.ROWS, Questions(answers), most_stored, instructions)
    progress.begin(Step.READING)
    try:
        rows, faults = importer.stage(batch, source, options)
    except Refused as refusal:
        rows, faults = 0, refusal.faults
    if batch.viewer.channel != Channel.SYSTEM and min(rows, len(batch.edits)) > UPLOAD_ROWS:
        message = say(
            "A file of more than {limit} rows can add or change at most {limit} records, and this one has {count}. "
            "Split it, or ask the administrator to load it on the command line.",
            limit=Decimal(UPLOAD_ROWS),
            count=Decimal(len(batch.edits)),
        )
        faults = [Fault(message, Place(source.name)), *faults]
    return Examination(importer.type, batch, rows, faults, options.questions, instructions, options.found)


def examine_file(
    file: InboxFile, importer: BatchImporter, source: InputFile, answers: Sequence[str], light: bool = False
) -> Examination:
    return examine(importer, source, file.decimal, answers, light, Instructions.from_json(file.instructions))


def receive(
    source: InputFile,
    decimal: str | None = None,
    *,
    load: bool,
    answers: Sequence[str] = (),
    instructions: Instructions = AS_IT_IS,
    may_queue: bool = False,
) -> InboxFile:
    """Store the original with its report and, with `load`, what it holds.

    With `may_queue`, a file that is too heavy for a request is left to a worker, and comes back busy.
    """
    source = replace(source, name=originals.plain_name(source.name))
    limits.check_size(len(source.data), source.name, limits.BULK_BYTES)
    viewer = current_viewer()
    Batch(viewer).require_writer()
    importer = None if may_queue and weight.unpacks_large(source) else importer_for(source)
    if isinstance(importer, BatchImporter):
        limits.check_size(len(source.data), source.name)
    fields = {
        "name": source.name,
        "sha256": originals.store(source.data),
        "size": len(source.data),
        "party": Party.objects.filter(pk=viewer.party_id or 0).first(),
        "decimal": decimal or "",
        "channel": viewer.channel,
    }
    file = InboxFile(**fields, sender_id=viewer.user_id, report=NO_REPORT, instructions=instructions.to_json())
    if isinstance(importer, BulkImporter):
        return loading.start(file, source, importer, load=load, may_queue=may_queue)
    if importer:
        with suppress(weight.TooHeavy):
            return _receive_batch(partial(examine_file, file, importer, source, answers, may_queue), fields, load)
    return _queue(file, load=load, answers=answers)


def _queue(file: InboxFile, *, load: bool, answers: Sequence[str]) -> InboxFile:
    """Leave the file to a worker, which also finds its importer."""
    file = copy(file)
    jobs.begin(file, load=load, queue=True, answers=answers)
    return file


@preemptible
def _receive_batch(examined: Callable[[], Examination], fields: dict[str, Any], load: bool) -> InboxFile:
    try:
        return _conclude(None, fields, examined(), load)
    except Refused:
        # Someone wrote between examining and storing, perhaps this very file. Look again at what is there now.
        examination = examined()
    try:
        return _conclude(None, fields, examination, load)
    except Refused as refusal:
        return _conclude(None, fields, replace(examination, faults=refusal.faults), load)


def confirm(file: InboxFile, *, may_queue: bool = False) -> InboxFile:
    """Load a previewed file. If its batch no longer matches the preview, make a new preview instead."""
    _require_status(file, FileStatus.PREVIEWED)
    source = _source(file)
    if not (may_queue and weight.unpacks_large(source)):
        importer = importer_for(source)
        if isinstance(importer, BulkImporter) != file.is_bulk:
            raise Refused.because(say("This type of file can no longer be loaded."))
        if isinstance(importer, BulkImporter):
            return loading.start(copy(file), source, importer, load=True, may_queue=may_queue)
        with suppress(weight.TooHeavy):
            return _confirm_batch(file, importer, source, light=may_queue)
    return _queue(file, load=True, answers=answers_of(file.report))


@preemptible
def _confirm_batch(file: InboxFile, importer: BatchImporter, source: InputFile, light: bool) -> InboxFile:
    examination = examine_file(file, importer, source, answers_of(file.report), light)
    try:
        return _conclude(file, {}, examination, load=matches_preview(file, examination))
    except Refused as refusal:
        # Someone may have written between examining and storing, perhaps by confirming this very file.
        file.refresh_from_db()
        _require_status(file, FileStatus.PREVIEWED)
        examination = examine_file(file, importer, source, answers_of(file.report), light)
        if matches_preview(file, examination) and not isinstance(refusal, Stale):
            examination = replace(examination, faults=refusal.faults)
        return _conclude(file, {}, examination, load=False)


def matches_preview(file: InboxFile, examination: Examination) -> bool:
    return not has_errors(examination.faults) and fingerprint(examination.batch.edits) == file.report["fingerprint"]


def preview_again(
    file: InboxFile,
    decimal: str | None,
    answers: Sequence[str] = (),
    *,
    instructions: Instructions | None = None,
    may_queue: bool = False,
) -> InboxFile:
    """Preview a file again: with a decimal mark, more answers or other instructions, or after a fix elsewhere."""
    _require_status(file, *UNSETTLED)
    decimal = decimal or file.decimal
    source, job, answers = _source(file), copy(file), [*answers_of(file.report), *answers]
    job.decimal, job.instructions = decimal, instructions.to_json() if instructions else file.instructions
    if not (may_queue and weight.unpacks_large(source)):
        if isinstance(importer := importer_for(source), BulkImporter):
            return loading.start(job, source, importer, load=False, may_queue=may_queue)
        with suppress(weight.TooHeavy):
            examination = examine_file(job, importer, source, answers, may_queue)
            return _conclude(file, {"decimal": decimal}, examination, load=False)
    return _queue(job, load=False, answers=answers)


def require_version(file: InboxFile, version: str) -> None:
    """Refuse if the file has changed since the page was shown, for example by a colleague's answers."""
    if version not in ("", str(file.version)):
        raise Stale.because(say("This preview has changed since you opened it. Nothing was done: check it again."))


def discard(batch: Batch, file: InboxFile) -> None:
    batch.require_writer()
    # A refused file from a watched folder is flagged for attention until it is discarded.
    refused = [FileStatus.REFUSED] if file.channel == Channel.FOLDER else []
    _require_status(file, FileStatus.PREVIEWED, FileStatus.WAITING, *refused)
    _discard(batch, file)


def _discard(batch: Batch, file: InboxFile) -> None:
    # A draft has samples of every column, also of those that nobody meant to load.
    report = {name: part for name, part in file.report.items() if name != "draft"}
    batch.save(InboxFile, file, {"status": FileStatus.DISCARDED, "report": report})


def discard_answered(batch: Batch, new: InboxFile, status: str) -> None:
    """Discard earlier copies that waited for answers, now that the file has come again with them."""
    if status in (FileStatus.LOADED, FileStatus.UNCHANGED):
        for earlier in InboxFile.objects.filter(status=FileStatus.WAITING, sha256=new.sha256, party=new.party):
            _discard(batch, earlier)


def _source(file: InboxFile) -> InputFile:
    if not file.sha256:
        raise Refused.because(say("This file was set aside unread. Send it again."))
    return InputFile(file.name, originals.read(file.sha256))


def is_own(file: InboxFile) -> bool:
    """Tell whether the viewer's party may act on a file.

    Its sender reads the report, and one made with the TSO's rights would show other parties' data.
    """
    return file.party_id in (None, current_viewer().party_id)


def _require_status(file: InboxFile, *statuses: str) -> None:
    if file.status not in statuses:
        raise Stale.because(say("This file has been dealt with already."))
    if is_own(file):
        return
    raise Forbidden.because(
        say("This file is another party’s to load. To load it yourself, download it and upload it.")
    )


def _conclude(file: InboxFile | None, fields: dict[str, Any], examination: Examination, load: bool) -> InboxFile:
    outcome, record = examination.outcome(load), Batch(examination.batch.viewer)
    status = outcome["status"]
    # Save a copy, so that the caller's instance still matches the database after a rollback.
    stored = record.save(InboxFile, copy(file), fields | outcome)
    if file is None:
        stored.sender_id = record.viewer.user_id
        discard_answered(record, stored, status)
    progress.begin(Step.STORING)
    with transaction.atomic():
        load_done = journal.commit_load(examination.type, examination.batch) if status == FileStatus.LOADED else None
        record.commit()
        journal.keep(stored, load_done)
    return stored
