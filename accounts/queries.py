"""Naming the person who did something. A DSO learns the names of the TSO's people and its own, and no others."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.models import User
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row


def user_lookups(name: str, path: str) -> dict[str, Any]:
    """Paths for a `Source`, to the user behind `path`. Its `finish` must call `add_user_labels`."""
    lookups = {"": "name", "_party": "party__name", "_party_id": "party", "_side": "party__role"}
    return {f"{name}{suffix}": f"{path}__{lookup}" for suffix, lookup in lookups.items()}


def add_user_labels(rows: list[Row], *names: str) -> None:
    for row in rows:
        for name in names:
            row[name] = user_label(*(row.pop(f"{name}{suffix}") for suffix in ("", "_party", "_party_id", "_side")))


def user_label(name: str | None, party: str, party_id: int, side: str) -> str:
    if name is None:
        return ""
    return f"{name} ({party})" if side == TSO or current_viewer().acts_for(party_id) else _("Another DSO")


def signed_in_user(request: HttpRequest) -> User:
    """The row itself: `request.user` is a lazy stand-in, which a batch cannot save."""
    return User.objects.select_related("party").get(pk=request.user.pk or 0)
