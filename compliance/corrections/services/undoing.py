"""Undoing a meter swap, with everything that was entered with it."""

from datetime import date
from functools import partial

from django.db.models import QuerySet

from common.faults import Refused
from common.messages import say
from common.rough_dates import earliest
from compliance.columns.stock import SCRAPPED
from compliance.corrections.policy import POLICY
from compliance.corrections.services.checks import Moves, checks_to_move, move_checks, obstacles_to
from compliance.corrections.services.removing import take_meter_if_new
from compliance.models import Control, Cost, Whereabouts
from compliance.rules import ControlKind
from core.audit.models import Action, AuditEntry
from core.models import Tracked
from core.parties.sides import require_side, side_of
from core.removal import Removal, named, stage_removal
from core.scope import current_viewer
from core.writing import Batch
from stations.models import Meter, Placement
from stations.services import save_placement

_NO_SWAP = say("This meter did not take the place of another, so there is no swap to undo.")


def undo_swap(batch: Batch, placement: Placement, reason: str = "") -> Removal:
    """Put the earlier meter back and remove the swap. `placement` is that of the meter that came in."""
    batch.require_writer()
    if (earlier := placement.swapped_out()) is None:
        raise Refused.because(_NO_SWAP)
    require_side(batch.viewer, placement.author)
    save_placement(batch, earlier, {"removed_on": None})
    move_checks(batch, _moves(placement, earlier))
    return stage_removal(batch, partial(undoing_of, placement), reason=reason)


def undoing_of(placement: Placement) -> Removal:
    """Return what undoing the swap would remove, and what blocks that. Nothing is staged."""
    earlier, meter = placement.swapped_out(), placement.meter
    moves = _moves(placement, earlier) if earlier else {}
    removal = Removal(POLICY, spared=moves)
    if earlier is None or placement.installed_on is None:
        removal.block(_NO_SWAP)
        return removal
    if placement.removed_on:
        message = say(
            "Meter {serial} was taken out again on {date}. Undo that first.",
            serial=meter.serial,
            date=placement.removed_on,
        )
        removal.block(message)
    removal.obstacles += [fault.message for fault in obstacles_to(moves)]
    removal.take(placement)

    certificates = Control.objects.filter(meter=meter, kind=ControlKind.INITIAL_VERIFICATION)
    costs = Cost.objects.filter(station=placement.station, kind="replacement")
    for rows in (certificates, costs):
        for row in _written_with(placement, rows):
            removal.take(row)

    old = earlier.meter.serial
    removal.notes.append(say("Meter {serial} stands on line {line} again.", serial=old, line=placement.line.name))
    _take_whereabouts(removal, earlier.meter, earliest(placement.installed_on))
    if not take_meter_if_new(removal, meter):
        removal.notes.append(say("Meter {serial} is back in the stock that it came from.", serial=meter.serial))
    removal.notes += [say("{record} then names meter {serial}.", record=named(row), serial=old) for row in moves]
    for cost in costs.filter(date=earliest(placement.installed_on)):
        if cost not in removal.rows:
            removal.notes.append(say("{record} was not entered with this swap, and stays.", record=named(cost)))
    return removal


def _take_whereabouts(removal: Removal, meter: Meter, since: date) -> None:
    """Take the entries since a meter came out. A former keeper's stay, as nobody can delete them, and do not count."""
    viewer = current_viewer()
    for entry in Whereabouts.objects.filter(meter=meter, since__gte=since).order_by("since", "pk"):
        if entry.dso_id == meter.keeper_id or (viewer.is_tso and entry.author == side_of(viewer)):
            removal.take(entry)
        if entry.state == SCRAPPED:
            note = say("Meter {serial} no longer counts as scrapped on {date}.", serial=meter.serial, date=entry.since)
            removal.notes.append(note)


def _moves(placement: Placement, earlier: Placement) -> Moves:
    return checks_to_move([(placement, earlier.meter)])


def _written_with(placement: Placement, rows: QuerySet) -> list[Tracked]:
    """Return the rows that were saved in the same write as the placement.

    The audit entries of one write share their time. Rows from a file are left out, as they need not belong together.
    """
    added = AuditEntry._base_manager.filter(action=Action.CREATE, file="")
    swap = added.filter(topic=placement.audit_topic, subject_type=placement._meta.label_lower, subject_id=placement.pk)
    with_it = added.filter(subject_type=rows.model._meta.label_lower, at__in=swap.values("at"))
    return [row for row in rows if with_it.filter(topic=row.audit_topic, subject_id=row.pk).exists()]
