from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.models import Private
from core.parties.models import Party
from operations.models import Notice
from stations.models import Station


class Invitation(Private):
    """A visit as both parties were last told of it, and its event in their calendars.

    `plans` holds a digest of each plan's standing, by the plan's id. Comparing that with the plans shows what is news,
    whatever changed them: see `compliance.planning.agreeing.invitations`. `attendees` has the ids of the other party's
    users who were invited.
    """

    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    dso = models.ForeignKey(Party, models.PROTECT, related_name="+")
    date = models.DateField()
    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    attendees = models.JSONField(default=list)
    plans = models.JSONField(default=dict)
    notice = models.ForeignKey(Notice, models.SET_NULL, null=True, related_name="+")
    uid = models.UUIDField(default=uuid4)
    sequence = models.PositiveIntegerField(default=0)
    in_calendars = models.BooleanField(default=True)

    party_path = "dso"

    class Meta:
        verbose_name = _("Proposed visit")

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"

    @property
    def people(self) -> list[int]:
        return [self.person_id, *self.attendees]
