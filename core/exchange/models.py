from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.exchange.file_types import TYPES
from core.fields import MessageField
from core.models import Private, ScopedManager, Tracked
from core.parties.models import Party
from core.scope import Channel, Viewer, current_viewer


class FileStatus(models.TextChoices):
    QUEUED = "queued", _("In the queue")
    READING = "reading", _("Being read")
    LOADING = "loading", _("Being loaded")
    WAITING = "waiting", _("Waiting for an answer")
    PREVIEWED = "previewed", _("Waiting to be loaded")
    LOADED = "loaded", _("Loaded")
    UNCHANGED = "unchanged", _("Nothing new")
    REFUSED = "refused", _("Refused")
    DISCARDED = "discarded", _("Discarded")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")


BUSY = (FileStatus.QUEUED, FileStatus.READING, FileStatus.LOADING, FileStatus.UNDOING)


# Only its own party sees a table of technicians, because it can say where people live.
PRIVATE_TYPE = "crew"


def kept_from(viewer: Viewer) -> models.Q:
    """Match the files that a user of the TSO may not see."""
    return models.Q(type=PRIVATE_TYPE) & ~models.Q(party=viewer.party_id)


class FileManager(ScopedManager["InboxFile"]):
    def get_queryset(self) -> models.QuerySet["InboxFile"]:
        viewer, files = current_viewer(), super().get_queryset()
        return files.exclude(kept_from(viewer)) if viewer.is_tso and viewer.party_id else files


class InboxFile(Tracked):
    """A file that came in, with its report and the state of its job.

    It belongs to its sender's party, because the TSO's files hold every DSO's data. One from the command line has no
    party.
    """

    name = models.CharField(_("File"), max_length=255)
    # Empty if there is no original: the file was set aside unread, or its retention period has ended.
    sha256 = models.CharField("SHA-256", max_length=64)
    size = models.PositiveBigIntegerField(_("File size"))
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), null=True, related_name="+")
    sender = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, verbose_name=_("Sent by"), null=True, related_name="+"
    )
    received_at = models.DateTimeField(_("Received"), default=timezone.now, editable=False)
    type = models.CharField(_("Type"), max_length=32)
    status = models.CharField(_("Status"), max_length=10, choices=FileStatus)
    decimal = models.CharField(_("Decimal mark"), max_length=5, blank=True)
    # See `core.exchange.instructions`.
    instructions = models.JSONField(default=dict, editable=False)
    report = models.JSONField(editable=False)
    # Empty for a file from before this was recorded.
    channel = models.CharField(_("Through"), max_length=8, choices=Channel, blank=True)
    # Identifies one arrival in a watched folder, so that it is collected only once.
    receipt = models.UUIDField(null=True, unique=True, editable=False)
    is_bulk = models.BooleanField(default=False, editable=False)
    refused_parts = models.PositiveIntegerField(_("Lines or values refused"), default=0)
    same_as = models.ForeignKey("self", models.PROTECT, verbose_name=_("Repeat of"), null=True, related_name="+")
    # `undone_by` is empty for the command line.
    undone_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", editable=False)
    undone_at = models.DateTimeField(null=True, editable=False)

    # The job: who asked for it, what they asked for, and its progress. `core.exchange.jobs` writes these.
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", editable=False)
    actor_channel = models.CharField(max_length=8, blank=True, editable=False)
    to_load = models.BooleanField(default=False, editable=False)
    answers = models.JSONField(default=list, editable=False)
    step = models.CharField(max_length=10, blank=True, editable=False)
    progress = models.PositiveSmallIntegerField(default=0, editable=False)
    leased_until = models.DateTimeField(null=True, editable=False)
    attempts = models.PositiveSmallIntegerField(default=0, editable=False)

    objects: ClassVar[FileManager] = FileManager()

    value_labels = {"type": TYPES}
    party_path = "party"
    write_lock = ""
    derived_fields = frozenset({"report", "instructions", "channel", "undone_by", "undone_at", "leased_until"})

    class Meta:
        verbose_name = _("File")
        verbose_name_plural = _("Files")
        indexes = [
            models.Index(fields=["status", "party"], name="files_by_status"),
            models.Index(fields=["sha256"], name="files_by_content"),
            models.Index(fields=["type", "party"], name="files_by_type"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_busy(self) -> bool:
        return self.status in BUSY


class Journal(Private):
    """What is needed to undo a loaded file. `core.exchange.undo.journal` writes it, in the transaction of the load."""

    file = models.OneToOneField(InboxFile, models.CASCADE, related_name="+")
    # The id of the load's last audit entry. Whatever has a higher one came later.
    last_entry = models.BigIntegerField()
    # What else the load caused, as `Undoable.commit` describes it.
    side_effects = models.JSONField()
    # Its parts were deleted, because they held details of a person who has been removed.
    is_erased = models.BooleanField(default=False)
    # Why a worker's last attempt to undo the file failed.
    refusal = MessageField(null=True)

    party_path = "file__party"

    def __str__(self) -> str:
        return f"#{self.file_id}"


class JournalPart(Private):
    """The rows of one model that a load added, changed or deleted: a few thousand at most, as compressed JSON."""

    journal = models.ForeignKey(Journal, models.CASCADE, related_name="parts")
    subject_type = models.CharField(max_length=64)
    action = models.CharField(max_length=8)
    packed = models.BinaryField()

    party_path = "journal__file__party"

    def __str__(self) -> str:
        return f"{self.action} {self.subject_type}"
