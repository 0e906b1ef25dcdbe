"""Refuses a DSO's writes that would lift an obligation and leave the TSO no record to dispute."""

from common.dates import today
from common.faults import Forbidden
from common.messages import say
from compliance.acceptance.changes import Change
from compliance.models import Control, Obligation
from compliance.rules import ObligationKind, Status
from core.audit.models import Action
from core.parties.columns import DSO, TSO
from stations.models.meters import Placement, standing_on


def refuse_unanswerable(changes: list[Change], side: str) -> None:
    if side != DSO:
        return
    for change in changes:
        record = change.record
        if isinstance(record, Control) and record.author == TSO and "outside_limits" in change.before:
            message = say(
                "With these details, the test points of the TSO’s control of {date} would be judged otherwise. Ask "
                "the TSO to change them.",
                date=record.date,
            )
            raise Forbidden.because(message)
        if isinstance(record, Placement) and change.edit.action == Action.DELETE and _hides_an_obligation(record):
            message = say(
                "Meter {serial} is overdue or in doubt, so its placement cannot just be deleted. Correct it, or give "
                "it a removal date: the TSO can answer that.",
                serial=record.meter.serial,
            )
            raise Forbidden.because(message)


def _hides_an_obligation(gone: Placement) -> bool:
    """Return whether deleting the placement empties a line whose meter was overdue or in doubt.

    The stored obligations are still those from before this write.
    """
    if Placement.objects.filter(standing_on(today()), line=gone.line_id).exists():
        return False
    own = Obligation.objects.filter(station=gone.station_id, meter=gone.meter_id, line=gone.line.name)
    return any(each.status == Status.OVERDUE or each.kind == ObligationKind.CORRECTIVE for each in own)
