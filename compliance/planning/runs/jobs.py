"""Works on the runs that wait, each with the current rights of whoever asked.

A worker holds a lease on its run. The row's version and its count of attempts show whether the lease is still its own.
"""

import logging
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import DatabaseError
from django.db.models import F, QuerySet
from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import Message, say
from compliance.planning.models import Run, RunStatus
from compliance.planning.models.runs import BUSY
from compliance.planning.runs import storing
from compliance.planning.runs.proposing import propose
from core.exchange.leases import KEEPS_FAILING, LEASE, MOST_ATTEMPTS, LeaseLost, authorised_viewer, renewing
from core.priority import preemptible
from core.scope import acting_as
from core.writing import commit

logger = logging.getLogger(__name__)

_NO_RIGHTS = say("The person who asked for it no longer has the right.")
# A worker looks every second, and needs a few to start.
_SLOW_TO_START = timedelta(seconds=20)
_AFTER_FAILURE = {
    RunStatus.SOLVING: RunStatus.FAILED,
    RunStatus.STORING: RunStatus.READY,
    RunStatus.UNDOING: RunStatus.STORED,
}


def waiting() -> QuerySet[Run]:
    """Return every party's busy runs that nobody holds a lease on, the longest waiting first."""
    return Run._base_manager.filter(status__in=BUSY, leased_until__lte=timezone.now()).order_by("leased_until", "pk")


def lacks_a_worker(run: Run) -> bool:
    now = timezone.now()
    is_working = Run._base_manager.filter(status__in=BUSY, leased_until__gt=now).exists
    return run.is_busy and run.leased_until < now - _SLOW_TO_START and not is_working()


def work_on_waiting_runs() -> None:
    while run := waiting().defer("proposal").first():
        if not claim(run):
            continue
        try:
            with suppress(LeaseLost), renewing(_leased(run), f"planning run {run.pk}"):
                _work_on(run)
        except Refused as refusal:
            _give_up(run, refusal.faults[0].message)
        except Exception:
            logger.exception("Planning run %s failed.", run.pk)
            _leased(run).update(leased_until=timezone.now())


def claim(run: Run) -> bool:
    """Try to take the lease. If several workers try at once, only one succeeds."""
    status = RunStatus.SOLVING if run.status == RunStatus.QUEUED else run.status
    lease = {"attempts": run.attempts + 1, "leased_until": timezone.now() + LEASE, "progress": 0}
    if not _leased(run).filter(leased_until__lte=timezone.now()).update(status=status, **lease):
        return False
    run.status, run.attempts, run.progress = status, run.attempts + 1, 0
    return True


def _work_on(run: Run) -> None:
    if run.attempts > MOST_ATTEMPTS:
        raise Refused.because(KEEPS_FAILING)
    with acting_as(authorised_viewer(run, _NO_RIGHTS)):
        if run.status == RunStatus.SOLVING:
            proposal, totals = propose(run, partial(_record_progress, run))
            _end(run, status=RunStatus.READY, proposal=proposal.to_json(), totals=totals)
        else:
            _write_plans(run)


@preemptible
def _write_plans(run: Run) -> None:
    if (whole := _leased(run).first()) is None:
        raise LeaseLost
    try:
        commit(storing.store if run.status == RunStatus.STORING else storing.undo, whole)
    except Stale:
        _leased(run).update(leased_until=timezone.now())  # Someone wrote meanwhile, so it gets another attempt.


def _record_progress(run: Run, percent: int) -> None:
    """Keep the percentage in the run's row, and stop the solver if the run has been cancelled."""
    if percent != run.progress:
        run.progress = percent
        with suppress(DatabaseError):  # progress is not worth failing for
            if not _leased(run).update(progress=percent):
                raise LeaseLost


def _give_up(run: Run, cause: Message) -> None:
    _end(run, status=_AFTER_FAILURE[RunStatus(run.status)], remark=cause)


def _end(run: Run, **outcome: Any) -> None:
    _leased(run).update(version=F("version") + 1, leased_until=timezone.now(), **outcome)


def _leased(run: Run) -> QuerySet[Run]:
    return Run._base_manager.filter(pk=run.pk, version=run.version, attempts=run.attempts)
