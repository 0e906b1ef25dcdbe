"""Naming the person who did something. A DSO learns the names of the TSO's people and its own, and no others."""

from typing import Any

from django.utils.translation import gettext as _

from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row


def person(name: str, path: str) -> dict[str, Any]:
    """Paths for a `Source`, to the user behind `path`. Its `finish` must call `name_people`."""
    lookups = {"": "name", "_party": "party__name", "_party_id": "party", "_side": "party__role"}
    return {f"{name}{suffix}": f"{path}__{lookup}" for suffix, lookup in lookups.items()}


def name_people(rows: list[Row], *names: str) -> None:
    for row in rows:
        for name in names:
            row[name] = named(*(row.pop(f"{name}{suffix}") for suffix in ("", "_party", "_party_id", "_side")))


def named(name: str | None, party: str, party_id: int, side: str) -> str:
    if name is None:
        return ""
    return f"{name} ({party})" if side == TSO or current_viewer().acts_for(party_id) else _("Another DSO")
