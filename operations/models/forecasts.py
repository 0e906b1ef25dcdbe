from urllib.parse import urlencode

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.ui.cells import url
from operations.models.base import Exchanged, station_field


class OfftakeForecast(Exchanged):
    """What a DSO expects of one station, as given for the round of `year`."""

    station = station_field(related_name="offtake_forecasts")
    year = models.PositiveSmallIntegerField(_("Year"))
    peak = models.PositiveIntegerField(_("Highest hourly offtake"))
    volume = models.PositiveBigIntegerField(_("Annual offtake"), null=True, blank=True)
    outlook = models.TextField(_("Outlook"), blank=True)
    given_on = models.DateField(_("Given on"))

    class Meta:
        verbose_name = _("Offtake forecast")
        verbose_name_plural = _("Offtake forecasts")
        constraints = [models.UniqueConstraint(fields=["station", "year", "dso"], name="one_forecast_a_year")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.year}"

    @property
    def page(self) -> str:
        return f"{url('offtake-forecasts')}?{urlencode({'year': self.year, 'station': self.station.code})}"
