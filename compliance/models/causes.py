from django.db import models
from django.db.models.functions import Greatest
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns.causes import CAUSE_KIND, OUTSIDE_THE_METERS
from compliance.models.series import SeriesCheck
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


class Cause(AtStation):
    """Why a series check failed. Each party accepts it for itself."""

    series_check = models.OneToOneField(
        SeriesCheck, models.PROTECT, verbose_name=_("Series check"), related_name="cause"
    )
    kind = models.CharField(_("Cause"), max_length=10, choices=choices_of(CAUSE_KIND))
    description = models.TextField(_("What was found, and done about it"))
    tso_accepted_on = models.DateField(_("Accepted by the TSO on"), null=True, blank=True)
    dso_accepted_on = models.DateField(_("Accepted by the DSO on"), null=True, blank=True)

    duplicate = "series_check", say("This check has a cause on record already.")

    class Meta:
        verbose_name = _("Cause")
        verbose_name_plural = _("Causes")

    def __str__(self) -> str:
        return str(self.series_check)
