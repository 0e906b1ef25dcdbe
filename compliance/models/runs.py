from django.db import models
from django.utils.translation import gettext_lazy as _

from common.dates import day_of
from compliance.models.series import SeriesCheck
from core.fields import ScaledDecimalField
from core.models import Private
from metering.models import SeriesRun
from stations.models import AtStation, Line, Station


class RunDecision(AtStation):
    """The TSO's confirmation or dismissal of a series run, with the run as it was then.

    Runs are derived, and later data can replace them. So a decision holds for any run of its lines that overlaps its
    hours.
    """

    line_a = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line A"), related_name="+")
    line_b = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line B"), related_name="+")
    start = models.DateTimeField(_("Start of the run"))
    end = models.DateTimeField(_("End of the run"))
    volume_a = ScaledDecimalField(_("Volume A"), places=6)
    volume_b = ScaledDecimalField(_("Volume B"), places=6)
    by_tso = models.BooleanField(_("From the TSO’s files"))
    series_check = models.OneToOneField(
        SeriesCheck, models.PROTECT, verbose_name=_("Series check"), null=True, related_name="+"
    )
    reason = models.TextField(_("Reason for dismissing"), blank=True)

    class Meta:
        verbose_name = _("Decision on a series run")
        verbose_name_plural = _("Decisions on series runs")
        indexes = [models.Index(fields=["station", "end"], name="decisions_by_time")]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(series_check__isnull=False) | ~models.Q(reason=""), name="dismissed_with_a_reason"
            )
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {day_of(self.start)}"


class RunOutcome(Private):
    """What has become of a series run. `compliance.runs.outcomes` derives it from the checks and the decisions."""

    run = models.OneToOneField(SeriesRun, models.CASCADE, related_name="outcome")
    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    state = models.CharField(max_length=9)
    series_check = models.ForeignKey(SeriesCheck, models.DO_NOTHING, null=True, related_name="+")
    dismissal = models.ForeignKey(RunDecision, models.DO_NOTHING, null=True, related_name="+")

    party_path = "station__current_dso"

    class Meta:
        indexes = [models.Index(fields=["state", "station"], name="outcomes_by_state")]
