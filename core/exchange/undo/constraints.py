"""Finds the later writes that a model's constraints do not allow beside the values that an undo puts back."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models

from common.rough_dates import RoughDate, earliest
from core.exchange.undo.journal import fields_of
from core.exchange.undo.plan import CHANGED, TAKEN, Plan
from core.models import Tracked


class _Key(NamedTuple):
    """A unique key: its fields, and the rows for which it holds."""

    names: list[str]
    condition: models.Q
    ignores_case: bool

    def of(self, row: dict[str, Any]) -> tuple[Any, ...]:
        values = (earliest(each) if isinstance(each, RoughDate) else each for each in map(row.get, self.names))
        return tuple(each.casefold() if self.ignores_case and isinstance(each, str) else each for each in values)


def block_broken_checks(plan: Plan, model: type[Tracked], pk: int, changed: set[str]) -> None:
    """Block a row whose earlier values contradict the fields that were `changed` since, as two dates can."""
    values, fields = plan.restored[model][pk].values, fields_of(model)
    for check in (each for each in model._meta.constraints if isinstance(each, models.CheckConstraint)):
        names = models.Q(check.condition).referenced_base_fields
        if names & changed and names & values.keys():
            row = model._base_manager.get(pk=pk)
            for name, value in values.items():
                setattr(row, fields[name].attname, value)
            try:
                check.validate(model, row)
            except ValidationError:
                plan.block(CHANGED, model, [pk], names & changed)


def block_taken_keys(plan: Plan, model: type[Tracked]) -> None:
    """Block the rows that have taken a unique key which the undo would give back to its earlier holder."""
    returned = [each.values for each in plan.returned[model].values()]
    written = {name for each in plan.restored[model].values() for name in each.values}
    for key in (each for each in _unique_keys(model) if returned or written.intersection(each.names)):
        outcomes = {now["id"]: after for now, after in plan.outcomes(model, *key.names)}
        wanted = {each for each in map(key.of, [*filter(None, outcomes.values()), *returned]) if None not in each}
        rows = model._base_manager.filter(key.condition).values("id", *key.names).iterator()
        plan.block(TAKEN, model, [row["id"] for row in rows if key.of(row) in wanted and row["id"] not in outcomes])


def _unique_keys(model: type[Tracked]) -> Iterator[_Key]:
    for name, field in fields_of(model).items():
        if field.unique:
            yield _Key([name], models.Q(), ignores_case=False)
    for each in model._meta.constraints:
        if isinstance(each, models.UniqueConstraint):
            in_expressions = models.Q(*(models.Q(pk=expression) for expression in each.expressions))
            names = sorted({*each.fields, *in_expressions.referenced_base_fields} - {"pk"})
            yield _Key(names, each.condition or models.Q(), ignores_case=bool(each.expressions))
