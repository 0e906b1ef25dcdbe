"""What all models of private data share."""

from collections.abc import Hashable, Mapping
from typing import Any, ClassVar, Self, TypeVar

from django.db import models

from common.faults import Stale
from common.messages import Message, say
from core.scope import current_viewer

M = TypeVar("M", bound="Private")

REGISTER_LOCK = "register"


class ScopedManager(models.Manager[M]):
    """As the default manager, it also scopes reverse relations, form choices and the admin."""

    def get_queryset(self) -> models.QuerySet[M]:
        dso_id = current_viewer().dso_id
        everything = super().get_queryset()
        return everything if dso_id is None else everything.filter(self.model.visible_to(dso_id))


class Private(models.Model):
    # The lookup from a row to the party that it belongs to; with `visible_to` overridden, it may be an expression.
    party_path: ClassVar[Any]

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(**{cls.party_path: dso_id})


class Tracked(Private):
    """Written only through `core.writing.Batch`."""

    version = models.PositiveIntegerField(default=1, editable=False)

    # The column and the message for a row that a unique constraint refuses.
    duplicate: ClassVar[tuple[str, Message]] = "", say("This is on record already.")
    # Writers of models with the same lock take turns, so that a check across rows sees all that came before.
    write_lock: ClassVar[str] = REGISTER_LOCK
    # Fields that the audit trail leaves out, records only as changed, and records only as an erasable value.
    derived_fields: ClassVar[frozenset[str]] = frozenset()
    secret_fields: ClassVar[frozenset[str]] = frozenset()
    personal_fields: ClassVar[frozenset[str]] = frozenset()
    # By field, what the trail calls its values, where the field has no choices.
    value_labels: ClassVar[Mapping[str, Mapping[str, Any]]] = {}

    class Meta:
        abstract = True

    @property
    def key(self) -> Hashable | None:
        """What `Batch.find` knows it by, if other rows refer to it by name."""
        return None

    @property
    def audit_label(self) -> str:
        return str(self)

    @property
    def audit_topic(self) -> str:
        """The page whose history this row is part of, such as `station:12`."""
        return ""


class Shared(Tracked):
    """Belongs to no DSO: all may read it."""

    party_path = ""
    write_lock = ""

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q()


class Single(Shared):
    """A table of at most one row."""

    only = models.BooleanField(default=True, unique=True, editable=False)

    duplicate = "", Stale().faults[0].message

    class Meta:
        abstract = True
