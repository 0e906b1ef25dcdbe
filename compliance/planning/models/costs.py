from django.db import models
from django.utils.translation import gettext_lazy as _

from core.fields import ScaledDecimalField
from core.models import Tracked
from core.parties.models import Party


class UnitCosts(Tracked):
    """The prices that the forecast uses at one DSO's stations. For an empty one it assumes an amount."""

    dso = models.OneToOneField(Party, models.PROTECT, verbose_name=_("DSO"), related_name="unit_costs")
    revision = ScaledDecimalField(_("Revision with recalibration"), places=2, padded=True, null=True)
    series_preparation = ScaledDecimalField(_("Preparing a series check"), places=2, padded=True, null=True)
    series_measurement = ScaledDecimalField(_("Measuring a series check"), places=2, padded=True, null=True)

    party_path = "dso"
    write_lock = ""

    class Meta:
        verbose_name = _("Unit costs")
        verbose_name_plural = _("Unit costs")

    def __str__(self) -> str:
        return self.dso.code
