"""The current viewer. Every query for private rows is narrowed to that viewer, and raises if there is none."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    READER = "reader", _("Reader")
    ENGINEER = "engineer", _("Engineer")
    SPOC = "spoc", _("SPOC")
    ADMIN = "admin", _("Admin")


class Channel(models.TextChoices):
    PORTAL = "portal", _("Portal")
    API = "api", _("API")
    SYSTEM = "system", _("Command line")
    FOLDER = "folder", _("Watched folder")


_RANK = {role: rank for rank, role in enumerate(Role.values)}


@dataclass(frozen=True, slots=True)
class Viewer:
    """Who is reading or writing. `dso_id` is None for the TSO's users, who see every DSO's rows."""

    user_id: int | None
    party_id: int | None
    dso_id: int | None
    role: str
    channel: str = Channel.PORTAL

    def is_at_least(self, role: str) -> bool:
        return _RANK[self.role] >= _RANK[role]

    @property
    def is_tso(self) -> bool:
        return self.dso_id is None

    @property
    def can_write(self) -> bool:
        return self.is_at_least(Role.ENGINEER)

    @property
    def is_admin(self) -> bool:
        return self.is_tso and self.role == Role.ADMIN

    def acts_for(self, dso_id: int | None) -> bool:
        return self.dso_id is None or self.dso_id == dso_id


SYSTEM = Viewer(None, None, None, Role.ADMIN, Channel.SYSTEM)

_viewer: ContextVar[Viewer | None] = ContextVar("viewer", default=None)


class ScopeError(RuntimeError):
    """Private rows were asked for without a viewer: a bug, never a user's mistake."""


def current_viewer() -> Viewer:
    if (viewer := _viewer.get()) is None:
        raise ScopeError("This query names no viewer. Run it inside acting_as(viewer), or unscoped() for system work.")
    return viewer


@contextmanager
def acting_as(viewer: Viewer | None) -> Iterator[None]:
    token = _viewer.set(viewer)
    try:
        yield
    finally:
        _viewer.reset(token)


def replace_viewer(viewer: Viewer) -> None:
    """Change the viewer for the rest of the enclosing `acting_as`. DRF authenticates only inside the view."""
    _viewer.set(viewer)


def unscoped() -> AbstractContextManager[None]:
    """See every party's rows, for system work. Nothing read here may reach a user unfiltered."""
    return acting_as(SYSTEM)
