"""Defines what a type of file adds to the general undo. citygate/hooks.py lists the types that can be undone."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from django.db import models

from core.exchange.models import InboxFile
from core.hooks import HOOKS
from core.models import Tracked
from core.ui.cells import url
from core.ui.rows import Row
from core.writing import Batch

if TYPE_CHECKING:
    from core.exchange.undo.plan import Plan


class Undoable:
    """The undo of one type of file. Override the methods that apply.

    The general undo covers the edits on the load's batch, whatever their models, and what refers to their rows by a
    foreign key. A subclass must cover the rest: rights beyond a writer's, and whatever else relies on the rows.
    """

    # The `type` of the importer.
    file_type: ClassVar[str]
    # Models whose rows are deleted, unaudited, with a row that they refer to. Derived tables need not be named.
    goes_along: ClassVar[Collection[type[models.Model]]] = ()
    # For a model whose rows mean little to a reader, the foreign key to the row that is named in their place.
    stands_for: ClassVar[Mapping[type[models.Model], str]] = {}

    def commit(self, batch: Batch) -> dict[str, Any]:
        """Commit a load, and return as JSON what else it caused. That becomes `Journal.side_effects`."""
        batch.commit()
        return {}

    def computed(self, model: type[Tracked]) -> Collection[str]:
        """Return the fields that follow from others. A difference in those is not a later change."""
        return model.derived_fields

    def judged_with(self, model: type[Tracked], names: set[str]) -> set[str]:
        """Return the fields in which a later change builds on a load that has set those in `names`."""
        return names

    def require_rights(self, plan: "Plan") -> None:
        """Raise `Forbidden` unless the current viewer may make the plan's changes."""

    def examine(self, plan: "Plan") -> None:
        """Add what builds on the load without a foreign key to the plan's blockers. This runs unscoped."""

    def is_heavy(self, plan: "Plan") -> bool:
        """Return whether the write listeners would read too much for a request, although the plan is small."""
        return False

    def stage(self, batch: Batch, plan: "Plan") -> None:
        """Stage the rest of the undo. The plan's own edits are on the batch."""

    def effect(self, batch: Batch) -> list[Row]:
        """Return what the batch would do to the stations' statuses, without storing anything."""
        return []

    def effect_html(self, effect: list[Row]) -> str:
        return ""

    def page_of(self, row: Any) -> str | None:
        """Return the URL of the page that shows a blocking row, if the viewer has one."""
        if isinstance(row, InboxFile):
            return url("file", row.pk)
        history: str | None = HOOKS["history_url"](row._meta.label_lower, row.pk)
        return history


def undoable(file_type: str) -> Undoable | None:
    policies: list[Undoable] = HOOKS["undoable"]
    return next((each for each in policies if each.file_type == file_type), None)
