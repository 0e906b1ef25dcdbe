"""Describes a plan for the current viewer. The page, the API and the command line all show this."""

from typing import Any

from common.faults import Refused
from common.messages import Message
from core.audit.display import disclose
from core.audit.models import Action
from core.exchange.undo.blockers import blockers_of
from core.exchange.undo.plan import Plan
from core.exchange.undo.services import BUILT_ON, is_heavy, staged
from core.exchange.undo.staging import stage_edits
from core.removal.dependents import HIDDEN
from core.scope import current_viewer
from core.ui.rows import Row
from core.writing import Batch

LISTED_PER_TYPE = 25
# The effect on the due dates takes a trial undo, during which other writers wait.
MOST_FOR_EFFECT = 1_000


def describe(plan: Plan, *, with_effect: bool) -> Row:
    blockers, has_hidden = blockers_of(plan)
    reasons: list[Message] = [BUILT_ON, *[HIDDEN] * has_hidden] if plan.is_blocked else []
    records, stations = _records(plan), None
    if with_effect and not reasons and plan.size <= MOST_FOR_EFFECT and not is_heavy(plan):
        try:
            stations = plan.policy.effect(staged(plan)[0])
        except Refused as refusal:
            reasons = [BUILT_ON, *(fault.message for fault in refusal.faults[:LISTED_PER_TYPE])]
    about = {"id": plan.file.pk, "name": plan.file.name, "status": plan.file.status, "possible": not reasons}
    return about | {
        "reasons": reasons,
        "blockers": blockers,
        "records": records,
        "notes": plan.notes,
        "stations": stations,
    }


def _records(plan: Plan) -> list[Row]:
    batch = Batch(current_viewer())
    # While something blocks, the records can hold later values that the viewer may not see.
    if not plan.is_blocked:
        stage_edits(batch, plan, LISTED_PER_TYPE)
    removed, restored, returned, _detached = plan.steps
    groups: dict[Any, Row] = {
        model: {
            "type": model._meta.label_lower,
            "removed": len(removed.get(model, ())),
            "restored": len(restored.get(model, ())) + len(returned.get(model, ())),
            "removals": [],
            "restorations": [],
        }
        for model in removed | restored | returned
    }
    for edit in batch.edits:
        group, label = groups[type(edit.instance)], str(edit.instance)
        if edit.action == Action.DELETE:
            group["removals"].append(label)
        else:
            group["restorations"].append({"label": label, "changes": edit.changes()})
    disclose([(group["type"], each["changes"]) for group in groups.values() for each in group["restorations"]])
    return list(groups.values())
