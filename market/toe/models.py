"""Volumes belong to whoever loaded them. The files sum over all of those, so only the TSO sees them."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.fields import ScaledDecimalField
from core.models import Private, Tracked
from core.parties.models import Party
from formats.tables.months import iso_month
from market.processes import Process


class _OfAMonth(Tracked):
    write_lock = Process.TOE

    class Meta:
        abstract = True


class Month(_OfAMonth):
    month = models.DateField(_("Month"), unique=True)

    party_path = ""

    class Meta:
        verbose_name = _("Month of the transfer of energy")
        verbose_name_plural = _("Months of the transfer of energy")

    def __str__(self) -> str:
        return iso_month(self.month)

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=Delivery._base_manager.filter(dso=dso_id).values("month"))

    @property
    def audit_topic(self) -> str:
        return f"toe:{self.month:%Y-%m}"


class Delivery(_OfAMonth):
    """All that one party has loaded for a month. Without a `dso` it is the TSO's."""

    month = models.ForeignKey(Month, models.CASCADE, verbose_name=_("Month"), related_name="+")
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, related_name="+")
    access_points = models.PositiveIntegerField(_("Access points"))
    quarters = models.PositiveIntegerField(_("Quarter-hour values"))
    energy = ScaledDecimalField(_("Energy (kWh)"), places=3, padded=True)
    changed_at = models.DateTimeField(_("Last changed"))
    revision = models.PositiveIntegerField(_("Edit number"))
    # The revision that the last files were made from.
    sent_revision = models.PositiveIntegerField(_("Edit number in the files"), default=0)

    party_path = "dso"
    derived_fields = frozenset({"changed_at"})

    class Meta:
        verbose_name = verbose_name_plural = _("Flexibility volumes")
        constraints = [
            models.UniqueConstraint(fields=["month", "dso"], name="toe_delivery_once"),
            models.UniqueConstraint(fields=["month"], condition=models.Q(dso=None), name="toe_delivery_of_tso_once"),
        ]

    def __str__(self) -> str:
        return str(self.month)

    @property
    def audit_topic(self) -> str:
        return self.month.audit_topic


class StoredSeries(Private):
    """A `formats.toe.volumes.Series` without its zeros. `days` has a bit for each day with a value, from bit 0."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="+")
    access_point = models.CharField(max_length=18)
    delivery_point = models.CharField(max_length=40, blank=True)
    supplier = models.CharField(max_length=20)
    brp = models.CharField(max_length=20)
    fsp = models.CharField(max_length=20)
    regime = models.CharField(max_length=12)
    supply_direction = models.CharField(max_length=9)
    delivery_direction = models.CharField(max_length=12)
    quarters = models.PositiveSmallIntegerField()
    total = models.PositiveBigIntegerField()
    days = models.PositiveIntegerField()
    packed = models.BinaryField()

    party_path = "delivery__dso"

    def __str__(self) -> str:
        return self.access_point


class Generation(_OfAMonth):
    """One run that made a month's files. `totals` sums each file type's quantities, in thousandths of a kW."""

    month = models.ForeignKey(Month, models.CASCADE, verbose_name=_("Month"), related_name="+")
    transaction = models.CharField(_("Transaction ID"), max_length=36)
    made_at = models.DateTimeField(_("Made on"), default=timezone.now)
    files = models.PositiveIntegerField(_("Files"))
    totals = models.JSONField()

    party_path = ""
    derived_fields = frozenset({"totals", "made_at"})

    class Meta:
        verbose_name = verbose_name_plural = _("Transfer-of-energy files")

    def __str__(self) -> str:
        return str(self.month)

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk=0)

    @property
    def audit_topic(self) -> str:
        return self.month.audit_topic

    @property
    def topic(self) -> str:
        """Return the topic of this run's messages."""
        return f"toe:{self.transaction}"
