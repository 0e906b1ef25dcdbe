from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import choices_of
from core.parties.sides import author_field
from stations.columns.files import FILE_KIND
from stations.models.stations import AtStation


class StationFile(AtStation):
    """A plan, drawing, photo or report of a station (annex 1)."""

    kind = models.CharField(_("Kind of file"), max_length=8, choices=choices_of(FILE_KIND))
    title = models.CharField(_("Title"), max_length=100)
    revision = models.CharField(_("Revision of the drawing"), max_length=20, blank=True)
    name = models.CharField(_("File"), max_length=255)
    content_type = models.CharField(_("Type"), max_length=32)
    size = models.PositiveIntegerField(_("File size"))
    sha256 = models.CharField("SHA-256", max_length=64)
    added_at = models.DateTimeField(default=timezone.now, editable=False)
    author = author_field(_("Recorded by"))

    duplicate = "attachment", say("This file is attached already.")

    class Meta:
        verbose_name = _("File of a station")
        verbose_name_plural = _("Files of stations")
        constraints = [models.UniqueConstraint(fields=["station", "sha256"], name="station_file_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.title}"
