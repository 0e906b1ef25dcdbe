"""Plans that people make themselves. They may break the solver's rules, and are warned when they do."""

from collections.abc import Callable, Mapping, Sequence

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.types import Values
from compliance.models import Instrument
from compliance.planning.models import Plan
from compliance.planning.services.index import PlanIndex
from compliance.planning.services.plans import save_plan
from compliance.planning.services.warnings import all_warnings, warnings_for
from core.scope import current_viewer
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import picked

# From this many plans on, reading the whole fleet at once is quicker than asking about each.
_MANY = 20


def save_by_hand(batch: Batch, plan: Plan | None, values: Values) -> Plan:
    own = PlanIndex.of(batch).check_of(plan) if plan else None
    if own and values.get("ahead") not in (None, own.ahead):
        raise Refused.because(say("A plan cannot move to other work. Delete it and plan that."), "ahead")
    saved = save_plan(batch, plan, values)
    batch.warnings += all_warnings(batch)
    return saved


def move_visit(batch: Batch, plans: Sequence[Plan], values: Values) -> None:
    for plan in plans:
        save_plan(batch, plan, picked(values, "date", "assignee"))
    batch.warnings += all_warnings(batch)


def stage_list(batch: Batch, listed: Mapping[str, Values]) -> list[tuple[Plan, list[Message]]]:
    """Stage new plans, and return each with what saving it has to tell. A fault's column is `key.field`, or the key."""
    batch.require_writer()
    expect(batch, len(listed))
    saved, faults = {}, list[Fault]()
    # A later check's due date follows from the plan before it.
    for key, values in sorted(listed.items(), key=lambda item: item[1].get("ahead") or 0):
        try:
            told = len(batch.warnings)
            saved[key] = save_plan(batch, None, values), batch.warnings[told:]
        except Refused as refusal:
            faults += [Fault(x.message, Place(column=f"{key}.{x.place.column}".rstrip("."))) for x in refusal.faults]
    if faults:
        raise Refused(faults)
    return [saved[key] for key in listed]


def save_list(batch: Batch, listed: Mapping[str, Values]) -> list[tuple[Plan, list[Message]]]:
    """Stage new plans, and return each with all its warnings."""
    staged, warnings = stage_list(batch, listed), warnings_for(batch)
    return [(plan, [*warnings[id(plan)], *told]) for plan, told in staged]


def expect(batch: Batch, plans: int) -> None:
    """Prepare a batch for this many plans."""
    if plans >= _MANY:
        batch.is_large = True
        batch.preload(Station, Station.objects.all())
        batch.preload(Instrument, Instrument.objects.all())


def foreseen(stage: Callable[[Batch], object]) -> list[Message]:
    """Return what would be amiss, and store nothing. Staging changes the instances that it is given."""
    stage(batch := Batch(current_viewer()))
    return all_warnings(batch)
