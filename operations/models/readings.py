from django.db import models
from django.utils.translation import gettext_lazy as _

from common.dates import day_of
from common.messages import say
from core.fields import ScaledDecimalField
from core.parties.sides import author_field
from stations.models import AtStation, Line


class IndexReading(AtStation):
    """The counters of a line, as someone read them on site (annex 4, §3)."""

    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line"), related_name="+")
    read_at = models.DateTimeField(_("Read at"), db_index=True)
    index = ScaledDecimalField(_("Index of the meter"), places=3)
    converted = ScaledDecimalField(_("Converted counter"), places=3, null=True, blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    author = author_field(_("Recorded by"))

    duplicate = "read_at", say("This line has a reading at that time already.")

    class Meta:
        verbose_name = _("Index reading")
        verbose_name_plural = _("Index readings")
        constraints = [models.UniqueConstraint(fields=["line", "read_at"], name="index_reading_once")]

    def __str__(self) -> str:
        return f"{self.line} · {day_of(self.read_at)}"
