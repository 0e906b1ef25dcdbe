"""Finds the records that a write touches, with their earlier values, for the other side to answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Model

from compliance import curves
from compliance.models import Control, Cost, InstrumentTest, SeriesCheck
from compliance.models.answers import ANSWERABLE, Answerable
from compliance.models.signable import COUNTS
from compliance.queries import METER_TYPE_ROWS
from compliance.records.naming import authors_of
from compliance.rules import ControlKind, Outcome
from core.audit.models import Action
from core.database import chunks
from core.edits import Edit
from core.parties.columns import DSO
from stations.columns import AT_REMOVAL
from stations.models import Meter, Placement, Station

_MODELS = tuple(ANSWERABLE.values())
# The fields that the rules read.
_DECIDING: dict[type, tuple[str, ...]] = {
    Placement: ("meter", "installed_on", "removed_on"),
    Control: ("meter", "date", "kind", "outcome", "accredited", "bench", "technique", "voided"),
    SeriesCheck: ("date", "volume_a", "volume_b", "deviation", "meter_deviation", "voided"),
}
_POINTS = ("as_found", "as_left", "qmax")
_TYPE = ("technology", "make", "model", "size")


@dataclass(frozen=True, slots=True)
class Change:
    """One write to a record that the other side can answer.

    `before` goes into `Acceptance.before`. With `is_news`, the other side is told even if it was never asked to answer.
    """

    edit: Edit
    before: dict[str, Any]
    is_news: bool

    @property
    def record(self) -> Any:
        return self.edit.instance


def changes_in(edits: list[Edit], side: str) -> list[Change]:
    """Return the changes that these edits make to answerable records.

    The meters of a station that is being registered are left out. A swap counts as one change: the new placement.
    """
    added = [edit.instance for edit in edits if edit.action == Action.CREATE]
    new_stations = {row.pk for row in added if isinstance(row, Station)}
    placed = {(row.line_id, row.installed_on) for row in added if isinstance(row, Placement)}
    swapped_out = {
        (old.line_id, old.removed_on): old
        for edit in edits
        if isinstance(old := edit.instance, Placement)
        and edit.action == Action.CHANGE
        and edit.new.keys() <= {"removed_on", "removal_author", *(column.name for column in AT_REMOVAL)}
        and (old.line_id, old.removed_on) in placed
    }
    in_a_swap, changes = {id(row) for row in swapped_out.values()}, []
    for edit in edits:
        row: Any = edit.instance
        if not isinstance(row, _MODELS) or id(row) in in_a_swap:
            continue
        if isinstance(row, Placement) and row.station_id in new_stations:
            continue
        before = _before(edit)
        if isinstance(row, Placement) and edit.action == Action.CREATE:
            before["replaces"] = getattr(swapped_out.get((row.line_id, row.installed_on)), "pk", None)
        changes.append(Change(edit, before, _is_news(edit, row, side)))
    return [*changes, *_through_meters(edits, side), *_left_empty(changes, side)]


def _before(edit: Edit) -> dict[str, Any]:
    if edit.action == Action.CREATE:
        return {"absent": True}
    row = edit.instance
    before = {name: _plain(edit.old[name]) for name in _DECIDING.get(type(row), ()) if name in edit.old}
    if isinstance(row, Control) and edit.action == Action.CHANGE and edit.old.keys() & set(_POINTS):
        before["outside_limits"] = _is_outside(row, edit.old, {})
    return before


def _plain(value: Any) -> Any:
    if isinstance(value, Model):
        return value.pk
    return value if value is None or isinstance(value, bool) else str(value)


def _is_news(edit: Edit, record: Answerable, side: str) -> bool:
    """Return whether the other side must hear of this edit.

    Any edit of a DSO's work is news. Past work that the TSO loads from a file is not, nor is an empty field that the
    TSO fills in.
    """
    if isinstance(record, Cost):  # both parties approve costs in the yearly statement
        return False
    if isinstance(record, InstrumentTest):  # it changes no status, so only its signed report asks for an answer
        return False
    if isinstance(record, Control) and record.kind == ControlKind.INITIAL_VERIFICATION and "kind" not in edit.old:
        return False
    if side == DSO or DSO in authors_of(record) or edit.action == Action.DELETE:
        return True
    if edit.action == Action.CREATE:
        return not (edit.file or isinstance(record, SeriesCheck))
    corrected = (edit.old.get(name) not in (None, "") for name in (*_DECIDING[type(record)], *_POINTS))
    return any(corrected) or ("removed_on" in edit.new and not edit.file)


def _through_meters(edits: list[Edit], side: str) -> Iterator[Change]:
    """Yield the records that are affected by a change of their meter's details.

    The year of construction dates a placement that has no date, and the meter's type sets the limits of a control's
    test points.
    """
    was = {
        edit.instance.pk: edit.old for edit in edits if type(edit.instance) is Meter and edit.action == Action.CHANGE
    }
    for meters in chunks(pk for pk, old in was.items() if "year_built" in old):
        for placement in Placement.objects.filter(installed_on=None, meter__in=meters):
            year = was[placement.meter_id]["year_built"]
            yield Change(Edit(placement, Action.CHANGE), {"year_built": year}, side == DSO or year is not None)
    tested = Control.objects.filter(COUNTS, outcome=Outcome.PASS).exclude(as_found="", as_left="")
    for meters in chunks(pk for pk, old in was.items() if old.keys() & set(_TYPE)):
        for control in tested.filter(meter__in=meters).select_related("meter"):
            if (is_outside := _is_outside(control, {}, was[control.meter_id])) != _is_outside(control, {}, {}):
                yield Change(Edit(control, Action.CHANGE), {"outside_limits": is_outside}, is_news=True)


def _is_outside(control: Control, instead: dict[str, Any], of_meter: dict[str, Any]) -> bool:
    meter = {name: of_meter.get(name, getattr(control.meter, name)) for name in _TYPE}
    points = {name: instead.get(name, getattr(control, name)) for name in _POINTS}
    return curves.ends_outside_limits(meter | points | curves.limits_for(meter, METER_TYPE_ROWS.rows()))


def _left_empty(changes: list[Change], side: str) -> Iterator[Change]:
    """Yield the removal of the old meter as a change when a swap's new placement is deleted.

    Until then, that removal was answered only as part of the swap.
    """
    for change in changes:
        if isinstance(gone := change.record, Placement) and change.edit.action == Action.DELETE:
            last = max(
                Placement.objects.filter(line=gone.line_id), key=lambda row: row.removed_on or date.max, default=None
            )
            if last and last.removed_on and last.removal_author == side:
                edit = Edit(last, Action.CHANGE, {"removed_on": None}, {"removed_on": last.removed_on})
                yield Change(edit, {"removed_on": None}, is_news=True)
