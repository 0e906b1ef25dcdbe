"""One staged change to one row."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from core.models import Tracked

SECRET = "•••"


@dataclass(slots=True)
class Edit:
    """`old` and `new` hold, by field name, the values that differ. `file` names the file it came from, if any."""

    instance: Tracked
    action: str
    old: dict[str, Any] = field(default_factory=dict)
    new: dict[str, Any] = field(default_factory=dict)
    file: str = ""
    # Written after all others.
    last: bool = False

    def changes(self) -> dict[str, list[Any]]:
        """`{field: [old, new]}` as JSON values. Another row is given by its label, and nothing by None."""
        changes = {}
        for name in self.new or self.old:
            if name not in self.instance.derived_fields:
                old, new = _plain(self.old.get(name)), _plain(self.new.get(name))
                if old is not None or new is not None:
                    changes[name] = (
                        [old and SECRET, new and SECRET] if name in self.instance.secret_fields else [old, new]
                    )
        return changes


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return str(value) or None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.audit_label
