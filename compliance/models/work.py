"""Work that was done on meters, and what it cost."""

from typing import Any

from django.db import models
from django.db.models.functions import Coalesce, Greatest, Least, Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns import CONTROL_KIND, COST_KIND, OUTCOME, VERDICT
from compliance.models.fields import MessageField
from parties.columns import SIDE
from parties.models import Party, Tracked
from parties.models.fields import ScaledDecimalField, choices_of
from stations.models import AtStation, Line, Meter, Placement

_SAME_DETAILS = say("Another row or record has the same station, date and details. Give each its own reference.")


class Technique(Tracked):
    """An in-service technique, as the TSO and one DSO have recognised it."""

    name = models.CharField(_("Technique"), max_length=100)
    accuracy = ScaledDecimalField(_("Accuracy"), places=3)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    tso_recognised_on = models.DateField(_("Recognised by the TSO on"), null=True, blank=True)
    dso_recognised_on = models.DateField(_("Recognised by the DSO on"), null=True, blank=True)

    party_path = "dso"
    duplicate = "technique", say("This technique is on record for this DSO already.")

    class Meta:
        verbose_name = _("In-service technique")
        verbose_name_plural = _("In-service techniques")
        constraints = [models.UniqueConstraint(Lower("name"), "dso", name="technique_once")]

    def __str__(self) -> str:
        return f"{self.name} · {self.dso.code}"

    @property
    def key(self) -> str:
        return self.name.casefold()


class Control(Tracked):
    """`not_counted` is derived: why it starts no term where the meter stands today."""

    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("Meter"), related_name="controls")
    date = models.DateField(_("Date"), db_index=True)
    kind = models.CharField(_("Kind of control"), max_length=24, choices=choices_of(CONTROL_KIND))
    outcome = models.CharField(_("Outcome"), max_length=4, choices=choices_of(OUTCOME), default="pass")
    bench = models.CharField(_("Test bench"), max_length=100, blank=True)
    accredited = models.BooleanField(_("Bench accredited"), null=True, blank=True)
    technique = models.CharField(_("Technique"), max_length=100, blank=True)
    certificate = models.CharField(_("Certificate number"), max_length=100, blank=True)
    not_counted = MessageField(null=True, editable=False)

    party_path = "meter__keeper"
    duplicate = "date", say("This control is on record already.")

    class Meta:
        verbose_name = _("Control")
        verbose_name_plural = _("Controls")
        constraints = [models.UniqueConstraint(fields=["meter", "date", "kind", "outcome"], name="control_once")]

    def __str__(self) -> str:
        return f"{self.meter.serial} · {self.date}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """A DSO that a meter has left keeps its controls up to the day it left."""
        still_there = models.Q(removed_on=None) | models.Q(removed_on__gte=models.OuterRef("date"))
        stays = Placement._base_manager.filter(still_there, meter=models.OuterRef("meter"), station__current_dso=dso_id)
        return models.Q(meter__keeper=dso_id) | models.Q(models.Exists(stays))

    @property
    def audit_topic(self) -> str:
        return f"meter:{self.meter_id}"


def _side(model: type[models.Model], label: Any) -> models.ForeignKey:
    return models.ForeignKey(model, models.PROTECT, verbose_name=label, null=True, blank=True, related_name="+")


class SeriesCheck(AtStation):
    """Two readings, or none for a passed check of all lines. `verdict` follows from the volumes."""

    date = models.DateField(_("Date"), db_index=True)
    line_a = _side(Line, _("Line A"))
    meter_a = _side(Meter, _("Serial number A"))
    volume_a = ScaledDecimalField(_("Volume A"), places=6, null=True, blank=True)
    line_b = _side(Line, _("Line B"))
    meter_b = _side(Meter, _("Serial number B"))
    volume_b = ScaledDecimalField(_("Volume B"), places=6, null=True, blank=True)
    reference = models.CharField(_("Reference"), max_length=100, blank=True)
    verdict = models.CharField(_("Verdict"), max_length=4, choices=choices_of(VERDICT), editable=False)
    declared = models.BooleanField(_("Declared"), default=False)

    duplicate = "reference", _SAME_DETAILS

    class Meta:
        verbose_name = _("Series check")
        verbose_name_plural = _("Series checks")
        constraints = [
            models.UniqueConstraint(
                *("station", "date", "reference"),
                Coalesce(Least("meter_a", "meter_b"), 0, output_field=models.BigIntegerField()),
                Coalesce(Greatest("meter_a", "meter_b"), 0, output_field=models.BigIntegerField()),
                name="series_check_once",
            ),
            models.CheckConstraint(
                condition=models.Q(volume_a__gt=0, volume_b__gt=0, volume_a__isnull=False, volume_b__isnull=False)
                | models.Q(volume_a=None, volume_b=None, verdict="pass"),
                name="two_readings_or_none",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"


class Cost(AtStation):
    """`dso` is derived: the station's DSO on the day of the work, with whom the cost stays."""

    date = models.DateField(_("Date"), db_index=True)
    kind = models.CharField(_("Kind of cost"), max_length=24, choices=choices_of(COST_KIND))
    amount = ScaledDecimalField(_("Amount"), places=2, padded=True)
    paid_by = models.CharField(_("Paid by"), max_length=3, choices=choices_of(SIDE))
    reference = models.CharField(_("Reference"), max_length=100, blank=True)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+", editable=False)

    party_path = "dso"
    duplicate = "reference", _SAME_DETAILS
    derived_fields = frozenset({"dso"})

    class Meta:
        verbose_name = _("Cost")
        verbose_name_plural = _("Costs")
        constraints = [models.UniqueConstraint(fields=["station", "date", "kind", "reference"], name="cost_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"
