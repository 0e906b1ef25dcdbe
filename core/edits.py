"""One staged change to one row."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from common.rough_dates import written
from core.models import Tracked

SECRET = "•••"


@dataclass(slots=True)
class Edit:
    """A staged create, change or delete. `old` and `new` hold the values that differ, by field name.

    `file` names the file that the change came from, if any. With `undoes`, it takes back a change of that file.
    """

    instance: Tracked
    action: str
    old: dict[str, Any] = field(default_factory=dict)
    new: dict[str, Any] = field(default_factory=dict)
    file: str = ""
    undoes: bool = False
    # Whether this is written after all other edits, as the removal of a row that others refer to must be.
    last: bool = False

    def changes(self) -> dict[str, list[Any]]:
        """Return `{field: [old, new]}` as JSON values. A related row is given by its label, and no value by None."""
        changes = {}
        for name in self.new or self.old:
            if name not in self.instance.derived_fields:
                old, new = _plain(self.old.get(name)), _plain(self.new.get(name))
                if old is not None or new is not None:
                    changes[name] = (
                        [old and SECRET, new and SECRET] if name in self.instance.secret_fields else [old, new]
                    )
        if self.undoes:
            changes["cause"] = [None, "undo"] if self.new else ["undo", None]
        return changes


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return str(value) or None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, date):
        return written(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.audit_label
