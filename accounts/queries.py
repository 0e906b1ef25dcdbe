"""Reads of users that other apps share, mainly to show who did something."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.models import User
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row


def user_lookups(name: str, path: str) -> dict[str, Any]:
    """Return a `RowSource`'s lookups for the user at `path`. Its `finish` must call `add_user_labels`."""
    lookups = {"": "name", "_party": "party__name", "_party_id": "party", "_side": "party__role"}
    return {f"{name}{suffix}": f"{path}__{lookup}" for suffix, lookup in lookups.items()}


def add_user_labels(rows: list[Row], *names: str) -> None:
    """Replace the values of `user_lookups` in each row by one label under each of these names."""
    for row in rows:
        for name in names:
            row[name] = user_label(*(row.pop(f"{name}{suffix}") for suffix in ("", "_party", "_party_id", "_side")))


def user_label(name: str | None, party: str, party_id: int, side: str) -> str:
    """Return "name (party)". A DSO sees the names of the TSO's users and its own, and not those of another DSO."""
    if name is None:
        return ""
    return f"{name} ({party})" if side == TSO or current_viewer().acts_for(party_id) else _("Another DSO")


def signed_in_user(request: HttpRequest) -> User:
    """Fetch the user's row, because `request.user` is a lazy proxy that a batch cannot save."""
    return User.objects.select_related("party").get(pk=request.user.pk or 0)
