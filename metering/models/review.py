"""What the hourly values show about a station. `metering.review` derives all of it, and can do so again."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.fields import ScaledDecimalField
from core.models import Private
from formats.readings import MOST_PLACES
from stations.models import Gos, Line, Station


class _OfStation(Private):
    station = models.ForeignKey(Station, models.CASCADE, verbose_name=_("Station"), related_name="+")

    party_path = "station__current_dso"

    class Meta:
        abstract = True


class Unreviewed(_OfStation):
    """A mark that a station's values must be reviewed again for these gas days."""

    first = models.DateField()
    last = models.DateField()


class ReviewedMonth(_OfStation):
    """The summary of a station's gas month, so that after a new file only its own months are read again."""

    month = models.DateField()
    hours = models.PositiveSmallIntegerField()
    complete = models.BooleanField()
    last_day = models.DateField(null=True)
    # These are packed arrays. `years`, `stretches` and `share.days` in `metering.review` define their layout.
    day_sums = models.BinaryField()
    stretches = models.BinaryField()
    shares = models.BinaryField(default=b"")

    class Meta:
        verbose_name = _("Reviewed month")
        verbose_name_plural = _("Reviewed months")
        constraints = [models.UniqueConstraint(fields=["station", "month"], name="one_reviewed_month")]


class MeasuredYear(_OfStation):
    """A station's volume over the gas days that start in a year.

    It is `complete` if the TSO's files have every hour of every line.
    """

    year = models.PositiveSmallIntegerField(_("Year"))
    volume = ScaledDecimalField(_("Volume"), places=MOST_PLACES)
    hours = models.PositiveSmallIntegerField(_("Hours with data"))
    complete = models.BooleanField()
    last_day = models.DateField()
    # The gas day on which the year's sum passed the volume that brings a station into scope.
    passed_on = models.DateField(null=True)

    class Meta:
        verbose_name = _("Measured year")
        verbose_name_plural = _("Measured years")
        constraints = [models.UniqueConstraint(fields=["station", "year"], name="one_measured_year")]


class SeriesRun(_OfStation):
    """Unbroken hours in which two lines both weighed 0.5. The volumes are what each meter counted, unweighted."""

    line_a = models.ForeignKey(Line, models.CASCADE, related_name="+")
    line_b = models.ForeignKey(Line, models.CASCADE, related_name="+")
    start = models.DateTimeField(_("From"))
    end = models.DateTimeField(_("Until"))
    volume_a = ScaledDecimalField(places=MOST_PLACES)
    volume_b = ScaledDecimalField(places=MOST_PLACES)
    status = models.PositiveSmallIntegerField(_("Status"))  # the lowest of its values
    by_tso = models.BooleanField()

    class Meta:
        verbose_name = _("Series run")
        verbose_name_plural = _("Series runs")
        indexes = [models.Index(fields=["start"], name="runs_by_start")]
        constraints = [models.UniqueConstraint(fields=["line_a", "line_b", "start"], name="series_run_once")]


class FlagKind(models.TextChoices):
    ENERGY = "energy", _("Energy is not volume times calorific value")
    STUCK = "stuck", _("Stuck value")
    MISSING = "missing", _("Missing hours")
    NO_METER = "no_meter", _("Flow on a line with no meter")
    CAPACITY = "capacity", _("Flow above capacity")
    SHARE = "share", _("Changed share of parallel lines")


class Flag(_OfStation):
    """Hours that look wrong, on one line or for the station as a whole."""

    line = models.ForeignKey(Line, models.CASCADE, verbose_name=_("Line"), null=True, related_name="+")
    kind = models.CharField(_("Kind"), max_length=10, choices=FlagKind)
    start = models.DateTimeField(_("From"))
    end = models.DateTimeField(_("Until"))
    hours = models.PositiveIntegerField(_("Hours"))
    reason = models.JSONField()
    # Only for `share`: the ratio of `line` to `other_line` has changed by `size` percent.
    other_line = models.ForeignKey(Line, models.CASCADE, verbose_name=_("Other line"), null=True, related_name="+")
    size = ScaledDecimalField(_("Change"), places=2, null=True)

    class Meta:
        verbose_name = _("Flag")
        verbose_name_plural = _("Flags")
        indexes = [
            models.Index(fields=["end"], name="flags_by_end"),
            models.Index(fields=["station", "end"], name="flags_by_station"),
        ]


class KnownShare(_OfStation):
    """The period of a `share` flag that is no longer news. It stays if a review drops the flag."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="+")
    other_line = models.ForeignKey(Line, models.CASCADE, related_name="+")
    start = models.DateTimeField()
    end = models.DateTimeField()
    rose = models.BooleanField()


class InfeedMark(Private):
    """A mark for the allocation that a GOS's infeed on these gas days may have changed."""

    gos = models.ForeignKey(Gos, models.CASCADE, related_name="+")
    first = models.DateField()
    last = models.DateField()

    party_path = ""

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(gos__in=Gos._base_manager.filter(Gos.visible_to(dso_id)).values("pk"))
