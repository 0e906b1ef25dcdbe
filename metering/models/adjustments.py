from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.gas_time import GAS, HOUR
from core.models import Private
from stations.models import Line, Station


class Adjustment(Private):
    """What an approved correction adds to each hour of a line. Only `metering.adjustments` writes it."""

    # A bare id, because corrections are in a package above this one.
    correction = models.BigIntegerField(unique=True)
    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    line = models.ForeignKey(Line, models.PROTECT, related_name="+")
    start = models.DateTimeField()
    end = models.DateTimeField()
    # For each hour, in millionths of a kWh and of a m³(n), as little-endian 64-bit integers.
    energy = models.BinaryField()
    volume = models.BinaryField()

    party_path = "station__current_dso"

    class Meta:
        verbose_name = _("Corrected hours")
        verbose_name_plural = _("Corrected hours")

    def __str__(self) -> str:
        first, last = self.days
        return f"{self.line} {first} – {last}"

    @property
    def days(self) -> tuple[date, date]:
        return GAS.day_of(self.start), GAS.day_of(self.end - HOUR)
