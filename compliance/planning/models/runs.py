from typing import ClassVar, Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from compliance.planning.models.crew import OwnPartyManager
from core.fields import MessageField
from core.models import Tracked
from core.parties.models import Party


class RunStatus(models.TextChoices):
    QUEUED = "queued", _("In the queue")
    SOLVING = "solving", _("Being planned")
    READY = "ready", _("Waiting to be stored")
    FAILED = "failed", _("Not planned")
    STORING = "storing", _("Being stored")
    STORED = "stored", _("Stored as drafts")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")


BUSY = (RunStatus.QUEUED, RunStatus.SOLVING, RunStatus.STORING, RunStatus.UNDOING)


class Run(Tracked):
    """One party's request to plan a period, with what the solver proposes. It changes no plan until it is stored."""

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    first = models.DateField(_("From"))
    last = models.DateField(_("Until"))
    dso = models.ForeignKey(Party, models.CASCADE, verbose_name=_("DSO"), null=True, related_name="+")
    region = models.CharField(_("Region"), max_length=100, blank=True)
    # The ids of the users to plan for. If it is empty, all the party's technicians.
    people = models.JSONField(default=list, editable=False)
    every_instrument = models.BooleanField(_("Also the other party’s instruments"), default=False)
    status = models.CharField(_("Status"), max_length=8, choices=RunStatus, default=RunStatus.QUEUED)

    # `compliance.planning.runs.proposal` describes these two.
    totals = models.JSONField(default=dict, editable=False)
    proposal = models.JSONField(default=dict, editable=False)
    # Why the latest step failed, or what it left out.
    remark = MessageField(null=True, editable=False)

    # The job: who asked for the present step, and how far it is. Nobody works on it once `leased_until` has passed.
    actor = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    actor_channel = models.CharField(max_length=8, editable=False)
    progress = models.PositiveSmallIntegerField(default=0, editable=False)
    leased_until = models.DateTimeField(default=timezone.now, editable=False)
    attempts = models.PositiveSmallIntegerField(default=0, editable=False)

    objects: ClassVar[OwnPartyManager[Self]] = OwnPartyManager()

    party_path = "party"
    write_lock = ""
    derived_fields = frozenset(
        {"author", "people", "totals", "proposal", "remark", "actor_id", "actor_channel"}
        | {"progress", "leased_until", "attempts"}
    )

    class Meta:
        verbose_name = _("Planning run")
        verbose_name_plural = _("Planning runs")

    def __str__(self) -> str:
        return f"{self.first} – {self.last}"

    @property
    def is_busy(self) -> bool:
        return self.status in BUSY
