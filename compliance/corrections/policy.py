"""Which rows may be removed or moved with a mistaken station, line or meter. Any other related row blocks that."""

from typing import Any

from common.messages import Message, say
from compliance import models as compliance
from compliance.models import Control, Cost, InstrumentTest, Report, RunDecision, SeriesCheck
from compliance.models.records import Record
from compliance.planning.models import Invitation, Plan
from compliance.proposals.models import Proposal
from compliance.rules import Outcome
from compliance.statements.models import BookedLine
from core.parties.columns import DSO, TSO
from core.parties.sides import side_of
from core.removal import Policy, named
from core.scope import current_viewer
from incidents.models import Affected
from metering.models import CatalogueEntry, Point
from operations.models import IndexReading
from stations.models import Change, CustomValue, Line, Placement, StationFile, Volume

DERIVED = (
    *(compliance.Standing, compliance.Obligation, compliance.Finding, compliance.Case, compliance.ControlCase),
    *(compliance.Lapse, compliance.Spell, compliance.Spare, compliance.InstrumentState),
    *(compliance.RunOutcome, Invitation, CatalogueEntry),
)
_GOES_ALONG = (
    *(Change, Volume, Line, Placement, CustomValue, Plan, Proposal),
    *(Control, SeriesCheck, compliance.Measurement, compliance.Attachment, RunDecision, Cost),
    *(compliance.Cause, compliance.GasQuality, compliance.Whereabouts, compliance.Conformity),
    *(compliance.InstrumentPlacement, InstrumentTest, IndexReading, StationFile),
)


def other_side_refusal(row: Any) -> Message | None:
    """Return the refusal for a row that the other side recorded, or None if the viewer may change it.

    Either side may remove a voided record: it no longer counts, and its author has no other way to delete it.
    """
    side = getattr(row, "author", None)
    if side is None and isinstance(row, SeriesCheck | RunDecision | compliance.GasQuality):
        side = DSO if getattr(row, "declared", False) else TSO
    if isinstance(row, compliance.Whereabouts) and side == DSO and not current_viewer().acts_for(row.dso_id):
        return say("This would change another party’s data.")
    if side in (None, side_of(current_viewer())) or getattr(row, "voided", False):
        return None
    if side == TSO:
        return say("{record} was recorded by the TSO, so only the TSO changes or deletes it.", record=named(row))
    return say("{record} was recorded by the DSO, so only the DSO changes or deletes it.", record=named(row))


def signed(record: Record) -> Message:
    return say("{record} is signed.", record=named(record))


def is_a_failure(row: Any) -> bool:
    outcome = (
        row.outcome
        if isinstance(row, Control)
        else row.verdict
        if isinstance(row, SeriesCheck | InstrumentTest)
        else None
    )
    return outcome == Outcome.FAIL and not row.voided


def _objection(row: Any) -> Message | None:
    if getattr(row, "issued", 0):
        return signed(row)
    if is_a_failure(row):
        return say("{record} is a failure, and so is evidence. If it is wrong, void it first.", record=named(row))
    return other_side_refusal(row)


def _obstacle(row: Any) -> Message | None:
    match row:
        case Report():
            return signed(row.record)
        case BookedLine():
            return approved(row.statement)
        case Affected():
            return say("{record} depends on this.", record=named(row.incident))
        case Point():
            return say("{record} is linked to this. If that is wrong, unlink it first.", record=named(row))
    return None


def approved(statement: Any) -> Message:
    return say("The approved cost statement {statement} has costs of this station.", statement=str(statement))


POLICY = Policy(_GOES_ALONG, DERIVED, _objection, _obstacle)
# The tests that used a reference standard are other instruments', so they block its removal.
STANDARD_POLICY = Policy((), DERIVED)
