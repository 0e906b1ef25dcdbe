"""Plans an undo for the current viewer, and carries it out or leaves it to a worker."""

from contextlib import suppress
from copy import copy
from functools import partial

from django.db import transaction
from django.utils import timezone

from common import progress
from common.faults import Forbidden, Stale
from common.messages import Message, say
from common.progress import Step
from core.database import chunks, snapshot
from core.exchange import jobs, weight
from core.exchange.models import FileStatus, InboxFile, Journal
from core.exchange.undo.plan import Plan
from core.exchange.undo.policy import undoable
from core.exchange.undo.staging import delete_derived, stage_edits
from core.exchange.undo.survey import survey
from core.parties.columns import TSO
from core.priority import preemptible
from core.scope import current_viewer
from core.writing import Batch

BUILT_ON = say("This import cannot be undone, because later work builds on it.")
NOT_YOURS = say("Some records of this import are no longer your party’s alone, so you cannot undo it.")
_BY_STATUS: dict[str, Message] = {
    FileStatus.UNDONE: say("This import has been undone already."),
    FileStatus.UNDOING: say("This import is being undone. Everything changes together, at the end."),
}


def journal_of(file: InboxFile) -> Journal:
    """Return the file's journal, or refuse with the reason why it cannot be undone, whatever has come since."""
    if file.status != FileStatus.LOADED:
        raise Stale.because(_BY_STATUS.get(file.status, say("This file was not loaded, so there is nothing to undo.")))
    if undoable(file.type) is None:
        raise Stale.because(say("A file of this type cannot be undone. To correct it, load a corrected file."))
    if (journal := Journal.objects.defer("side_effects").filter(file=file).first()) is None:
        message = say("This file cannot be undone: it was loaded before citygate kept what is needed for that.")
        raise Stale.because(message)
    if journal.is_erased:
        message = say("This file cannot be undone: it holds details of a person who has been removed since.")
        raise Stale.because(message)
    return journal


def require_own(file: InboxFile) -> None:
    viewer = current_viewer()
    Batch(viewer).require_writer()
    if file.party is None and not viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin undoes a file from the command line."))
    if file.party and viewer.is_tso and file.party.role != TSO:
        raise Forbidden.because(say("Only the party that loaded a file undoes it."))


def plan_for(file: InboxFile) -> Plan:
    """Return what undoing the file would do, and what blocks that. Refuse a viewer who lacks the rights."""
    require_own(file)
    with snapshot():
        journal, policy = journal_of(file), undoable(file.type)
        assert policy
        plan = survey(file, journal, policy)
        _require_own_rows(plan)
        policy.require_rights(plan)
    return plan


def _require_own_rows(plan: Plan) -> None:
    if (dso_id := current_viewer().dso_id) is None:
        return
    for model, rows in (each for kind in (plan.removed, plan.restored) for each in kind.items()):
        for ids in chunks(rows) if rows and model.party_path else ():
            if set(model._base_manager.filter(pk__in=ids).values_list(model.party_path, flat=True)) != {dso_id}:
                raise Forbidden.because(NOT_YOURS)


def is_heavy(plan: Plan) -> bool:
    return plan.size > weight.ROWS or plan.policy.is_heavy(plan)


def undo(plan: Plan, *, may_queue: bool = False) -> InboxFile:
    """Undo the file. With `may_queue`, a heavy undo is left to a worker, and the file comes back busy."""
    if plan.is_blocked:
        raise Stale.because(BUILT_ON)
    if not (may_queue and is_heavy(plan)):
        return _carry_out(plan)
    with transaction.atomic():
        jobs.begin(file := copy(plan.file), load=True, queue=True, status=FileStatus.UNDOING)
        Journal.objects.filter(file=file).update(refusal=None)
    return file


@preemptible
def _carry_out(plan: Plan) -> InboxFile:
    progress.announce(Step.UNDOING)
    batch, file = staged(plan)
    batch.commit()
    return file


def staged(plan: Plan) -> tuple[Batch, InboxFile]:
    """Return the batch of an undo that nothing blocks, and the file as that batch leaves it."""
    batch = Batch(current_viewer(), plan.file.name, undoes=True)

    def require_same_plan(_files: set[int]) -> None:
        if (again := plan_for(plan.file)).is_blocked:
            raise Stale.because(BUILT_ON)
        if again.steps != plan.steps:
            raise Stale

    with snapshot():
        stage_edits(batch, plan)
        plan.policy.stage(batch, plan)
    batch.rely_on(plan.file)
    # Unlike `check`, this does not survey once more before the locks are taken.
    batch.check_all(require_same_plan, plan.file.pk)
    batch.before_write(partial(delete_derived, plan))
    batch.after_write(Journal._base_manager.filter(file=plan.file).delete)
    outcome = {"status": FileStatus.UNDONE, "undone_by": batch.user(), "undone_at": timezone.now()}
    return batch, batch.save(InboxFile, copy(plan.file), outcome | {"leased_until": None})


def run_job(file: InboxFile) -> None:
    """Undo a file whose lease the caller holds."""
    loaded = copy(file)
    loaded.status = FileStatus.LOADED
    with suppress(Stale):  # someone may have written between planning and storing
        undo(plan_for(loaded))
        return
    undo(plan_for(loaded))


def give_up(file: InboxFile, why: Message) -> None:
    with transaction.atomic():
        jobs.update(file, status=FileStatus.LOADED, leased_until=None, version=file.version + 1)
        Journal._base_manager.filter(file=file).update(refusal=why)


def require_not_given_up(file: InboxFile) -> None:
    """Raise the worker's refusal, if the job has ended in one."""
    if file.status == FileStatus.LOADED:
        raise Stale.because(journal_of(file).refusal or BUILT_ON)
