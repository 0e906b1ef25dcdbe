"""Runs a bulk file's job: reads it, stages it in chunks, and publishes it in one short transaction."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.db import DatabaseError
from django.db.models import Q

from common import progress
from common.faults import Fault, Refused
from common.messages import say
from common.progress import Step
from core.exchange import jobs
from core.exchange.importers import AnsweredContent, BulkImporter, LoadPreview, Options, bulk_importers
from core.exchange.leases import LeaseLost
from core.exchange.models import BUSY, FileStatus, InboxFile
from core.exchange.reports import Report, bulk_report, make_report
from core.scope import Channel, current_viewer, unscoped
from formats.tables import limits
from formats.tables.sources import InputFile

logger = logging.getLogger(__name__)

# Above this size, a request leaves a file to a worker.
LARGE_BYTES = 2 * limits.MIB
INTERRUPTED = Fault(say("The work on this file was interrupted. Nothing of it is stored: try again."))
_AS_REPEAT = LoadPreview("", 0, [], refused=False, has_news=False, summary=[], figures={})


def dry_run(importer: BulkImporter, source: InputFile, decimal: str | None) -> dict[str, Any]:
    """Return the type, status and report of a preview, without storing anything."""
    sha256, party_id = hashlib.sha256(source.data).hexdigest(), current_viewer().party_id
    if first := _earlier_copy(importer, sha256, party_id):
        return _as_repeat(first)
    try:
        preview = importer.read(source, Options(decimal or None)).preview()
        return _unless_repeated(importer, sha256, party_id, _outcome(preview, FileStatus.PREVIEWED))
    except Refused as refusal:
        return _outcome(replace(_AS_REPEAT, faults=refusal.faults, refused=True), FileStatus.REFUSED)


def start(file: InboxFile, source: InputFile, importer: BulkImporter, *, load: bool, may_queue: bool) -> InboxFile:
    """Preview or load a file as the current viewer. With `may_queue`, a large file is left to a worker."""
    with jobs.content_lock(file):
        jobs.begin(file, load=load, queue=may_queue and file.size > LARGE_BYTES)
        if not admit(file, importer) or file.status == FileStatus.QUEUED:
            return file
    try:
        with jobs.renewing_lease(file):
            run(file, importer, source)
    except LeaseLost:
        file.refresh_from_db()
    except BaseException:
        # If this fails too, a worker cleans up when the lease expires.
        with suppress(LeaseLost, DatabaseError):
            give_up(file, [INTERRUPTED])
        raise
    follow_up(file)
    return file


def admit(file: InboxFile, importer: BulkImporter) -> bool:
    """Return whether to go on with the file. If its party has sent the same bytes before, finish it as a repeat."""
    with jobs.content_lock(file):
        first = _earlier_copy(importer, file.sha256, file.party_id, file.pk)
        jobs.update(file, is_bulk=True)
        if first:
            jobs.finish(file, **_as_repeat(first))
    return first is None


def run(
    file: InboxFile,
    importer: BulkImporter,
    source: InputFile,
    check_rights: Callable[[], object] = lambda: None,
) -> None:
    """Preview or load an admitted file. The caller holds its lease."""

    def tell(share: float) -> None:
        progress.begin(Step.STORING, 100, percent := min(int(share * 100), 99))
        jobs.renew(file, status=FileStatus.LOADING, step=Step.STORING, progress=percent)

    def foreseen(with_news: str) -> dict[str, Any]:
        return _unless_repeated(importer, file.sha256, file.party_id, _outcome(content.preview(), with_news))

    try:
        content = importer.read(source, Options(file.decimal or None))
        if not file.to_load:
            outcome = foreseen(FileStatus.PREVIEWED)
            # An upload on the Files page counts as sending the message, so a refusal is answered. A dry run through the
            # API does not count.
            is_turned_down = outcome["status"] == FileStatus.REFUSED and current_viewer().channel == Channel.PORTAL
            with jobs.content_lock(file):
                if is_turned_down and isinstance(content, AnsweredContent):
                    outcome = _outcome(content.answer_refusal(file), FileStatus.PREVIEWED)
                jobs.finish(file, **outcome)
            return
        if isinstance(content, AnsweredContent):
            content.stage(file, tell)
            check_rights()
            _store_and_answer(file, content)
            return
        outcome = foreseen(FileStatus.LOADED)
        if outcome["status"] != FileStatus.LOADED:
            jobs.finish(file, **outcome)
            return
        jobs.update(file, type=outcome["type"])
        tell(0)
        content.stage(file, tell)
        check_rights()
        jobs.finish(file, lambda: content.publish(file), **outcome)
    except Refused as refusal:
        give_up(file, refusal.faults)


def _store_and_answer(file: InboxFile, content: AnsweredContent) -> None:
    with jobs.content_lock(file):
        outcome = _outcome(content.store_and_answer(file), FileStatus.LOADED)
        if outcome["status"] != FileStatus.LOADED:
            unstage(file)
        jobs.finish(file, **outcome)


def give_up(file: InboxFile, faults: list[Fault]) -> None:
    """Delete what was staged, and mark the file refused."""
    unstage(file)
    refuse(file, faults)


def refuse(file: InboxFile, faults: list[Fault]) -> None:
    jobs.finish(file, status=FileStatus.REFUSED, refused_parts=0, report=make_report(0, faults, [], False))


def unstage(file: InboxFile) -> None:
    # This raises if the lease is lost, because the staged rows then belong to another process.
    jobs.renew(file)
    with unscoped():
        for importer in bulk_importers():
            importer.unstage(file)


def awaits_follow_up(file: InboxFile) -> bool:
    return file.status == FileStatus.LOADED and file.size > LARGE_BYTES and file.is_bulk


def follow_up(file: InboxFile) -> None:
    """Update derived data after a small file has loaded. If that fails, the file stays loaded and a worker retries."""
    if file.status != FileStatus.LOADED or not file.is_bulk or awaits_follow_up(file):
        return
    for importer in bulk_importers():
        try:
            with unscoped():
                importer.follow_up()
        except Exception:
            logger.exception("What follows from the loaded files could not be derived yet.")


def _earlier_copy(importer: BulkImporter, sha256: str, party_id: int | None, other_than: int = 0) -> InboxFile | None:
    """Return the party's first file with these bytes that is wholly loaded, or is being loaded."""
    if importer.reads_repeats:
        return None
    counts = Q(status=FileStatus.LOADED, refused_parts=0) | Q(status__in=BUSY, to_load=True)
    same = InboxFile.objects.filter(counts, is_bulk=True, sha256=sha256, party=party_id)
    return same.exclude(pk=other_than).defer("report").order_by("pk").first()


