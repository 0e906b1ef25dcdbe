from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns.conformity import RESULT
from core.fields import choices_of
from core.parties.sides import author_field
from stations.models import AtStation, StationFile


class Conformity(AtStation):
    """Whether a new installation meets Synergrid's general rules (annex 2, §3). `evidence` is the report of that."""

    installation = models.CharField(_("What was installed"), max_length=100)
    date = models.DateField(_("Assessed on"))
    result = models.CharField(_("Result"), max_length=16, choices=choices_of(RESULT))
    rules = models.CharField(_("Edition of the rules"), max_length=100, blank=True)
    assessed_by = models.CharField(_("Assessed by"), max_length=100, blank=True)
    reference = models.CharField(_("Reference"), max_length=100, blank=True)
    shortcomings = models.TextField(_("Shortcomings and remarks"), blank=True)
    evidence = models.ForeignKey(StationFile, models.PROTECT, verbose_name=_("File"), null=True, related_name="+")
    author = author_field(_("Recorded by"))

    duplicate = "date", say("This is on record already.")

    class Meta:
        verbose_name = _("Conformity of an installation")
        verbose_name_plural = _("Conformity of installations")
        constraints = [
            models.UniqueConstraint("station", Lower("installation"), "date", "author", name="conformity_once")
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"
