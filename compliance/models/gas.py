from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns.gas import METHODS
from core.fields import choices_of
from stations.models import AtStation


class GasQuality(AtStation):
    """The gas at a station from `since` on, in the terms of the method that calculates its compressibility."""

    since = models.DateField(_("From"))
    method = models.CharField(_("Calculation method"), max_length=8, choices=choices_of(METHODS))
    gas = models.TextField(_("Composition"))

    duplicate = "from", say("This station has a gas quality from that day already.")

    class Meta:
        verbose_name = _("Gas quality")
        verbose_name_plural = _("Gas qualities")
        constraints = [models.UniqueConstraint(fields=["station", "since"], name="gas_quality_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.since}"
