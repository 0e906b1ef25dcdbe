"""What a staged batch would do to the due dates. It is committed and rolled back, so saving cannot give another."""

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
    """`due` has the serial, date and status of each obligation, by its kind and line."""

    status: str | None
    in_doubt: bool
    due: dict[tuple[str, str], Row]


_GONE = _State(None, False, {})


def preview_changes(batch: Batch) -> list[Row]:
    """Raises what the commit would, but asks no questions."""
    with transaction.atomic(), confirming(EVERYTHING):
        stations = commit_and_compare(batch)
        transaction.set_rollback(True)
    return stations


def commit_and_compare(batch: Batch) -> list[Row]:
    """A row for each station that the viewer sees and at which something changes."""
    with transaction.atomic():
        advisory_lock(REGISTER_LOCK)
        with unscoped():
            reach = affected_by_edits(batch.edits) or Affected(set(), set())
        before = _states(reach)
        batch.commit()
        after = _states(reach)
    pairs = ((code, old, after.get(code, _GONE)) for code, old in sorted(before.items()))
    return [_side_by_side(code, old, new) for code, old, new in pairs if old != new]


def _states(reach: Affected) -> dict[str, _State]:
    due: defaultdict[int, dict[tuple[str, str], Row]] = defaultdict(dict)
    obligations = Obligation.objects.filter(reach.at_stations()).order_by("kind", "line")
    for row in obligations.values("station", "kind", "line", "serial", "due", "status"):
        due[row["station"]][row["kind"], row["line"]] = dict(row)
    stations = Standing.objects.filter(reach.at_stations()).values_list("pk", "station__code", "status", "in_doubt")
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
