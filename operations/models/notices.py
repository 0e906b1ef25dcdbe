from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from core.fields import choices_of
from core.parties.models import Party
from core.ui.cells import url
from incidents.models import Incident
from operations.kinds import KIND_CHOICE
from operations.models.base import Exchanged, station_field
from stations.models.stations import side_field


class State(models.TextChoices):
    OPEN = "open", _("Open")
    ENDED = "ended", _("Ended")
    CANCELLED = "cancelled", _("Cancelled")


class Answer(models.TextChoices):
    DECLINED = "declined", _("Declined")
    OFFERED = "offered", _("Other date offered")


class Notice(Exchanged):
    """A notice from one party to the other. `operations.kinds` says which fields each kind fills.

    `announced_at` is when the other party learnt of these tasks at this time or an earlier one. `awaits` is the side
    that has yet to confirm a joint notice. `told` is whether its latest message, of `told_at`, had anyone to go to, and
    `stood_in` whether that was urgent and went to SPOCs for lack of a dispatching. `passed_to` is the station's later
    DSO that was told of it. `fingerprint` is a digest of what it says, by which a second submit is known.

    After an `answer` other than a confirmation, `awaits` is the sender. A notice `of_visit` is written by planning.
    """

    kind = models.CharField(_("Notice"), max_length=16, choices=choices_of(KIND_CHOICE))
    station = station_field(null=True, blank=True)
    place = models.CharField(_("Name or place of the station"), max_length=100, blank=True)
    sender = side_field(_("Sent by"))
    starts_at = models.DateTimeField(_("From"), db_index=True)
    ends_at = models.DateTimeField(_("Until"), null=True, blank=True, db_index=True)
    description = models.TextField(_("Description"))
    urgent_reason = models.TextField(_("Why the repair is urgent"), blank=True)
    both_switch = models.BooleanField(_("Both parties switch"), null=True, blank=True)
    coordinator = side_field(_("Coordinating party"))
    coordinator_name = models.CharField(_("Coordinator"), max_length=100, blank=True)
    incident = models.ForeignKey(
        Incident, models.PROTECT, verbose_name=_("Incident"), null=True, blank=True, related_name="+"
    )
    other_gos = models.CharField(_("Coupled to GOS"), max_length=100, blank=True)
    tso_leader = models.CharField(_("The TSO’s project leader"), max_length=100, blank=True)
    dso_leader = models.CharField(_("The DSO’s project leader"), max_length=100, blank=True)

    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.OPEN)
    remark = models.TextField(_("Remark"), blank=True)
    urgent = models.BooleanField(_("Urgent"), default=False)
    announced_at = models.DateTimeField(_("Announced at"))
    author = models.ForeignKey(User, models.PROTECT, verbose_name=_("Written by"), null=True, related_name="+")
    confirmed_at = models.DateTimeField(_("Confirmed at"), null=True, blank=True)
    confirmer = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("Confirmed by"), null=True, blank=True, related_name="+"
    )
    answer = models.CharField(_("Answer"), max_length=8, choices=Answer, blank=True, default="", db_default="")
    reason = models.TextField(_("Reason"), blank=True, default="", db_default="")
    offered_starts_at = models.DateTimeField(_("Start offered"), null=True, blank=True)
    offered_ends_at = models.DateTimeField(_("End offered"), null=True, blank=True)
    answered_at = models.DateTimeField(_("Answered at"), null=True, blank=True)
    answerer = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("Answered by"), null=True, blank=True, related_name="+"
    )
    of_visit = models.BooleanField(default=False, db_default=False, editable=False)
    awaits = side_field(_("Awaiting an answer"), editable=False)
    told = models.BooleanField(default=False, editable=False)
    told_at = models.DateTimeField(null=True, editable=False, db_index=True)
    stood_in = models.BooleanField(default=False, db_default=False, editable=False)
    passed_to = models.ForeignKey(Party, models.SET_NULL, null=True, editable=False, related_name="+")
    fingerprint = models.CharField(max_length=64, editable=False)
    uid = models.UUIDField(default=uuid4, editable=False)

    duplicate = "", say("This notice has been sent already.")
    derived_fields = frozenset({"awaits", "told", "told_at", "stood_in", "passed_to", "fingerprint", "of_visit"})
    personal_fields = frozenset({"coordinator_name", "tso_leader", "dso_leader"})

    class Meta:
        verbose_name = _("Notice")
        verbose_name_plural = _("Notices")
        constraints = [
            models.UniqueConstraint(fields=["fingerprint"], condition=models.Q(state=State.OPEN), name="notice_once"),
            models.CheckConstraint(condition=models.Q(ends_at__gte=models.F("starts_at")), name="notice_ends_later"),
        ]

    def __str__(self) -> str:
        return f"#{self.pk} · {self.about}"

    @property
    def audit_topic(self) -> str:
        return f"notice:{self.pk}"

    @property
    def about(self) -> str:
        return str(self.station or self.place or self.dso)

    @property
    def page(self) -> str:
        return url("notice", self.pk)
