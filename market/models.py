from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.exchange.models import InboxFile
from core.models import Private, Shared, Single
from core.parties.models import Party
from market.processes import Edition, Process


class Switches(Single):
    """Which market processes are on. Each field is named after a value of `Process`."""

    allocation = models.BooleanField(_("Allocation"), default=False)
    toe = models.BooleanField(_("Transfer of energy"), default=False)
    reconciliation = models.BooleanField(_("Reconciliation"), default=False)
    edition = models.CharField(_("Edition of the allocation"), max_length=5, choices=Edition, default=Edition.MIG6)

    class Meta:
        verbose_name = verbose_name_plural = _("Market processes")

    def __str__(self) -> str:
        return ""


class MarketRole(models.TextChoices):
    SHIPPER = "shipper", _("Shipper")
    SUPPLIER = "supplier", _("Supplier")
    BRP = "brp", _("Balance responsible party")
    FSP = "fsp", _("Flexibility service provider")


class Participant(Shared):
    """A company in one role. It has no users: it gets its files in an outbox folder."""

    gln = models.CharField(_("GLN"), max_length=13)
    role = models.CharField(_("Role"), max_length=8, choices=MarketRole)
    name = models.CharField(_("Name"), max_length=100)
    enterprise_number = models.CharField(_("Enterprise number"), max_length=20, blank=True)
    active_from = models.DateField(_("Active from"), null=True, blank=True)
    active_until = models.DateField(_("Active up to and including"), null=True, blank=True)

    duplicate = "gln", say("This company is on record in this role already.")

    class Meta:
        verbose_name = _("Market party")
        verbose_name_plural = _("Market parties")
        constraints = [models.UniqueConstraint(fields=["gln", "role"], name="participant_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> tuple[str, str]:
        return self.role, self.gln

    def is_active(self, first: date, last: date) -> bool:
        return (self.active_from or first) <= first and last <= (self.active_until or last)


class Outcome(models.TextChoices):
    ACCEPTED = "accepted", _("Accepted")
    IN_PART = "in_part", _("Accepted in part")
    REFUSED = "refused", _("Refused")
    WAITING = "waiting", _("Waiting for the outbox")
    SENT = "sent", _("In the outbox")


class MarketMessage(Private):
    """One incoming or outgoing message in the log. Only the TSO and `dso` may read it."""

    process = models.CharField(_("Process"), max_length=14, choices=Process)
    is_outgoing = models.BooleanField(_("Outgoing"))
    type = models.CharField(_("Type"), max_length=32)
    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.PositiveBigIntegerField(_("File size"))
    at = models.DateTimeField(_("Time"), default=timezone.now)
    month = models.DateField(_("Month"), null=True)
    # What it is about within its process, such as `allocation:12`.
    topic = models.CharField(max_length=60, blank=True, db_index=True)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, related_name="+")
    # Who sent it or gets it: a party, or else another company by its GLN or code.
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), null=True, related_name="+")
    company = models.CharField(_("Market party"), max_length=40, blank=True)
    outcome = models.CharField(_("Status"), max_length=8, choices=Outcome)
    faults = models.JSONField(default=list)
    file = models.ForeignKey(InboxFile, models.PROTECT, null=True, related_name="+")
    answers = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")

    party_path = "dso"

    class Meta:
        verbose_name = _("Market message")
        verbose_name_plural = _("Market messages")
        indexes = [
            models.Index(fields=["outcome"], name="market_messages_by_outcome"),
            models.Index(fields=["dso", "month", "type"], name="market_messages_by_month"),
        ]

    def __str__(self) -> str:
        return self.name
