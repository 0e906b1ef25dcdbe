"""Series checks: setting the station up, what was measured, and the result."""

from typing import Any

from django.db import models
from django.db.models.functions import Coalesce, Greatest, Least
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns import VERDICT
from compliance.columns.gas import METHODS
from compliance.models.signable import COUNTS, IS_ROUGH, Signable, person_field
from core.fields import ScaledDecimalField, choices_of
from core.models import Tracked
from core.parties.columns import DSO, TSO
from core.rough_dates import PrecisionField, RoughDateField
from stations.models import AtStation, Line, Meter

# A pass that a DSO has declared counts only once the TSO confirms it.
UNCONFIRMED = models.Q(declared=True, verdict="pass")
DECLARED = COUNTS & models.Q(declared=True)


def _side(model: type[models.Model], label: Any) -> Any:
    return models.ForeignKey(model, models.PROTECT, verbose_name=label, null=True, blank=True, related_name="+")


def _figure(label: Any) -> ScaledDecimalField:
    return ScaledDecimalField(label, places=6, null=True, blank=True)


class SeriesCheck(Signable, AtStation):
    """A comparison of two meters in series. `verdict` follows from the volumes, or from the `deviation` in their place.

    It names two lines and their meters, or none for a passed check of all lines. `meter_deviation` follows from its
    `Measurement`, and can fail it too.
    """

    date = RoughDateField(_("Date"), db_index=True)
    date_precision = PrecisionField()
    line_a = _side(Line, _("Line A"))
    meter_a = _side(Meter, _("Serial number A"))
    volume_a = ScaledDecimalField(_("Volume A"), places=6, null=True, blank=True)
    line_b = _side(Line, _("Line B"))
    meter_b = _side(Meter, _("Serial number B"))
    volume_b = ScaledDecimalField(_("Volume B"), places=6, null=True, blank=True)
    deviation = _figure(_("Deviation (%)"))
    meter_deviation = _figure(_("Deviation of the meters (%)"))
    reference = models.CharField(_("Reference"), max_length=100, blank=True)
    verdict = models.CharField(_("Verdict"), max_length=4, choices=choices_of(VERDICT), editable=False)
    declared = models.BooleanField(_("Declared"), default=False)
    remark = models.TextField(_("Remark"), blank=True)

    duplicate = (
        "reference",
        say("A check of these meters on this day is on record already. If this is another, give it its own reference."),
    )

    class Meta:
        verbose_name = _("Series check")
        verbose_name_plural = _("Series checks")
        indexes = [
            # With these columns, SQLite prefers it to the indexes of all checks, both to count and to sort.
            models.Index(
                fields=["date", "id", "station", "declared", "voided"], condition=DECLARED, name="declared_checks"
            ),
            models.Index(fields=["station"], condition=DECLARED, name="declared_by_station"),
            models.Index(fields=["station"], condition=IS_ROUGH, name="rough_checks"),
            # With these columns, a DSO's list and the state of a series run need not read the checks themselves.
            models.Index(fields=["station", "date", "id", "voided", "line_a", "line_b"], name="checks_by_station"),
            models.Index(fields=["voided"], condition=COUNTS, name="checks_that_count"),
        ]
        constraints = [
            models.UniqueConstraint(
                *("station", "date", "reference"),
                Coalesce(Least("meter_a", "meter_b"), 0, output_field=models.BigIntegerField()),
                Coalesce(Greatest("meter_a", "meter_b"), 0, output_field=models.BigIntegerField()),
                condition=COUNTS,
                name="series_check_once",
            ),
            models.CheckConstraint(
                condition=models.Q(
                    volume_a__gt=0, volume_b__gt=0, volume_a__isnull=False, volume_b__isnull=False, deviation=None
                )
                | models.Q(volume_a=None, volume_b=None, deviation__isnull=False, meter_a__isnull=False)
                | models.Q(volume_a=None, volume_b=None, verdict="pass"),
                name="two_readings_or_none",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"

    @property
    def author(self) -> str:
        """Return the side that recorded it. The TSO becomes the author of a declared check by confirming it."""
        return DSO if self.declared else TSO


class Measurement(Tracked):
    """What was noted during a series check beyond its two volumes. Most checks from files have none."""

    series_check = models.OneToOneField(SeriesCheck, models.PROTECT, verbose_name=_("Series check"), related_name="+")
    started_at = models.DateTimeField(_("Start of the run"), null=True, blank=True)
    ended_at = models.DateTimeField(_("End of the run"), null=True, blank=True)
    index_start_a = _figure(_("Index A, start"))
    index_end_a = _figure(_("Index A, end"))
    unconverted_start_a = _figure(_("Unconverted A, start"))
    unconverted_end_a = _figure(_("Unconverted A, end"))
    converted_start_a = _figure(_("Converted A, start"))
    converted_end_a = _figure(_("Converted A, end"))
    index_start_b = _figure(_("Index B, start"))
    index_end_b = _figure(_("Index B, end"))
    unconverted_start_b = _figure(_("Unconverted B, start"))
    unconverted_end_b = _figure(_("Unconverted B, end"))
    converted_start_b = _figure(_("Converted B, start"))
    converted_end_b = _figure(_("Converted B, end"))
    rollover_a = models.BooleanField(_("Rollover A"), null=True, blank=True)
    rollover_b = models.BooleanField(_("Rollover B"), null=True, blank=True)
    resolution = _figure(_("Resolution of the counters"))
    pressure = _figure(_("Absolute pressure"))
    temperature = _figure(_("Temperature"))
    flow = _figure(_("Flow"))
    attended = models.CharField(_("Who attended"), max_length=300, blank=True)
    pressure_a = _figure(_("Pressure A"))
    temperature_a = _figure(_("Temperature A"))
    pressure_b = _figure(_("Pressure B"))
    temperature_b = _figure(_("Temperature B"))
    air_pressure = _figure(_("Air pressure"))
    gas_method = models.CharField(_("Calculation method"), max_length=8, choices=choices_of(METHODS), blank=True)
    gas_composition = models.TextField(_("Composition"), blank=True)

    party_path = "series_check__station__current_dso"

    class Meta:
        verbose_name = _("Measurement")
        verbose_name_plural = _("Measurements")

    def __str__(self) -> str:
        return str(self.series_check)

    @property
    def audit_topic(self) -> str:
        return self.series_check.audit_topic


class Configuration(AtStation):
    """The time during which the operator had the lines in series. The checks of those days belong to it."""

    prepared_at = models.DateTimeField(_("Prepared on"))
    prepared_by = person_field()
    restored_at = models.DateTimeField(_("Restored on"), null=True, blank=True)
    restored_by = person_field()

    duplicate = "prepared_at", say("The lines are in series already. Record that they were restored first.")
    derived_fields = frozenset({"prepared_by", "restored_by"})

    class Meta:
        verbose_name = _("Series configuration")
        verbose_name_plural = _("Series configurations")
        constraints = [
            models.UniqueConstraint(fields=["station"], condition=models.Q(restored_at=None), name="in_series_once"),
            models.CheckConstraint(condition=models.Q(restored_at__gte=models.F("prepared_at")), name="restored_later"),
        ]

    def __str__(self) -> str:
        return self.station.code
