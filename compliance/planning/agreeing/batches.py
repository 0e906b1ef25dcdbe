"""Taking a step for one plan or for many, with the warnings about the days that the planner moves work to."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from common.faults import Fault, Forbidden, Refused, Stale
from common.messages import Message
from common.types import Values
from compliance.planning.agreeing.services import Step, accept_date
from compliance.planning.models import Plan
from compliance.planning.services.warnings import all_warnings, warnings_for
from core.scope import current_viewer
from core.writing import Batch


def for_one(batch: Batch, step: Step, plan: Plan, values: Values) -> Plan:
    step(batch, plan, values)
    batch.warnings += all_warnings(batch)
    return plan


def for_many(batch: Batch, step: Step, items: Mapping[str, tuple[Sequence[Plan], Values]]) -> int:
    """Take a step for all these plans or for none, and return how many it changes. A fault is at `key.column`."""
    batch.require_writer()
    faults: list[Fault] = []
    kind = Refused
    for key, (plans, values) in items.items():
        asked = len(batch.questions)
        try:
            for plan in plans:
                step(batch, plan, values)
        except Refused as refusal:
            faults += _at(key, refusal.faults)
            kind = type(refusal) if isinstance(refusal, Forbidden | Stale) else kind
        batch.questions[asked:] = _at(key, batch.questions[asked:])
    if faults:
        raise kind(faults)
    batch.warnings += all_warnings(batch)
    return len(batch.edits)


def _at(key: str, faults: Iterable[Fault]) -> list[Fault]:
    return [replace(x, place=x.place.at(f"{key}.{x.place.column}".rstrip("."))) for x in dict.fromkeys(faults)]


def warnings_if_accepted(plans: Sequence[Plan]) -> dict[int, list[Message]]:
    """Return what would be amiss if the planner accepted these offers, by the plan's id. Nothing is written."""
    batch = Batch(current_viewer())
    for plan in plans:
        with suppress(Refused):
            accept_date(batch, plan, {})
    found = warnings_for(batch)
    return {plan.pk: found[id(plan)] for plan in plans}
