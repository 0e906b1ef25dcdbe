"""Treats a file's row as a job.

Whoever works on it holds a lease. The row's version shows whether the lease is still theirs.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from django.db import DatabaseError, connection, models, transaction
from django.utils import timezone

from common.faults import Stale
from common.progress import Step, watching
from core.audit import recording
from core.audit.models import Action
from core.database import advisory_lock
from core.edits import Edit
from core.exchange.leases import LEASE, LeaseLost, renewing
from core.exchange.models import BUSY, FileStatus, InboxFile
from core.exchange.reports import NO_REPORT
from core.scope import current_viewer, unscoped
from core.writing import Batch

# How long a request waits for a worker to begin, and to end. A proxy commonly waits for five minutes.
SECONDS_TO_BEGIN = 30
SECONDS_TO_END = 240
_PROGRESS_SECONDS = 1.0
_ON_ARRIVAL = ("name", "sha256", "size", "party", "decimal", "type")


def _leased() -> dict[str, Any]:
    return {"status": FileStatus.READING, "step": Step.READING, "progress": 0, "leased_until": timezone.now() + LEASE}


def _queued() -> dict[str, Any]:
    return {"status": FileStatus.QUEUED, "step": "", "progress": 0, "leased_until": None}


def begin(file: InboxFile, *, load: bool, queue: bool, answers: Sequence[str] = (), **instead: Any) -> None:
    """Start a job for the current viewer. With `queue` a worker does it; otherwise the caller gets the lease."""
    viewer = current_viewer()
    Batch(viewer).require_writer()
    fields = (_queued() if queue else _leased()) | {"to_load": load, "attempts": 0, "decimal": file.decimal}
    fields |= {"actor_id": viewer.user_id, "actor_channel": viewer.channel, "answers": list(answers)}
    fields |= {"instructions": file.instructions} | instead
    if file._state.adding:
        _set(file, fields)
        file.save()
        return
    try:
        update(file, **fields, version=file.version + 1)
    except LeaseLost:
        raise Stale from None


def wait_for(file: InboxFile, since: float, unless: Callable[[InboxFile], bool]) -> InboxFile:
    """Return the file once a worker has finished it, or while still busy if that takes too long.

    `since` is the `time.monotonic()` at which the request began.
    """
    began = time.monotonic()
    while file.is_busy and not unless(file) and time.monotonic() < since + SECONDS_TO_END:
        if file.leased_until is None and time.monotonic() >= began + SECONDS_TO_BEGIN:
            break
        time.sleep(0.2)
        file = InboxFile.objects.defer("report").get(pk=file.pk)
    return file


def waiting() -> models.QuerySet[InboxFile]:
    """Return every party's busy files that nobody holds a lease on, oldest first."""
    free = models.Q(leased_until=None) | models.Q(leased_until__lt=timezone.now())
    return InboxFile._base_manager.filter(free, status__in=BUSY).order_by("pk")


def claim(file: InboxFile) -> bool:
    """Try to take the lease. If several workers try at once, only one succeeds."""
    fields = _leased() | {"version": file.version + 1, "attempts": file.attempts + 1}
    if file.status == FileStatus.UNDOING:  # the status is what tells the worker to undo it
        del fields["status"]
    if not waiting().filter(pk=file.pk, version=file.version).update(**fields):
        return False
    _set(file, fields)
    return True


def update(file: InboxFile, **fields: Any) -> None:
    if not _leased_row(file).update(**fields):
        raise LeaseLost
    _set(file, fields)


def renew(file: InboxFile, **fields: Any) -> None:
    update(file, leased_until=timezone.now() + LEASE, **fields)


def renewing_lease(file: InboxFile) -> AbstractContextManager[None]:
    return renewing(_leased_row(file), f"file {file.pk}")


@contextmanager
def recording_progress(file: InboxFile) -> Iterator[None]:
    """Keep the job's step and share in its row, for the file's page and the API.

    The transaction that stores a file locks that row, and all of SQLite. Until it ends, the row has the step that was
    announced before it, without a share.
    """
    row, worker = _leased_row(file), threading.current_thread()

    def record(step: Step, percent: int | None) -> None:
        fields = {"step": step, "progress": percent or 0}
        with suppress(DatabaseError):  # progress is not worth failing for
            if row.exclude(**fields).exists():  # unlike an update, this needs no lock
                row.update(**fields)
        if threading.current_thread() is not worker:
            connection.close()

    # Within a caller's transaction, another connection could not reach the row.
    with watching(record, None if connection.in_atomic_block else _PROGRESS_SECONDS):
        yield


@contextmanager
def content_lock(file: InboxFile) -> Iterator[None]:
    """Open a transaction during which no other job for the same bytes starts or ends."""
    with transaction.atomic():
        advisory_lock(f"inbox:{file.sha256}")
        yield


def finish(file: InboxFile, store: Callable[[], object] = lambda: None, **outcome: Any) -> None:
    """End the job, call `store` and write the audit entry, in one transaction."""
    if file.report == NO_REPORT:
        edit = Edit(file, Action.CREATE, {}, {name: getattr(file, name) for name in _ON_ARRIVAL} | outcome)
    else:
        changed = {name: value for name, value in outcome.items() if value != getattr(file, name)}
        edit = Edit(file, Action.CHANGE, {name: getattr(file, name) for name in changed}, changed)
    fields = outcome | {"version": file.version + 1, "leased_until": None}
    with content_lock(file):
        if not _leased_row(file).update(**fields):
            raise LeaseLost
        store()
        if outcome["status"] == FileStatus.REFUSED:
            # Copies of this file were skipped on the assumption that it would load, so queue them again.
            repeats = InboxFile._base_manager.filter(same_as=file)
            repeats.update(**_queued(), attempts=0, same_as=None, is_bulk=False, version=models.F("version") + 1)
        viewer = current_viewer()
        with unscoped():
            recording.record(viewer, "", [edit], {(InboxFile, file.pk): file.party_id})
    _set(file, fields)


def _leased_row(file: InboxFile) -> models.QuerySet[InboxFile]:
    return InboxFile._base_manager.filter(pk=file.pk, version=file.version)


def _set(file: InboxFile, fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        setattr(file, name, value)