def _unless_repeated(
    importer: BulkImporter, sha256: str, party_id: int | None, outcome: dict[str, Any]
) -> dict[str, Any]:
    """Turn the outcome into a repeat if the same file was loaded in part before, with the same errors.

    Such a file is read again, because more of it may be accepted now. If not, storing it again would replace the values
    of later files.
    """
    if importer.reads_repeats or not outcome["refused_parts"]:
        return outcome
    same = InboxFile.objects.filter(status=FileStatus.LOADED, is_bulk=True, sha256=sha256, party=party_id)
    for earlier in same.filter(refused_parts__gt=0).order_by("pk"):
        if _what_was_read(earlier.report) == _what_was_read(outcome["report"]):
            return outcome | {"status": FileStatus.UNCHANGED, "same_as": earlier}
    return outcome


def _what_was_read(report: Report) -> tuple[int, list[tuple[str, int | None, str]]]:
    errors = (fault for fault in report["faults"] if fault["level"] == "error")
    return report["rows"], [(fault["sheet"], fault["row"], fault["column"]) for fault in errors]


def _as_repeat(first: InboxFile) -> dict[str, Any]:
    return _outcome(replace(_AS_REPEAT, type=first.type), FileStatus.UNCHANGED) | {"same_as": first}


def _outcome(preview: LoadPreview, with_news: str) -> dict[str, Any]:
    status = FileStatus.REFUSED if preview.refused else with_news if preview.has_news else FileStatus.UNCHANGED
    report = bulk_report(preview)
    refused_parts = 0 if preview.refused else report["errors"]
    return {"type": preview.type, "status": status, "refused_parts": refused_parts, "report": report}
