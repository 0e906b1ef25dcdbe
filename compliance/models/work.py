"""Controls of meters, what they are judged by, and what work cost."""

from django.apps import apps
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns import CONTROL_KIND, COST_KIND, OUTCOME
from compliance.models.signable import COUNTS, IS_ROUGH, Signable, by_the_end_of
from core.fields import MessageField, ScaledDecimalField, choices_of
from core.models import Tracked
from core.parties.columns import SIDE
from core.parties.models import Party
from core.parties.sides import author_field
from core.rough_dates import PrecisionField, RoughDateField
from stations.models import AtStation, Meter, Placement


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


class Control(Signable):
    """A revision, recalibration, in-service check or initial verification of a meter.

    `not_counted` is derived: it says why the control starts no term where the meter stands today.
    """

    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("Meter"), related_name="controls")
    date = RoughDateField(_("Date"), db_index=True)
    date_precision = PrecisionField()
    kind = models.CharField(_("Kind of control"), max_length=24, choices=choices_of(CONTROL_KIND))
    outcome = models.CharField(_("Outcome"), max_length=4, choices=choices_of(OUTCOME), default="pass")
    bench = models.CharField(_("Test bench"), max_length=100, blank=True)
    accredited = models.BooleanField(_("Bench accredited"), null=True, blank=True)
    technique = models.CharField(_("Technique"), max_length=100, blank=True)
    certificate = models.CharField(_("Certificate number"), max_length=100, blank=True)
    accreditation = models.CharField(_("Accreditation number"), max_length=100, blank=True)
    standard = models.CharField(_("Standard applied"), max_length=100, blank=True)
    parts_replaced = models.BooleanField(_("Bearings and worn parts replaced"), null=True, blank=True)
    qmax = ScaledDecimalField(_("Maximum flow"), places=3, null=True, blank=True)
    as_found = models.TextField(_("Test points as found"), blank=True)
    as_left = models.TextField(_("Test points as left"), blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    test_pressure = ScaledDecimalField(_("Test pressure"), places=3, null=True, blank=True)
    author = author_field(_("Recorded by"))
    not_counted = MessageField(null=True, editable=False)

    party_path = "meter__keeper"
    duplicate = "date", say("This control is on record already.")

    class Meta:
        verbose_name = _("Control")
        verbose_name_plural = _("Controls")
        indexes = [models.Index(fields=["date_precision"], condition=IS_ROUGH, name="rough_controls")]
        constraints = [
            models.UniqueConstraint(fields=["meter", "date", "kind", "outcome"], condition=COUNTS, name="control_once")
        ]

    def __str__(self) -> str:
        return f"{self.meter.serial} · {self.date}"

    @classmethod
    def visible_to(cls, dso_id: int, path: str = "") -> models.Q:
        """Match the controls of a DSO's meters, and of meters that have left it up to the day that they left.

        A control that found a meter outside its limits also stays with the station where it had measured. `path`
        leads to the control from another model.
        """
        own = Placement._base_manager.filter(meter=models.OuterRef(f"{path}meter"), station__current_dso=dso_id)
        cases = apps.get_model("compliance", "ControlCase")._base_manager.filter(station__current_dso=dso_id)
        kept, in_a_case = (f"{path}meter__keeper", dso_id), (f"{path}pk__in", cases.values("control"))
        return models.Q(kept) | by_the_end_of(own, path) | models.Q(in_a_case)

    @property
    def audit_topic(self) -> str:
        return f"meter:{self.meter_id}"


class MeterType(Tracked):
    """The limits of an error curve, for the meters that have its filled fields. The TSO keeps them for all parties."""

    technology = models.CharField(_("Technology"), max_length=100, blank=True)
    make = models.CharField(_("Make"), max_length=100, blank=True)
    model = models.CharField(_("Model"), max_length=100, blank=True)
    transition = ScaledDecimalField(_("Transitional flow"), places=3)
    low_limit = ScaledDecimalField(_("Limit below it"), places=3)
    high_limit = ScaledDecimalField(_("Limit from there"), places=3)

    party_path = ""
    duplicate = "technology", say("This meter type is on record already.")

    class Meta:
        verbose_name = _("Meter type")
        verbose_name_plural = _("Meter types")
        constraints = [
            models.UniqueConstraint(Lower("technology"), Lower("make"), Lower("model"), name="meter_type_once")
        ]

    def __str__(self) -> str:
        return " ".join(filter(None, (self.technology, self.make, self.model)))

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q()


class Cost(AtStation):
    """The cost of work at a station.

    `dso` and `borne_by` are derived from the station as it was on the day of the work. The cost stays with that DSO
    when the station moves. `borne_by` is empty if it is not known.
    """

    date = models.DateField(_("Date"), db_index=True)
    kind = models.CharField(_("Kind of cost"), max_length=24, choices=choices_of(COST_KIND))
    amount = ScaledDecimalField(_("Amount"), places=2, padded=True)
    paid_by = models.CharField(_("Paid by"), max_length=3, choices=choices_of(SIDE))
    reference = models.CharField(_("Reference"), max_length=100, blank=True)
    author = author_field(_("Recorded by"))
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+", editable=False)
    borne_by = models.CharField(_("Borne by"), max_length=3, choices=choices_of(SIDE), blank=True, editable=False)

    party_path = "dso"
    duplicate = (
        "reference",
        say("Another row or record has the same station, date and details. Give each its own reference."),
    )
    derived_fields = frozenset({"dso"})

    class Meta:
        verbose_name = _("Cost")
        verbose_name_plural = _("Costs")
        indexes = [models.Index(fields=["dso", "date"], name="costs_by_dso")]
        constraints = [models.UniqueConstraint(fields=["station", "date", "kind", "reference"], name="cost_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"
