"""Finds what depends on a row, through Django's relations. A model that no policy names blocks the removal."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db import models

from common.faults import Fault, Refused, Stale
from common.messages import Message, say
from core.models import Tracked
from core.writing import Batch

MOST_NAMED = 20

HIDDEN = say("A record that only the TSO can see depends on this. Ask the TSO.")


@dataclass(frozen=True)
class Policy:
    """Says what happens to the rows that depend on a removed row.

    Rows of `goes_along` are removed too, unless `objection` gives a cause, and so are rows that a foreign key cascades
    to. A listener rewrites the tables in `derived`. `obstacle` may say why a row of any other model blocks.
    """

    goes_along: Collection[type[Tracked]] = ()
    derived: Collection[type[models.Model]] = ()
    objection: Callable[[Any], Message | None] = lambda row: None
    obstacle: Callable[[Any], Message | None] = lambda row: None


@dataclass
class Removal:
    """The plan of a removal. `spared` rows will no longer depend on the removed ones. `notes` say what else happens."""

    policy: Policy
    spared: Collection[models.Model] = ()
    rows: list[Tracked] = field(default_factory=list)
    cascading: list[Tracked] = field(default_factory=list)
    obstacles: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def take(self, row: Tracked) -> None:
        if row not in self.rows:
            self.rows.append(row)
            if why := self.policy.objection(row) if is_visible(row) else HIDDEN:
                self.block(why)
            self._follow(type(row), [row.pk])

    def block(self, why: Message) -> None:
        if why not in self.obstacles:
            self.obstacles.append(why)

    def block_by(self, rows: models.QuerySet) -> None:
        """Block the removal because of these rows. Another party's rows are neither named nor counted."""
        seen = rows.model._default_manager.filter(pk__in=rows.values("pk")).order_by("pk")
        for row in seen[:MOST_NAMED]:
            self.block(self.policy.obstacle(row) or say("{record} depends on this.", record=named(row)))
        if (count := seen.count()) > MOST_NAMED:
            self.block(say("Further records that depend on this: {number}.", number=Decimal(count - MOST_NAMED)))
        if count < rows.count():
            self.block(HIDDEN)

    @property
    def listed(self) -> list[Tracked]:
        return [row for row in dict.fromkeys((*self.rows, *self.cascading)) if is_visible(row)]

    @property
    def fingerprint(self) -> list[tuple[str, int, int]]:
        return sorted((row._meta.label, row.pk, row.version) for row in self.rows)

    def require_possible(self) -> None:
        if self.obstacles:
            raise Refused(map(Fault, self.obstacles))

    def _follow(self, model: type[models.Model], ids: Iterable[Any]) -> None:
        for relation in relations_to(model):
            dependent = relation.related_model
            if dependent in self.policy.derived:
                continue
            rows = dependent._base_manager.filter(**{f"{relation.field.name}__in": ids})
            rows = rows.exclude(pk__in=[row.pk for row in self.spared if type(row) is dependent]).order_by("pk")
            if dependent in self.policy.goes_along:
                for row in rows:
                    self.take(row)
            elif not rows.exists():
                continue
            elif relation.on_delete is models.CASCADE:
                self.cascading += rows if issubclass(dependent, Tracked) else ()
                self._follow(dependent, rows.values("pk"))
            else:
                self.block_by(rows)


def relations_to(model: type[models.Model]) -> list[Any]:
    """List the relations that point to a model, including those without a reverse accessor."""
    return [each for each in model._meta.get_fields(include_hidden=True) if each.auto_created and not each.concrete]


def is_visible(row: models.Model) -> bool:
    return type(row)._default_manager.filter(pk=row.pk).exists()


def named(row: models.Model) -> Message:
    kind = str(row._meta.verbose_name)
    return say("{label} “{value}”", label=kind[:1].upper() + kind[1:], value=str(row))


def stage_removal(batch: Batch, plan: Callable[[], Removal], locks: Iterable[str] = (), **why: str) -> Removal:
    """Stage a removal. `plan` runs again under the lock, so that no newer row goes unseen.

    `why` is for the audit entries. Name the `locks` under which rows are written that refer to the removed ones without
    a foreign key.
    """
    batch.require_writer()
    removal = plan()
    removal.require_possible()
    fingerprint = removal.fingerprint

    def check() -> None:
        (again := plan()).require_possible()
        if again.fingerprint != fingerprint:
            raise Stale

    batch.check(check)
    batch.lock_at_commit(*locks)
    for row in removal.rows:
        batch.remove(row, **{name: text for name, text in why.items() if text and not hasattr(row, name)})
    for edit in batch.edits:
        edit.changes()  # fetches the rows that its audit entry names, while they are there
    return removal
