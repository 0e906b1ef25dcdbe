from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import ScaledDecimalField
from core.models import Private, Shared, Tracked
from core.parties.models import Party
from formats.tables.months import iso_month
from market.models import MarketMessage, Participant
from market.processes import Process
from market.reconciliation.rules.calendar import Period


def topic_of(month: date) -> str:
    return f"reconciliation:{month:%Y%m}"


class NetworkPoint(Tracked):
    """Where gas passes from the TSO to a local network."""

    ean = models.CharField(_("Network point"), max_length=18, unique=True)
    name = models.CharField(_("Name"), max_length=100)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    active_from = models.DateField(_("Active from"), null=True, blank=True)
    active_until = models.DateField(_("Active up to and including"), null=True, blank=True)

    party_path = "dso"
    write_lock = Process.RECONCILIATION
    duplicate = "network_point", say("This network point is on record already.")

    class Meta:
        verbose_name = _("Network point")
        verbose_name_plural = _("Network points")

    def __str__(self) -> str:
        return self.ean

    @property
    def key(self) -> str:
        return self.ean

    @property
    def period(self) -> Period:
        return Period(self.active_from, self.active_until)


class GasPrice(Shared):
    month = models.DateField(_("Month"), unique=True)
    price = ScaledDecimalField(_("Gas price"), places=9, padded=True)

    write_lock = Process.RECONCILIATION
    duplicate = "month", say("This month has a price already.")

    class Meta:
        verbose_name = _("Gas price")
        verbose_name_plural = _("Gas prices")

    def __str__(self) -> str:
        return iso_month(self.month)


class MeasurementCorrection(Tracked):
    """Allows a network point's total for one month to change."""

    point = models.ForeignKey(NetworkPoint, models.PROTECT, verbose_name=_("Network point"), related_name="+")
    month = models.DateField(_("Month"))
    reason = models.CharField(_("Reason"), max_length=200)

    party_path = "point__dso"
    write_lock = Process.RECONCILIATION
    duplicate = "month", say("This network point has a correction for this month already.")

    class Meta:
        verbose_name = _("Measurement correction")
        verbose_name_plural = _("Measurement corrections")
        constraints = [models.UniqueConstraint(fields=["point", "month"], name="measurement_correction_once")]

    def __str__(self) -> str:
        return f"{self.point} · {iso_month(self.month)}"


class LateAdmission(Tracked):
    """The TSO lets a DSO hand in a reconciliation month after its deadline."""

    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    month = models.DateField(_("Reconciliation month"))
    reason = models.CharField(_("Reason"), max_length=200)

    party_path = "dso"
    write_lock = Process.RECONCILIATION
    duplicate = "month", say("This DSO is admitted for this month already.")

    class Meta:
        verbose_name = _("Late admission")
        verbose_name_plural = _("Late admissions")
        constraints = [models.UniqueConstraint(fields=["dso", "month"], name="late_admission_once")]

    def __str__(self) -> str:
        return f"{self.dso.code} · {iso_month(self.month)}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.month)


class AcceptedRnInfo(Tracked):
    """An accepted RNINFO. It is never changed or deleted. `market.reconciliation.packing` fills and reads it."""

    point = models.ForeignKey(NetworkPoint, models.PROTECT, verbose_name=_("Network point"), related_name="+")
    month = models.DateField(_("Reconciliation month"), db_index=True)
    sender = models.CharField(_("Sender"), max_length=40)
    receiver = models.CharField(_("Receiver"), max_length=40)
    message_id = models.CharField(_("Message id"), max_length=100, db_index=True)
    accepted_at = models.DateTimeField(_("Accepted on"), default=timezone.now)
    content = models.JSONField()

    party_path = "point__dso"
    write_lock = Process.RECONCILIATION
    derived_fields = frozenset({"content"})

    class Meta:
        verbose_name = verbose_name_plural = "RNINFO"
        constraints = [models.UniqueConstraint(fields=["point", "month"], name="rninfo_once")]

    def __str__(self) -> str:
        return f"{self.point} · {iso_month(self.month)}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.month)


class IssuedRsInfo(Tracked):
    """An RSINFO that was sent. It sums over all networks, so no DSO sees it. `message` holds its figures."""

    shipper = models.ForeignKey(Participant, models.PROTECT, verbose_name=_("Shipper"), related_name="+")
    month = models.DateField(_("Reconciliation month"), db_index=True)
    sender = models.CharField(_("Sender"), max_length=40)
    message = models.ForeignKey(MarketMessage, models.PROTECT, related_name="+")
    return_code = models.CharField(_("Return code"), max_length=3, blank=True)

    party_path = ""
    write_lock = Process.RECONCILIATION
    derived_fields = frozenset({"message"})

    class Meta:
        verbose_name = verbose_name_plural = "RSINFO"
        constraints = [models.UniqueConstraint(fields=["shipper", "month"], name="rsinfo_once")]

    def __str__(self) -> str:
        return f"{self.shipper} · {iso_month(self.month)}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__isnull=True)

    @property
    def audit_topic(self) -> str:
        return topic_of(self.month)


class ShipperDelta(Private):
    """A shipper's new minus old energy in one DSO's accepted RNINFO. `market.reconciliation.sums` derives it."""

    month = models.DateField()
    dso = models.ForeignKey(Party, models.CASCADE, related_name="+")
    shipper = models.CharField(max_length=40)
    # MJ for each month of the window, oldest first.
    deltas = models.JSONField()

    party_path = "dso"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "dso", "shipper"], name="shipper_delta_once")]
