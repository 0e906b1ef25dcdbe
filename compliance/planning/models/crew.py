from typing import ClassVar, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from core.fields import ScaledDecimalField
from core.models import M, ScopedManager, Tracked
from core.scope import current_viewer


class OwnPartyManager(ScopedManager[M]):
    """Narrows every query to the viewer's own party. Unlike the usual scope, this holds for the TSO too."""

    def get_queryset(self) -> models.QuerySet[M]:
        party_id, everything = current_viewer().party_id, models.Manager.get_queryset(self)
        return everything if party_id is None else everything.filter(self.model.visible_to(party_id))


class Technician(Tracked):
    """A user who makes visits. Each day starts and ends at the base. Without `regions`, they go anywhere."""

    user = models.OneToOneField(User, models.PROTECT, verbose_name=_("Person"), related_name="technician")
    base = models.CharField(_("Base"), max_length=100, blank=True)
    latitude = ScaledDecimalField(_("Latitude"), places=7)
    longitude = ScaledDecimalField(_("Longitude"), places=7)
    regions = models.TextField(_("Regions"), blank=True)

    objects: ClassVar[OwnPartyManager[Self]] = OwnPartyManager()

    party_path = "user__party"
    write_lock = "crew"
    duplicate = "person", say("This person is a technician already.")
    # A base is often someone's home.
    secret_fields = frozenset({"base", "latitude", "longitude"})

    class Meta:
        verbose_name = _("Technician")
        verbose_name_plural = _("Technicians")

    def __str__(self) -> str:
        return self.user.audit_label

    @property
    def key(self) -> int:
        return self.user_id

    @property
    def audit_topic(self) -> str:
        return self.user.audit_topic


class Absence(Tracked):
    """Days on which a technician is away, from `first` through `last`. The reason is not the portal's business."""

    technician = models.ForeignKey(Technician, models.CASCADE, verbose_name=_("Technician"), related_name="absences")
    first = models.DateField(_("From"))
    last = models.DateField(_("Until"))

    objects: ClassVar[OwnPartyManager[Self]] = OwnPartyManager()

    party_path = "technician__user__party"
    write_lock = "crew"
    secret_fields = frozenset({"first", "last"})

    class Meta:
        verbose_name = _("Absence")
        verbose_name_plural = _("Absences")
        constraints = [models.CheckConstraint(condition=models.Q(last__gte=models.F("first")), name="absence_in_order")]

    def __str__(self) -> str:
        return str(self.technician)

    @property
    def audit_topic(self) -> str:
        return self.technician.audit_topic
