"""Test benches, and where a meter is while it stands on no line."""

from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns.stock import STOCK_STATE
from core.fields import choices_of
from core.models import Tracked
from core.parties.models import Party
from core.parties.sides import author_field
from stations.models import Meter


class Bench(Tracked):
    """One period in which a test bench was accredited. Controls refer to it by name. The TSO keeps them for all."""

    name = models.CharField(_("Test bench"), max_length=100)
    accreditation = models.CharField(_("Accreditation number"), max_length=100, blank=True)
    accredited_from = models.DateField(_("Accredited from"), null=True, blank=True)
    accredited_until = models.DateField(_("Accredited until"), null=True, blank=True)

    party_path = ""
    duplicate = "accredited_from", say("This bench has an accreditation from that day already.")

    class Meta:
        verbose_name = _("Test bench")
        verbose_name_plural = _("Test benches")
        constraints = [
            models.UniqueConstraint(Lower("name"), "accredited_from", name="accreditation_once"),
            models.UniqueConstraint(
                Lower("name"), condition=models.Q(accredited_from=None), name="first_accreditation_once"
            ),
            models.CheckConstraint(
                condition=models.Q(accredited_until__gte=models.F("accredited_from")), name="accreditation_in_order"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q()


class Whereabouts(Tracked):
    """Where a meter is from `since` on, until the next entry or its next placement.

    `dso` kept the meter then. The entry stays with that DSO, and whoever keeps the meter now sees the one in force.
    """

    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("Meter"), related_name="+")
    since = models.DateField(_("From"))
    state = models.CharField(_("Whereabouts"), max_length=20, choices=choices_of(STOCK_STATE))
    bench = models.CharField(_("Test bench"), max_length=100, blank=True)
    location = models.CharField(_("Location"), max_length=100, blank=True)
    order_number = models.CharField(_("Order number"), max_length=40, blank=True)
    expected_on = models.DateField(_("Expected back on"), null=True, blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    author = author_field(_("Recorded by"))
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, related_name="+", editable=False)

    party_path = "dso"
    duplicate = "from", say("This is on record already.")

    class Meta:
        verbose_name = _("Whereabouts")
        verbose_name_plural = _("Whereabouts")
        constraints = [
            # For each DSO, since one does not see another's entries.
            models.UniqueConstraint(fields=["meter", "since", "state", "dso"], name="whereabouts_once"),
            models.UniqueConstraint(
                fields=["meter", "since", "state"], condition=models.Q(dso=None), name="tso_whereabouts_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.meter.serial} · {self.since}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(dso=dso_id) | models.Q(meter__keeper=dso_id, meter__spare__whereabouts=models.F("pk"))

    @property
    def audit_topic(self) -> str:
        return f"meter:{self.meter_id}"
