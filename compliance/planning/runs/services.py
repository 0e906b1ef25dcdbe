"""Starting, storing, undoing and deleting a run. What takes long is left to a worker: see `jobs`."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from accounts.helpdesk.queries import working_days
from common.dates import add_months, add_years, midnight, require_in_order, today
from common.faults import Refused
from common.messages import say
from common.text import fold, shorten
from common.types import Values
from compliance.planning.crew.queries import station_regions
from compliance.planning.crew.services import technician_named
from compliance.planning.models import Run, RunStatus
from compliance.planning.models.runs import BUSY
from compliance.planning.runs import storing
from compliance.planning.runs.proposing import NO_TECHNICIANS, crew_of
from core.parties.services import find_dso
from core.scope import SYSTEM
from core.writing import Batch
from operations.rules import NOTICE_HOURS, is_short_notice

# Leaves the other party some days to answer before annex 4's notice is due.
LEAD_WORKING_DAYS = 5
# Within these, a station has at most two series checks in a run, and none beyond those that can be planned.
MOST_MONTHS = 18
MOST_YEARS_AHEAD = 2
MOST_BUSY = 5
# A request stores this many plans itself. A worker stores more.
STORED_AT_ONCE = 500
DAYS_KEPT = 90


def default_period() -> tuple[date, date]:
    first = working_days().after(today(), LEAD_WORKING_DAYS)
    return first, _a_year_from(first)


def start_run(batch: Batch, _run: None, values: Values) -> Run:
    batch.require_writer()
    author = batch.user()
    first = values.get("from") or default_period()[0]
    last = values.get("until") or _a_year_from(first)
    _check_period(first, last)
    fields = {"party": author.party, "author": author, "first": first, "last": last, "status": RunStatus.QUEUED}
    fields |= {"dso": find_dso(batch, values["dso"]) if values.get("dso") else None}
    fields |= {"region": _region(values.get("region", "")), "people": _people(batch, values.get("technicians", ""))}
    if not crew_of(fields["people"], first, first):
        raise Refused.because(NO_TECHNICIANS)
    if Run.objects.filter(status__in=BUSY).count() >= MOST_BUSY:
        raise Refused.because(
            say("Your party has {count} runs under way. Wait for one, or cancel it.", count=MOST_BUSY)
        )
    if is_short_notice(timezone.now(), midnight(first)):
        warning = say("Visits on the first days cannot be announced {hours} hours ahead.", hours=NOTICE_HOURS)
        batch.warnings.append(warning)
    return batch.save(Run, None, fields | {"every_instrument": bool(values.get("every_instrument"))} | _job(batch))


def store_run(batch: Batch, run: Run, _values: Values) -> Run:
    batch.require_writer()
    if run.status in (RunStatus.STORING, RunStatus.STORED, RunStatus.UNDOING, RunStatus.UNDONE):
        raise Refused.because(say("This run has been stored already."))
    if run.status != RunStatus.READY:
        raise Refused.because(say("This run has nothing to store."))
    return _now_or_later(batch, run, storing.store, RunStatus.STORING)


def undo_run(batch: Batch, run: Run, _values: Values) -> Run:
    batch.require_writer()
    if run.status != RunStatus.STORED:
        raise Refused.because(say("Only a run that is stored can be undone."))
    return _now_or_later(batch, run, storing.undo, RunStatus.UNDOING)


def delete_run(batch: Batch, run: Run) -> None:
    """Delete the run, which also cancels what a worker is doing for it. Plans that it has stored stay."""
    batch.require_writer()
    batch.delete(run)


def clear_old_runs() -> None:
    """Delete every party's old runs. Call it unscoped."""
    batch = Batch(SYSTEM)
    for run in Run.objects.defer("proposal").filter(leased_until__lt=timezone.now() - timedelta(DAYS_KEPT)):
        batch.delete(run)
    batch.commit()


def _now_or_later(batch: Batch, run: Run, step: Callable[[Batch, Run], Run], status: RunStatus) -> Run:
    batch.save(Run, run, _job(batch))
    if run.totals["work"] > STORED_AT_ONCE:
        return batch.save(Run, run, {"status": status, "remark": None})
    return step(batch, run)


def _job(batch: Batch) -> dict[str, Any]:
    asked = {"actor_id": batch.viewer.user_id, "actor_channel": batch.viewer.channel}
    return asked | {"progress": 0, "attempts": 0, "leased_until": timezone.now()}


def _a_year_from(first: date) -> date:
    return add_years(first, 1) - timedelta(1)


def _check_period(first: date, last: date) -> None:
    if first < today():
        raise Refused.because(say("{date} has passed. Choose today or a later day.", date=first), "from")
    require_in_order(first, last, "until")
    if last > (latest := date(today().year + MOST_YEARS_AHEAD, 12, 31)):
        raise Refused.because(say("Work can be planned until {date} at the latest.", date=latest), "until")
    if last >= add_months(first, MOST_MONTHS):
        raise Refused.because(say("A run covers at most {count} months.", count=MOST_MONTHS), "until")


def _region(text: str) -> str:
    regions = {fold(name): name for name in station_regions()}
    if text and fold(text) not in regions:
        raise Refused.because(say("No station is in the region “{region}”.", region=shorten(text)), "region")
    return text and regions[fold(text)]


def _people(batch: Batch, text: str) -> list[int]:
    try:
        return sorted({technician_named(batch, name.strip()).user_id for name in text.split(",") if name.strip()})
    except Refused as refusal:
        raise Refused.because(refusal.faults[0].message, "technicians") from None
