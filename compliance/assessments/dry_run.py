"""Shows what a staged batch does to the due dates.

A dry run commits the batch and rolls it back, so its result cannot differ from that of really saving.
"""

from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction

from compliance.assessments.affected import Affected
from compliance.assessments.refresh import affected_by_edits
from compliance.models import Obligation, Standing
from core.database import advisory_lock
from core.models import REGISTER_LOCK
from core.scope import unscoped
from core.ui.questions import EVERYTHING, confirming
from core.ui.rows import Row
from core.writing import Batch


@dataclass(frozen=True, slots=True)
class _State:
    """A station's stored assessment. `due` has each obligation's serial, date and status, by its kind and line."""

    status: str | None
    in_doubt: bool
    due: dict[tuple[str, str], Row]


_GONE = _State(None, False, {})


def preview_changes(batch: Batch) -> list[Row]:
    """Return what `commit_and_compare` would, and roll back. Refusals are raised, but nothing needs confirming."""
    with transaction.atomic(), confirming(EVERYTHING):
        stations = commit_and_compare(batch)
        transaction.set_rollback(True)
    return stations


def commit_and_compare(batch: Batch) -> list[Row]:
    """Commit the batch, and return a row for each visible station whose status or due dates changed."""
    with transaction.atomic():
        advisory_lock(REGISTER_LOCK)
        with unscoped():
            affected = affected_by_edits(batch.edits) or Affected(set(), set())
        before = _states(affected)
        batch.commit()
        after = _states(affected)
    pairs = ((code, old, after.get(code, _GONE)) for code, old in sorted(before.items()))
    return [_side_by_side(code, old, new) for code, old, new in pairs if old != new]


def _states(affected: Affected) -> dict[str, _State]:
    due: defaultdict[int, dict[tuple[str, str], Row]] = defaultdict(dict)
    obligations = Obligation.objects.filter(affected.at_stations()).order_by("kind", "line")
    for row in obligations.values("station", "kind", "line", "serial", "due", "status"):
        due[row["station"]][row["kind"], row["line"]] = dict(row)
    stations = Standing.objects.filter(affected.at_stations()).values_list("pk", "station__code", "status", "in_doubt")
    return {code: _State(status, in_doubt, due[pk]) for pk, code, status, in_doubt in stations}


def _side_by_side(station: str, old: _State, new: _State) -> Row:
    def obligation(kind: str, line: str) -> Row:
        before, after = old.due.get((kind, line), {}), new.due.get((kind, line), {})
        row = {"kind": kind, "line": line, "serial": (after or before)["serial"]}
        return row | {"before": before.get("due"), "after": after.get("due"), "status": after.get("status", "")}

    return {
        "station": station,
        "before": old.status,
        "after": new.status,
        "in_doubt_before": old.in_doubt,
        "in_doubt_after": new.in_doubt,
        "due": [obligation(*key) for key in old.due | new.due],
    }
