from django.db import models
from django.db.models.functions import Greatest
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns.causes import CAUSE_KIND, OUTSIDE_THE_METERS
from compliance.models.series import SeriesCheck
from compliance.models.work import Control
from core.fields import choices_of
from stations.models import AtStation

# For a series check: the day from which both parties accept a cause outside the meters.
CAUSE_ACCEPTED = models.Case(
    models.When(
        cause__kind__in=OUTSIDE_THE_METERS,
        cause__tso_accepted_on__isnull=False,
        cause__dso_accepted_on__isnull=False,
        then=Greatest("cause__tso_accepted_on", "cause__dso_accepted_on"),
    ),
    output_field=models.DateField(),
)

# For a cause: its case has not moved to another station.
OF_ITS_CASE = models.Q(control=None) | models.Q(control__case__station=models.F("station"))


class Cause(AtStation):
    """Why a series check failed, or a control found a meter outside its limits. Each party accepts it for itself."""

    series_check = models.OneToOneField(
        SeriesCheck, models.PROTECT, verbose_name=_("Series check"), null=True, related_name="cause"
    )
    # A placement that is entered late can move a control's case to another station, where it needs a cause of its own.
    control = models.ForeignKey(Control, models.PROTECT, verbose_name=_("Control"), null=True, related_name="causes")
    kind = models.CharField(_("Cause"), max_length=10, choices=choices_of(CAUSE_KIND))
    description = models.TextField(_("What was found, and done about it"))
    tso_accepted_on = models.DateField(_("Accepted by the TSO on"), null=True, blank=True)
    dso_accepted_on = models.DateField(_("Accepted by the DSO on"), null=True, blank=True)

    duplicate = "series_check", say("This case has a cause on record already.")

    class Meta:
        verbose_name = _("Cause")
        verbose_name_plural = _("Causes")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(series_check=None) ^ models.Q(control=None), name="cause_of_one_record"
            ),
            models.UniqueConstraint(fields=["control", "station"], name="cause_once"),
        ]

    def __str__(self) -> str:
        return str(self.record)

    @property
    def record(self) -> SeriesCheck | Control:
        record = self.series_check or self.control
        assert record is not None
        return record
