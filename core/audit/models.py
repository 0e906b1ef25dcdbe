from typing import ClassVar, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.audit.readers import readable_by
from core.models import M, Private, ScopedManager
from core.scope import Channel, current_viewer


class Action(models.TextChoices):
    CREATE = "create", _("Added")
    CHANGE = "change", _("Changed")
    DELETE = "delete", _("Deleted")
    SIGN_IN = "sign_in", _("Sign-in")
    FAILED = "failed", _("Sign-in failed")
    SIGN_OUT = "sign_out", _("Sign-out")
    DOWNLOAD = "download", _("Downloaded")


SIGNING_IN = (Action.SIGN_IN, Action.FAILED, Action.SIGN_OUT)


class TrailManager(ScopedManager[M]):
    """Narrows the trail to the viewer's party, and then to the entries whose subject the viewer may read."""

    def get_queryset(self) -> models.QuerySet[M]:
        viewer, entries = current_viewer(), models.Manager.get_queryset(self)
        if viewer.dso_id is not None:
            entries = entries.filter(self.model.visible_to(viewer.dso_id))
        return entries.filter(readable_by(viewer))


class AuditEntry(Private):
    """One change to one row, or one event. It refers to others by bare ids, so that it outlives them unaltered.

    `changes` is canonical JSON text, `{field: [old, new]}`. `sequence` and `seal` are empty until the sealer has
    chained the entry.
    """

    at = models.DateTimeField(_("Time"))
    user_id = models.BigIntegerField(null=True)
    user_party_id = models.BigIntegerField(null=True)
    channel = models.CharField(_("Through"), max_length=8, choices=Channel)
    file = models.CharField(_("File"), max_length=255, blank=True)
    action = models.CharField(_("Action"), max_length=8, choices=Action)
    subject_type = models.CharField(_("Record"), max_length=64)
    subject_id = models.BigIntegerField()
    label = models.CharField(_("Name"), max_length=255)
    topic = models.CharField(max_length=32, blank=True)
    party_id = models.BigIntegerField(null=True, db_index=True)
    changes = models.TextField(_("Changes"))
    sequence = models.BigIntegerField(null=True, unique=True)
    seal = models.CharField(max_length=64, blank=True)

    objects: ClassVar[TrailManager[Self]] = TrailManager()

    party_path = "party_id"

    class Meta:
        app_label = "parties"
        verbose_name = _("Audit entry")
        verbose_name_plural = _("Audit trail")
        indexes = [
            # SQLite picks the index that matches most columns. So these end in the party, which a DSO always asks for,
            # and none starts with the type, which narrows little.
            models.Index(fields=["subject_id", "subject_type", "party_id"], name="entries_of_subject"),
            models.Index(fields=["topic", "party_id"], name="entries_of_topic"),
            models.Index(fields=["user_id"], condition=models.Q(user_id__isnull=False), name="entries_of_user"),
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.subject_type} {self.label}"


class Tally(Private):
    """The number of sealed entries that have these values, under the same names, so that the same rules apply.

    The subject's id, topic and label are filled only for a model whose rule can ask for them.
    """

    subject_type = models.CharField(max_length=64)
    party_id = models.BigIntegerField(null=True)
    action = models.CharField(max_length=8)
    channel = models.CharField(max_length=8)
    subject_id = models.BigIntegerField()
    topic = models.CharField(max_length=32, blank=True)
    label = models.CharField(max_length=255, blank=True)
    entries = models.BigIntegerField()

    objects: ClassVar[TrailManager[Self]] = TrailManager()

    party_path = "party_id"

    class Meta:
        app_label = "parties"

    def __str__(self) -> str:
        return f"{self.entries} × {self.subject_type}"


class PersonalValue(Private):
    """A name, address or number that an audit entry holds only the digest of. Deleting it leaves the chain whole."""

    digest = models.CharField(max_length=64, unique=True)
    salt = models.CharField(max_length=32)
    value = models.TextField()
    # The row that this was a value of. The type is needed because a user and a contact can have the same id.
    subject_type = models.CharField(max_length=64)
    subject_id = models.BigIntegerField(db_index=True)
    party_id = models.BigIntegerField(null=True)

    party_path = "party_id"

    class Meta:
        app_label = "parties"

    def __str__(self) -> str:
        return self.digest
