"""Removing a station, a line, a meter or an instrument that was entered by mistake."""

from dataclasses import replace
from functools import partial

from django.db.models import Q

from common.faults import Refused
from common.messages import say
from compliance.columns.instruments import STANDARD
from compliance.corrections.policy import POLICY, STANDARD_POLICY, approved
from compliance.corrections.services.checks import checks_during
from compliance.instruments.services.instruments import require_owner
from compliance.instruments.services.placements import keep_with_its_station, swapped_out
from compliance.models import Attachment, Control, Cost, Finding, Instrument, InstrumentPlacement, Standing
from compliance.planning.agreeing.invitations import call_off
from compliance.proposals.emails.sending import send
from compliance.rules import ControlKind, FindingCode, Status
from compliance.statements.ledger import first_open
from compliance.statements.models import Approval, LockedStatement, Summary
from compliance.statements.statement import Status as StatementStatus
from core.removal import Removal, named, stage_removal
from core.scope import current_viewer
from core.ui.cells import url
from core.writing import Batch
from stations.columns import is_stand_in
from stations.models import CustomValue, Line, Meter, Placement, Station
from stations.services.lookups import require_keeper

Subject = Station | Line | Meter | Instrument


def remove(batch: Batch, subject: Subject, reason: str) -> Removal:
    if isinstance(subject, Station):
        batch.require_tso(say("Both parties sign for a registered station, so only the TSO removes one."))
    elif isinstance(subject, Meter):
        require_keeper(batch, subject)
    elif isinstance(subject, Instrument):
        require_owner(batch, subject)
    if not reason:
        raise Refused.because(say("A value is required here."), "reason")
    removal = stage_removal(batch, partial(removal_of, subject), reason=reason)
    if not isinstance(subject, Instrument):
        keep_with_its_station(batch, [row for row in removal.rows if isinstance(row, InstrumentPlacement)])
    if isinstance(subject, Station):
        batch.before_write(partial(call_off, subject.pk))
    _tell_the_other_side(batch, removal, reason)
    return removal


def removal_of(subject: Subject) -> Removal:
    """Return what removing this would take with it, and what blocks that. Nothing is staged."""
    removal = Removal(STANDARD_POLICY if isinstance(subject, Instrument) and subject.kind == STANDARD else POLICY)
    removal.take(subject)
    placements = [row for row in removal.listed if isinstance(row, Placement)]
    for check in checks_during(placements):
        removal.take(check)
    for meter in dict.fromkeys(placement.meter for placement in placements if placement.meter != subject):
        if not take_meter_if_new(removal, meter):
            removal.notes.append(say("Meter {serial} stays in the register.", serial=meter.serial))
    for placement in placements:
        if (earlier := placement.swapped_out()) and earlier not in placements:
            message = say("Meter {serial} is not put back. To do that, undo the swap.", serial=earlier.meter.serial)
            removal.notes.append(message)
    for placed in (row for row in removal.listed if isinstance(row, InstrumentPlacement)):
        if (before := swapped_out(placed)) and before not in removal.rows:
            message = say("{serial} is not put back. To do that, undo the swap.", serial=before.instrument.serial)
            removal.notes.append(message)
    if not current_viewer().is_tso:
        _block_at_overdue_stations(removal, {placement.station_id for placement in placements})
    _keep_approved_costs(removal)
    return removal


def take_meter_if_new(removal: Removal, meter: Meter) -> bool:
    """Add a meter to the removal if it entered the register with the removed placements. Return whether it did.

    The meter is kept if more has been recorded about it since.
    """
    if meter.was_spare:
        return False
    with_it = replace(removal, rows=[*removal.rows], cascading=[], obstacles=[])
    with_it.take(meter)
    more = [
        row for row in with_it.rows if row not in removal.rows and not isinstance(row, Meter | CustomValue | Attachment)
    ]
    only_its_certificate = all(
        isinstance(row, Control) and row.kind == ControlKind.INITIAL_VERIFICATION for row in more
    )
    has_no_name = is_stand_in(meter.serial) and all(isinstance(row, Control) for row in more)
    if goes := not with_it.obstacles and (only_its_certificate or has_no_name):
        removal.take(meter)
    return goes


def _block_at_overdue_stations(removal: Removal, stations: set[int]) -> None:
    """Block a DSO's removal at a station that is overdue or has a meter in doubt."""
    hidden = Finding.objects.filter(code__in=(FindingCode.EXEMPT_OVERDUE, FindingCode.EXEMPT_IN_DOUBT))
    pressing = Q(status=Status.OVERDUE) | Q(in_doubt=True) | Q(station__in=hidden.values("station"))
    for code in Standing.objects.filter(pressing, station__in=stations).values_list("station__code", flat=True):
        message = say(
            "Station {code} is overdue or has a meter in doubt, so a DSO does not remove a line or a meter there.",
            code=code,
        )
        removal.block(message)


def _keep_approved_costs(removal: Removal) -> None:
    """Block the removal of costs that are on a statement which one party has approved.

    An approval holds only a checksum of the costs, so no foreign key protects them.
    """
    for dso, year in sorted({(row.dso_id, row.date.year) for row in removal.rows if isinstance(row, Cost)}):
        locked = set(LockedStatement.objects.filter(dso=dso).values_list("year", flat=True))
        statement = {"dso": dso, "year": first_open(year, locked)}
        awaits = Summary.objects.filter(status__in=(StatementStatus.AWAITING_TSO, StatementStatus.AWAITING_DSO))
        if awaits.filter(**statement).exists():
            removal.block(approved(Approval.objects.filter(**statement).first()))


def _tell_the_other_side(batch: Batch, removal: Removal, reason: str) -> None:
    subject = removal.rows[0]
    if isinstance(subject, Station):
        dsos = {subject.current_dso_id}
    else:
        dsos = {
            row.station.current_dso_id
            for row in removal.rows
            if isinstance(row, Line | Placement | InstrumentPlacement)
        }
    what = say("{record} was entered by mistake, and is removed from the register.", record=named(subject))
    paragraphs = [what, say("Reason: {reason}", reason=reason)]
    for dso in sorted(dsos):
        party = dso if batch.viewer.is_tso else None
        batch.after_write(partial(send, party, say("Removed from the register"), paragraphs, [], url("audit")))
