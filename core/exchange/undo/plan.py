"""What undoing a file would do now, and what stands in the way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db import models

from common.messages import Message, say
from core.audit.models import Action, AuditEntry
from core.database import chunks
from core.exchange.models import InboxFile, Journal
from core.exchange.undo.policy import Undoable
from core.models import Tracked
from core.rough_dates import rough_values
from core.ui.rows import Row

CHANGED = say("Changed since the import")
REFERS = say("Refers to what the import added")
RELIES = say("Relies on what the import set")
AGREED = say("Answered, signed or confirmed since the import")
TAKEN = say("Has taken a name or a date that the undo would put back")
GONE = say("Referred to a record that has since been removed")


class Restoration(NamedTuple):
    """The values that a row gets back, by field. A foreign key is an id."""

    version: int
    values: dict[str, Any]


def _grouped() -> defaultdict[Any, dict[int, Any]]:
    return defaultdict(dict)


@dataclass
class Plan:
    """The rows are given by model and id. It holds no instances, so that a request can plan any undo."""

    file: InboxFile
    journal: Journal
    policy: Undoable
    # What the load added, with its version; what it changed; and what it deleted.
    removed: defaultdict[type[Tracked], dict[int, int]] = field(default_factory=_grouped)
    restored: defaultdict[type[Tracked], dict[int, Restoration]] = field(default_factory=_grouped)
    returned: defaultdict[type[Tracked], dict[int, Restoration]] = field(default_factory=_grouped)
    # Rows that refer to removed ones, but that `Undoable.stage` detaches.
    detached: defaultdict[type[Tracked], set[int]] = field(default_factory=lambda: defaultdict(set))
    # By cause and model, the ids of the blocking rows, each with the fields at fault if those are known.
    blockers: defaultdict[tuple[Message, Any], dict[int, frozenset[str]]] = field(default_factory=_grouped)
    notes: list[Message] = field(default_factory=list)

    @property
    def steps(self) -> list[dict[type[Tracked], Any]]:
        kinds: tuple[Any, ...] = (self.removed, self.restored, self.returned, self.detached)
        return [{model: rows for model, rows in kind.items() if rows} for kind in kinds]

    @property
    def size(self) -> int:
        return sum(len(rows) for kind in self.steps for rows in kind.values())

    @property
    def is_blocked(self) -> bool:
        return any(self.blockers.values())

    def block(self, cause: Message, model: Any, ids: Iterable[int], fields: Iterable[str] = ()) -> None:
        self.blockers[cause, model].update(dict.fromkeys(ids, frozenset(fields)))

    def keep(self, row: Tracked, note: Message) -> None:
        """Leave a row that the load added as it is now."""
        del self.removed[type(row)][row.pk]
        self.blockers[CHANGED, type(row)].pop(row.pk, None)
        self.notes.append(note)

    def touches(self, model: type[Tracked], pk: int) -> bool:
        return pk in self.removed[model] or pk in self.restored[model]

    def outcomes(self, model: type[Tracked], *names: str) -> Iterator[tuple[Row, Row | None]]:
        """Yield the `id` and these fields, now and afterwards, of each row that is removed or in which one changes."""
        restored = {pk: each.values for pk, each in self.restored[model].items() if each.values.keys() & set(names)}
        for ids in chunks([*self.removed[model], *restored]):
            for now in rough_values(model._base_manager.filter(pk__in=ids), "id", *names):
                values = restored.get(now["id"])
                yield now, values and {name: values.get(name, value) for name, value in now.items()}

    def later_entries(self) -> models.QuerySet[AuditEntry]:
        return AuditEntry._base_manager.filter(pk__gt=self.journal.last_entry)

    def later(self, model: Any, *, or_changed: bool = False) -> models.QuerySet[Any]:
        """Return every party's rows that were added since the load."""
        actions = (Action.CREATE, Action.CHANGE) if or_changed else (Action.CREATE,)
        entries = self.later_entries().filter(subject_type=model._meta.label_lower, action__in=actions)
        rows: models.QuerySet[Any] = model._base_manager.filter(pk__in=entries.values("subject_id"))
        return rows
