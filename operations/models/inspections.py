from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import MessageField, choices_of
from core.models import Tracked
from core.ui.cells import url
from operations.columns import CATEGORY_CHOICE
from operations.models.base import station_field
from stations.models.stations import side_field


class Inspection(Tracked):
    """An owner's recurring item. As technical history, it goes with the station to its next DSO.

    `due` and `reason` follow from the dates on which it was done. They are stored so that the database can sort them
    in among the obligations.
    """

    station = station_field()
    owner = side_field(_("Owner"))
    title = models.CharField(_("Inspection"), max_length=100)
    category = models.CharField(_("Field of work"), max_length=24, choices=choices_of(CATEGORY_CHOICE))
    months = models.PositiveSmallIntegerField(_("Interval in months"))
    first_due = models.DateField(_("First due on"))
    stopped_on = models.DateField(_("No longer needed from"), null=True, blank=True)
    last_done = models.DateField(_("Last done on"), null=True, editable=False)
    due = models.DateField(_("Due"), db_index=True, editable=False)
    reason = MessageField(editable=False)

    party_path = "station__current_dso"
    write_lock = "inspections"
    duplicate = "title", say("Your party has an inspection of this name at this station.")
    derived_fields = frozenset({"reason"})

    class Meta:
        verbose_name = _("Owner’s inspection")
        verbose_name_plural = _("Owners’ inspections")
        constraints = [models.UniqueConstraint("station", "owner", Lower("title"), name="inspection_once")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.title}"

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"

    @property
    def page(self) -> str:
        return url("inspection", self.pk)


class InspectionDate(Tracked):
    inspection = models.ForeignKey(Inspection, models.PROTECT, verbose_name=_("Inspection"), related_name="dates")
    date = models.DateField(_("Done on"))
    reference = models.CharField(_("Reference"), max_length=100, blank=True)

    party_path = "inspection__station__current_dso"
    write_lock = Inspection.write_lock
    duplicate = "date", say("It is on record for this day already.")

    class Meta:
        verbose_name = _("Inspection done")
        verbose_name_plural = _("Inspections done")
        constraints = [models.UniqueConstraint(fields=["inspection", "date"], name="inspected_once_a_day")]

    def __str__(self) -> str:
        return f"{self.inspection} · {self.date}"

    @property
    def audit_topic(self) -> str:
        return self.inspection.audit_topic
