"""Compares a load's journal with the database, and finds what builds on the load."""

from typing import Any

from django.db import models

from core.audit.models import Action
from core.database import chunks, filter_in
from core.exchange.models import InboxFile, Journal
from core.exchange.undo.constraints import block_broken_checks, block_taken_keys
from core.exchange.undo.journal import Part, as_kept, fields_of, named_values, parts_of, values_now
from core.exchange.undo.plan import CHANGED, GONE, REFERS, Plan, Restoration
from core.exchange.undo.policy import Undoable
from core.models import Tracked
from core.removal import relations_to
from core.scope import unscoped


def survey(file: InboxFile, journal: Journal, policy: Undoable) -> Plan:
    """Plan the undo. Run it in a snapshot or under the locks."""
    plan = Plan(file, journal, policy)
    with unscoped():
        for part in parts_of(journal):
            _compare(plan, part)
        policy.examine(plan)
        removed, restored, returned, _detached = plan.steps
        for model in removed:
            _block_references(plan, model)
        for model in restored | returned:
            _find_lost_targets(plan, model)
            block_taken_keys(plan, model)
    return plan


def goes_along(policy: Undoable, relation: Any) -> bool:
    """Return whether the rows of a relation are deleted with what they refer to, as those of derived tables are."""
    dependent = relation.related_model
    is_derived = not issubclass(dependent, Tracked) and relation.on_delete in (models.CASCADE, models.DO_NOTHING)
    return is_derived or dependent in policy.goes_along


def _compare(plan: Plan, part: Part) -> None:
    """Add a part's rows to the plan. One that has been deleted since leaves nothing to undo."""
    model, fields = part.model, fields_of(part.model)

    def typed(values: dict[str, Any]) -> dict[str, Any]:
        return {name: fields[name].to_python(value) for name, value in values.items() if name in fields}

    if part.action == Action.DELETE:
        plan.returned[model] |= {
            row[0]: Restoration(row[1], typed(named_values(part.fields, row))) for row in part.rows
        }
        return
    versions = dict(model._base_manager.filter(pk__in=[row[0] for row in part.rows]).values_list("pk", "version"))
    rewritten = values_now(model, [row[0] for row in part.rows if versions.get(row[0], row[1]) != row[1]])
    computed = set(plan.policy.computed(model))
    # A field that a migration has added since counts as left at its default.
    added = {
        name: as_kept(each.get_default()) for name, each in fields.items() if name not in part.fields and each.editable
    }
    for number, row in enumerate(part.rows):
        if (pk := row[0]) not in versions:
            continue
        now, differing = rewritten.get(pk, {}), set()
        if now:
            as_left = added | named_values(part.fields, row)
            differing = {name for name, value in as_left.items() if now.get(name, value) != value} - computed
        if part.action == Action.CREATE:
            plan.removed[model][pk] = versions[pk]
        else:
            old = part.old[number]
            is_back = {name for name, value in old.items() if name in now and now[name] == value}
            values = typed({name: value for name, value in old.items() if name not in is_back})
            if not values.keys() - computed and is_back:
                continue
            plan.restored[model][pk] = Restoration(versions[pk], values)
            if differing - old.keys():
                block_broken_checks(plan, model, pk, differing - old.keys())
            differing &= plan.policy.judged_with(model, set(old)) - is_back
        if differing:
            plan.block(CHANGED, model, [pk], differing)


def _block_references(plan: Plan, model: type[Tracked]) -> None:
    for relation in relations_to(model):
        dependent, name = relation.related_model, relation.field.name
        if goes_along(plan.policy, relation):
            continue
        if issubclass(dependent, Tracked) and name in plan.policy.computed(dependent):
            continue
        repointed = {pk for pk, each in plan.restored[dependent].items() if name in each.values}
        leaving = repointed.union(plan.removed[dependent], plan.detached[dependent])
        shown = plan.policy.stands_for.get(dependent)
        named = dependent._meta.get_field(shown).related_model if shown else dependent
        for ids in chunks(plan.removed[model]):
            rows = dependent._base_manager.filter(**{f"{name}__in": ids}).values_list("pk", shown or "pk")
            plan.block(REFERS, named, {other for pk, other in rows.iterator() if pk not in leaving})


def _find_lost_targets(plan: Plan, model: type[Tracked]) -> None:
    """Block a value that would refer to a deleted row. A deleted row whose owner has gone too stays deleted."""
    for name, field in fields_of(model).items():
        if not field.is_relation:
            continue
        wanted = {pk: each.values.get(name) for pk, each in (plan.restored[model] | plan.returned[model]).items()}
        targets = set(wanted.values()) - {None, *plan.returned.get(field.related_model, ())}
        lost = targets - set(filter_in(field.related_model._base_manager.values_list("pk", flat=True), "pk", targets))
        for pk in (pk for pk, target in wanted.items() if target in lost):
            if plan.returned[model].pop(pk, None) is None:
                plan.block(GONE, model, [pk])
