"""Refuses a write that leaves contradictory facts, with a fault at the field that the writer should look at."""

from datetime import date

from common.faults import Fault, Place, Refused
from compliance import rules
from compliance.rules.consistency import Conflict, conflicts
from core.edits import Edit
from core.scope import Viewer, acting_as
from core.ui.rows import Row
from stations.models import Placement, Station


def refuse_conflicts(facts: rules.Facts, viewer: Viewer, edits: list[Edit]) -> None:
    if contradictions := list(conflicts(facts, lambda code: _may_see(viewer, code))):
        written = {
            row.meter.serial: edit.new for edit in edits if isinstance(row := edit.instance, Placement) and edit.new
        }
        raise Refused(
            dict.fromkeys(Fault(each.message, Place(column=_column(each, written))) for each in contradictions)
        )


def _column(conflict: Conflict, written: dict[str, Row]) -> str:
    """Return the field at which to report a conflict.

    The rules point at the later placement or at the check, but the writer may have edited the other fact.
    """
    fact, own = conflict.facts[0], written.get(conflict.serial, {})
    if not isinstance(fact, rules.Placement):
        if conflict.column == "date" and (own.get("installed_on") or date.min) > fact.date:
            return "installed_on"
        return "removed_on" if conflict.column == "date" and "removed_on" in own else conflict.column
    earlier = conflict.facts[1]
    if conflict.column == "installed_on" and "installed_on" not in own and isinstance(earlier, rules.Placement):
        return "removed_on" if earlier.serial in written else conflict.column
    return conflict.column


def _may_see(viewer: Viewer, code: str) -> bool:
    with acting_as(viewer):
        return Station.objects.filter(code=code).exists()
