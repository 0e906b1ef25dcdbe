from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import ScaledDecimalField, choices_of
from core.models import Private, Shared, Tracked
from core.parties.models import Party
from market.masterdata import columns
from market.models import Participant
from market.processes import Process
from metering.models import AccessPoint
from stations.models import Gos

_IN_ORDER = models.Q(last_day=None) | models.Q(first_day__lte=models.F("last_day"))


def _dso() -> "models.ForeignKey[Party, Party]":
    return models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")


class Activity(Tracked):
    """A period in which a DSO is active on a GOS, whatever the register shows."""

    dso = _dso()
    gos = models.ForeignKey(Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), related_name="+")
    first_day = models.DateField(_("First gas day"))
    last_day = models.DateField(_("Last gas day"), null=True, blank=True)

    party_path = "dso"
    write_lock = Process.ALLOCATION

    class Meta:
        verbose_name = _("DSO on a GOS")
        verbose_name_plural = _("DSOs on a GOS")
        constraints = [models.CheckConstraint(condition=_IN_ORDER, name="activity_in_order")]

    def __str__(self) -> str:
        return f"{self.dso} · {self.gos} · {self.first_day}"


class Validity(Tracked):
    """A period in which a shipper has a transport contract: on one GOS or, without `gos`, on all."""

    shipper = models.ForeignKey(Participant, models.PROTECT, verbose_name=_("Shipper"), related_name="+")
    gos = models.ForeignKey(
        Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), null=True, blank=True, related_name="+"
    )
    first_day = models.DateField(_("First gas day"))
    last_day = models.DateField(_("Last gas day"), null=True, blank=True)

    party_path = ""
    write_lock = Process.ALLOCATION

    class Meta:
        verbose_name = _("Validity of a shipper")
        verbose_name_plural = _("Valid shippers")
        constraints = [models.CheckConstraint(condition=_IN_ORDER, name="validity_in_order")]

    def __str__(self) -> str:
        return " · ".join(str(part) for part in (self.shipper, self.gos, self.first_day) if part)

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return (
            models.Q(gos=None)
            | models.Q(gos__in=Gos._base_manager.filter(Gos.visible_to(dso_id)).values("pk"))
            | models.Q(gos__in=Activity._base_manager.filter(dso=dso_id).values("gos"))
        )


class Publication(Shared):
    """Records that a month's valid shippers went to the DSOs' outboxes."""

    month = models.DateField(_("Month"), unique=True)
    at = models.DateTimeField(_("Time"))

    class Meta:
        verbose_name = _("Publication of the valid shippers")
        verbose_name_plural = _("Publications of the valid shippers")

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class Connection(Tracked):
    """The allocation's details of an access point that a switch has named. Only the TSO changes them."""

    # `services.guards` prevents deleting the access point, with a message that explains why.
    access_point = models.OneToOneField(
        AccessPoint, models.DO_NOTHING, verbose_name=_("Access point"), related_name="+"
    )
    direction = models.CharField(_("Direction"), max_length=10, choices=choices_of(columns.DIRECTIONS))
    closed_from = models.DateField(_("Closed from"), null=True, blank=True)

    party_path = "access_point__dso"
    write_lock = Process.ALLOCATION

    class Meta:
        verbose_name = _("Point in the allocation")
        verbose_name_plural = _("Points in the allocation")

    def __str__(self) -> str:
        return str(self.access_point)

    @property
    def audit_topic(self) -> str:
        return f"access-point:{self.access_point_id}"


class Declaration(Tracked):
    """Records that a DSO has sent one subject for a month, so nothing carries over. With `gos`, for that GOS only.

    Its audit entry stands for the `Switch` or `Portfolio` rows that came with it.
    """

    dso = _dso()
    subject = models.CharField(_("Subject"), max_length=10, choices=choices_of(columns.SUBJECTS))
    month = models.DateField(_("Month"))
    gos = models.ForeignKey(
        Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), null=True, related_name="+"
    )
    file = models.CharField(_("File"), max_length=255, blank=True)
    at = models.DateTimeField(_("Time"))

    party_path = "dso"
    write_lock = Process.ALLOCATION
    duplicate = "", say("Another message for this month came in at the same time. Send this one again.")

    class Meta:
        verbose_name = _("Master data of a month")
        verbose_name_plural = _("Master data by month")
        constraints = [
            models.UniqueConstraint(fields=["dso", "subject", "month", "gos"], name="declaration_once"),
            models.UniqueConstraint(
                fields=["dso", "subject", "month"], condition=models.Q(gos=None), name="whole_declaration_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.dso.code} · {self.subject} · {self.month:%Y-%m}"


class Declared(Private):
    """A line of a DSO's message, within one gas month."""

    dso = _dso()
    month = models.DateField(_("Month"), db_index=True)
    gos = models.ForeignKey(Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), related_name="+")
    shipper = models.ForeignKey(Participant, models.PROTECT, verbose_name=_("Shipper"), related_name="+")
    first_day = models.DateField(_("First gas day"))
    last_day = models.DateField(_("Last gas day"))

    party_path = "dso"

    class Meta:
        abstract = True


class Switch(Declared):
    """A point's shipper and GOS for some days. No two rows have the same EAN on the same day, whatever their DSOs."""

    connection = models.ForeignKey(Connection, models.PROTECT, related_name="+")
    direction = models.CharField(_("Direction"), max_length=10, choices=choices_of(columns.DIRECTIONS))
    frequency = models.CharField(_("Read"), max_length=1, choices=choices_of(columns.FREQUENCIES))

    class Meta:
        verbose_name = _("Switch")
        verbose_name_plural = _("Switches")
        indexes = [models.Index(fields=["dso", "month", "direction", "gos", "last_day"], name="switches_by_message")]
        constraints = [models.CheckConstraint(condition=_IN_ORDER, name="switch_in_order")]

    def __str__(self) -> str:
        return f"{self.connection} · {self.first_day}"


class Portfolio(Declared):
    segment = models.CharField(_("Segment"), max_length=4)
    yearly_volume = ScaledDecimalField(_("Standard yearly volume"), places=2, padded=True)

    class Meta:
        verbose_name = _("Portfolio")
        verbose_name_plural = _("Portfolios")
        indexes = [models.Index(fields=["dso", "month", "gos", "last_day"], name="portfolios_by_message")]
        constraints = [models.CheckConstraint(condition=_IN_ORDER, name="portfolio_in_order")]

    def __str__(self) -> str:
        return f"{self.gos} · {self.shipper} · {self.segment} · {self.first_day}"
