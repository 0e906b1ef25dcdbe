from datetime import date

from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import ScaledDecimalField, choices_of
from core.models import Tracked
from core.parties.models import Party
from core.parties.sides import author_field
from core.rough_dates import PrecisionField, RoughDateField
from stations.columns import REMOVAL_REASON
from stations.models.stations import AtStation, unique_external_id


class Line(AtStation):
    name = models.CharField(_("Line"), max_length=20)
    ean = models.CharField(_("EAN of the line"), max_length=18, blank=True)

    duplicate = "line", say("The station has this line already.")

    class Meta:
        verbose_name = _("Line")
        verbose_name_plural = _("Lines")
        constraints = [models.UniqueConstraint("station", Lower("name"), name="line_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.name}"

    @property
    def key(self) -> tuple[str, str]:
        return self.station.key, self.name.casefold()


class Meter(Tracked):
    """A gas meter. `keeper` is the DSO of its latest placement or, if it was never placed, the DSO that stocks it.

    `was_spare` and `stock` remember that stock, for when its placements are taken back. Without `was_spare`, the meter
    came into the register with a placement.
    """

    serial = models.CharField(_("Serial number"), max_length=80, unique=True)
    make = models.CharField(_("Make"), max_length=100, blank=True)
    model = models.CharField(_("Model"), max_length=100, blank=True)
    technology = models.CharField(_("Technology"), max_length=100, blank=True)
    size = models.CharField(_("Size"), max_length=100, blank=True)
    year_built = models.PositiveSmallIntegerField(_("Year of construction"), null=True, blank=True)
    external_id = models.CharField(_("External id"), max_length=80, blank=True)
    qmin = ScaledDecimalField(_("Minimum flow"), places=3, null=True, blank=True)
    meter_diameter = models.PositiveSmallIntegerField(_("Diameter of the meter"), null=True, blank=True)
    pressure_class = models.CharField(_("Pressure class"), max_length=20, blank=True)
    pulse_value = ScaledDecimalField(_("Pulse value"), places=6, null=True, blank=True)
    keeper = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, blank=True, related_name="+")
    was_spare = models.BooleanField(default=False, editable=False)
    stock = models.ForeignKey(Party, models.PROTECT, null=True, editable=False, db_index=False, related_name="+")

    party_path = "keeper"
    derived_fields = frozenset({"was_spare", "stock"})
    duplicate = "serial", say("This serial number is in use.")

    class Meta:
        verbose_name = _("Meter")
        verbose_name_plural = _("Meters")
        constraints = [
            models.UniqueConstraint(Lower("serial"), name="serial_once"),
            unique_external_id("meter_external_id_once"),
        ]

    def __str__(self) -> str:
        return self.serial

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        placements = Placement._base_manager.filter(station__current_dso=dso_id)
        return models.Q(keeper=dso_id) | models.Q(pk__in=placements.values("meter"))

    @property
    def key(self) -> str:
        return self.serial.casefold()

    @property
    def audit_topic(self) -> str:
        return f"meter:{self.pk}"


class Placement(AtStation):
    """A meter on a line, from `installed_on` (always, if empty) up to but not including `removed_on`.

    That placements do not overlap is checked in the transaction of every write, as SQLite has no constraint for it.
    """

    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line"), related_name="placements")
    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("Meter"), related_name="placements")
    installed_on = RoughDateField(_("Placed on"), null=True, blank=True)
    installed_on_precision = PrecisionField()
    removed_on = RoughDateField(_("Removed on"), null=True, blank=True)
    removed_on_precision = PrecisionField()
    placement_remark = models.TextField(_("Remark on the placement"), blank=True)
    opening_index = ScaledDecimalField(_("Opening index"), places=3, null=True, blank=True)
    opening_seal = models.CharField(_("Seal fitted"), max_length=40, blank=True)
    closing_index = ScaledDecimalField(_("Closing index"), places=3, null=True, blank=True)
    closing_seal = models.CharField(_("Seal found"), max_length=40, blank=True)
    removal_reason = models.CharField(
        _("Why it was taken out"), max_length=8, choices=choices_of(REMOVAL_REASON), blank=True
    )
    author = author_field(_("Recorded by"))
    removal_author = author_field(_("Removal recorded by"))

    duplicate = "installed_on", say("This placement is on record already.")

    class Meta:
        verbose_name = _("Placement")
        verbose_name_plural = _("Placements")
        constraints = [
            models.UniqueConstraint(fields=["line", "meter", "installed_on"], name="placement_once"),
            models.CheckConstraint(
                condition=models.Q(removed_on__gte=models.F("installed_on")) | ~models.Q(removed_on_precision="day"),
                name="removed_after_placed",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.line.name} · {self.meter.serial}"

    def swapped_out(self) -> "Placement | None":
        """Return the placement that ended on this line on the day that this one began, if any."""
        if self.installed_on is None:
            return None
        ended = Placement.objects.filter(line=self.line_id, removed_on=self.installed_on).exclude(pk=self.pk)
        if self.removed_on == self.installed_on:
            ended = ended.exclude(installed_on=self.installed_on, pk__gt=self.pk)
        return ended.order_by(models.F("installed_on").desc(nulls_last=True), "-pk").first()


def standing_on(day: date) -> models.Q:
    """Match the placements whose meter stands on its line on that day."""
    placed = models.Q(installed_on=None) | models.Q(installed_on__lte=day)
    return placed & (models.Q(removed_on=None) | models.Q(removed_on__gt=day))
