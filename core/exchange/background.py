"""Runs the jobs of waiting files, each with the current rights of whoever asked for it."""

import logging
from contextlib import suppress
from dataclasses import replace
from typing import Any

from common import progress
from common.faults import Fault, Refused, has_errors
from common.memory import without_cycle_collection
from common.messages import Message, say
from common.progress import Step
from core.exchange import folders, jobs, loading, originals, services
from core.exchange.importers import BatchImporter, importer_for
from core.exchange.leases import KEEPS_FAILING, MOST_ATTEMPTS, LeaseLost, authorised_viewer
from core.exchange.models import FileStatus, InboxFile
from core.exchange.reports import NO_REPORT
from core.exchange.undo import journal
from core.exchange.undo import services as undoing
from core.priority import preemptible
from core.scope import SYSTEM, Channel, Role, Viewer, acting_as
from core.writing import Batch
from formats.tables import limits
from formats.tables.sources import InputFile

logger = logging.getLogger(__name__)

_LOAD_KEEPS_FAILING = say(
    "The work on this file failed {count} times, so nothing of it is stored. The server’s log has the cause.",
    count=MOST_ATTEMPTS,
)
_NO_RIGHTS = say("The person who sent this file may no longer load files. Nothing of it is stored.")
_NEEDS_A_PERSON = say(
    "This file proposes changes to the TSO, and only a person can do that. Choose “Check it again”, and then load it."
)
_NO_RIGHTS_TO_UNDO = say("The person who asked for it no longer has the right.")


def run_waiting_jobs(**only: Any) -> None:
    """Claim and process waiting files until none is left. `only` filters them."""
    while file := jobs.waiting().filter(**only).first():
        was_abandoned = file.status != FileStatus.QUEUED and not file.attempts
        if not jobs.claim(file):
            continue
        try:
            with (
                suppress(LeaseLost),
                jobs.renewing_lease(file),
                jobs.recording_progress(file),
                acting_as(_audit_viewer(file)),
                without_cycle_collection(),
            ):
                _work_on(file, was_abandoned)
        except Exception:
            logger.exception("File %s failed, and is taken up again when its lease lapses.", file.pk)
        loading.follow_up(file)


def clear_abandoned() -> None:
    """Clean up the files that a killed request or command was working on."""
    run_waiting_jobs(attempts=0, leased_until__isnull=False)


def _work_on(file: InboxFile, was_abandoned: bool) -> None:
    if file.status == FileStatus.UNDOING:
        _undo(file)
    elif was_abandoned:
        loading.give_up(file, [loading.INTERRUPTED])
    elif file.attempts > MOST_ATTEMPTS:
        loading.give_up(file, [Fault(_LOAD_KEEPS_FAILING)])
    else:
        loading.unstage(file)
        try:
            with acting_as(_viewer_for(file)):
                source = InputFile(file.name, originals.read(file.sha256))
                if isinstance(importer := importer_for(source), BatchImporter):
                    _load_batch(file, importer, source)
                elif loading.admit(file, importer):
                    loading.run(file, importer, source, check_rights=lambda: _viewer_for(file))
        except originals.StorageFailed:
            # The file is not at fault, so it gets another attempt.
            raise
        except Refused as refusal:
            loading.give_up(file, refusal.faults)


def _undo(file: InboxFile) -> None:
    progress.announce(Step.CHECKING)
    try:
        if file.attempts > MOST_ATTEMPTS:
            raise Refused.because(KEEPS_FAILING)
        with acting_as(_viewer_for(file, _NO_RIGHTS_TO_UNDO)):
            undoing.run_job(file)
    except Refused as refusal:
        undoing.give_up(file, refusal.faults[0].message)


@preemptible
def _load_batch(file: InboxFile, importer: BatchImporter, source: InputFile) -> None:
    limits.check_size(len(source.data), source.name)
    with suppress(Refused):  # someone may have written between examining and storing
        return _store(file, services.examine_file(file, importer, source, file.answers))
    return _store(file, services.examine_file(file, importer, source, file.answers))


def _store(file: InboxFile, examination: services.Examination) -> None:
    load, is_new = file.to_load, file.report == NO_REPORT
    if load and not is_new and not has_errors(examination.faults) and not services.matches_preview(file, examination):
        warning = Fault(services.CHANGED_SINCE, level="warning")
        load, examination = False, replace(examination, faults=[warning, *examination.faults])
    outcome = examination.outcome(load)
    status, report = outcome["status"], outcome["report"]
    if status == FileStatus.LOADED and report["waiting"] and file.actor_channel == Channel.FOLDER:
        raise Refused.because(_NEEDS_A_PERSON)

    def store() -> None:
        _viewer_for(file)
        if status == FileStatus.LOADED:
            journal.keep(file, journal.commit_load(examination.type, examination.batch))
        if is_new:
            services.discard_answered(record := Batch(examination.batch.viewer), file, status)
            record.commit()

    if file.is_bulk:
        jobs.update(file, is_bulk=False)
    if status == FileStatus.LOADED:
        progress.announce(Step.STORING)
    jobs.finish(file, store, **outcome)


def _audit_viewer(file: InboxFile) -> Viewer:
    """Return a viewer without rights, whom the audit trail names if the file is given up."""
    return Viewer(file.actor_id, file.party_id, file.party_id, Role.READER, file.actor_channel)


def _viewer_for(file: InboxFile, refusal: Message = _NO_RIGHTS) -> Viewer:
    """Return the viewer who asked for the job, or raise `Forbidden` if they may no longer load files."""
    if file.actor_channel == Channel.SYSTEM:
        return SYSTEM
    if file.actor_channel == Channel.FOLDER and file.party:
        return folders.viewer_of(file.party)
    return authorised_viewer(file, refusal)
