"""The abstract base models. `Private` is scoped; `Tracked` adds versions and the audit trail."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, ClassVar, Self, TypeVar

from django.db import models

from common.faults import Stale
from common.messages import Message, say
from core.reuse import reuse
from core.scope import current_viewer

M = TypeVar("M", bound="Private")

REGISTER_LOCK = "register"


class ScopedManager(models.Manager[M]):
    """Narrows every query to the current viewer, also in reverse relations, form choices and the admin."""

    def get_queryset(self) -> models.QuerySet[M]:
        dso_id = current_viewer().dso_id
        return super().get_queryset() if dso_id is None else reuse(_scope, self.model, dso_id)


def _scope(model: type[M], dso_id: int) -> models.QuerySet[M]:
    return models.QuerySet(model).filter(model.visible_to(dso_id))


class Private(models.Model):
    # The lookup from a row to the party that it belongs to. If `visible_to` is overridden, this may be an expression.
    party_path: ClassVar[Any]

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """Match the rows that a DSO sees. The query is reused, so this must not read the database or the time."""
        return models.Q(**{cls.party_path: dso_id})


class Tracked(Private):
    """A private model that is versioned and audited. Write it only through `core.writing`."""

    version = models.PositiveIntegerField(default=1, editable=False)

    # The column and the message for a row that a unique constraint refuses.
    duplicate: ClassVar[tuple[str, Message]] = "", say("This is on record already.")
    # Writes to models with the same lock run one after the other, so a check across rows sees all earlier ones.
    write_lock: ClassVar[str] = REGISTER_LOCK
    # The audit trail leaves out derived fields, notes only that a secret field changed, and stores the values of
    # personal fields where they can be erased.
    derived_fields: ClassVar[frozenset[str]] = frozenset()
    secret_fields: ClassVar[frozenset[str]] = frozenset()
    personal_fields: ClassVar[frozenset[str]] = frozenset()
    # Labels for the audit trail, by field and value, for fields that have no choices.
    value_labels: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    # Likewise, by field, a function that writes a stored value in a language.
    value_translators: ClassVar[Mapping[str, Callable[[str, str], str]]] = {}

    class Meta:
        abstract = True

    @property
    def key(self) -> Hashable | None:
        """Return the key under which `Batch.find` knows this row, if files refer to it by name."""
        return None

    @property
    def audit_label(self) -> str:
        return str(self)

    @property
    def audit_topic(self) -> str:
        """Name the page whose history shows this row's changes, such as `station:12`."""
        return ""


class Shared(Tracked):
    """A tracked model that belongs to no DSO. Everyone may read it."""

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
