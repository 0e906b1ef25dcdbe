import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Private, Tracked
from core.parties.models import Party


class Medium(models.TextChoices):
    EMAIL = "email", _("E-mail")
    SMS = "sms", _("SMS")


class Purpose(models.TextChoices):
    INCIDENT = "incident", _("Incident")
    NOTICE = "notice", _("Notice")
    PLANNING = "planning", _("Planning")
    REPORT = "report", _("Report")
    STATEMENT = "statement", _("Cost statement")
    DIGEST = "digest", _("Reminders")
    AGREEMENT = "agreement", _("Agreement")
    ANNOUNCEMENT = "announcement", _("Announcement")
    ACCOUNT = "account", _("Account")
    TEST = "test", _("Test")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    SENDING = "sending", _("Being sent")
    SENT = "sent", _("Sent")
    FILED = "filed", _("Written to a file")
    FAILED = "failed", _("Sending failed")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    EXPIRED = "expired", _("Expired")


class Outgoing(Tracked):
    """One message to one address. `party` is the recipient's.

    `due_at` is the time of the next attempt or, while it is being sent, the end of the worker's lease; it is empty
    once no attempt is to come. With `secret_until`, the body holds a secret, and is wiped when sent or at that time.
    One that was written to a file keeps `secret_until` for as long as that file may stay.
    `events` are for the recipient's calendar: see `core.notifications.invitations`.
    """

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    purpose = models.CharField(_("About"), max_length=16, choices=Purpose)
    topic = models.CharField(max_length=32, blank=True, db_index=True)
    medium = models.CharField(_("Through"), max_length=8, choices=Medium)
    urgent = models.BooleanField(default=False)
    name = models.CharField(_("Name"), max_length=100)
    address = models.CharField(_("Address"), max_length=254)
    language = models.CharField(max_length=2)
    subject = models.CharField(_("Subject"), max_length=200)
    body = models.TextField()
    enclosure = models.CharField(max_length=32, blank=True)
    events = models.TextField(blank=True, default="", db_default="")
    uid = models.UUIDField(default=uuid.uuid4, editable=False)
    secret_until = models.DateTimeField(null=True, db_index=True)
    created_at = models.DateTimeField(_("Created on"), default=timezone.now)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.WAITING, db_index=True)
    due_at = models.DateTimeField(_("Next attempt"), null=True, default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    tries = models.PositiveIntegerField(default=0)
    cause = models.CharField(max_length=500, blank=True)

    party_path = "party"
    write_lock = ""
    derived_fields = frozenset({"body", "events", "secret_until"})

    class Meta:
        verbose_name = _("Message")
        verbose_name_plural = _("Outbox")
        indexes = [models.Index(fields=["due_at"], condition=models.Q(due_at__isnull=False), name="outgoing_to_send")]

    def __str__(self) -> str:
        return f"#{self.pk}"


class Outcome(models.TextChoices):
    STARTED = "started", _("Not finished")
    SENT = "sent", _("Sent")
    FILED = "filed", _("Written to a file")
    DEFERRED = "deferred", _("Deferred")
    REFUSED = "refused", _("Refused")


class Attempt(Private):
    """One attempt to send a message. It is written first, so that it is on record even if the worker is killed."""

    message = models.ForeignKey(Outgoing, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.STARTED)
    cause = models.CharField(max_length=500, blank=True)

    party_path = "message__party"

    def __str__(self) -> str:
        return self.outcome


class Reminded(Private):
    """One stage of one item, sent to one address. The constraint prevents a second reminder.

    If it was sent `early`, by a run for a day still to come, it does not count when that day comes.
    """

    party = models.ForeignKey(Party, models.PROTECT, related_name="+", db_index=False)
    address = models.CharField(max_length=254)
    item = models.CharField(max_length=64)
    due = models.DateField()
    stage = models.IntegerField()
    sent_on = models.DateField()
    early = models.BooleanField(default=False, db_default=False)

    party_path = "party"

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["party", "address", "item", "due", "stage", "early"], name="reminded_once")
        ]

    def __str__(self) -> str:
        return f"{self.item} {self.stage}"


class Pulse(Private):
    """The heartbeat of a recurring job: when it last ran. It belongs to no party."""

    name = models.CharField(max_length=16, primary_key=True)
    at = models.DateTimeField()

    party_path = None

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=())
