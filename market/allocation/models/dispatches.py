from datetime import timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Private
from core.parties.models import Party
from stations.models import Gos

# For how long after its deadline an unsent message is retried, and the TSO reminded of it.
TRIED_FOR = timedelta(90)


class Subject(models.TextChoices):
    KCFD = "kcfd", "KCFD"
    PROVISIONAL = "provisional_infeed", _("Provisional infeed")
    VALIDATED = "validated_infeed", _("Validated infeed")


class Dispatch(Private):
    """A message whose deadline has come: to one DSO, or to all those of a GOS. Only the TSO reads it."""

    subject = models.CharField(_("Message"), max_length=18, choices=Subject)
    # A KCFD's gas day, or the first day of the infeed's month.
    period = models.DateField(_("Period"))
    dso = models.ForeignKey(Party, models.CASCADE, null=True, related_name="+")
    gos = models.ForeignKey(Gos, models.CASCADE, null=True, related_name="+")
    due = models.DateField(_("Deadline"))
    sent_at = models.DateTimeField(_("Sent"), null=True)
    # A list of `Message`s: why it cannot be sent or, once it is sent, what it lacked.
    problems = models.JSONField(default=list)

    party_path = None

    class Meta:
        verbose_name = _("Scheduled message")
        verbose_name_plural = _("Scheduled messages")
        indexes = [models.Index(fields=["due"], name="dispatches_by_deadline")]
        constraints = [
            models.UniqueConstraint(fields=["subject", "period", "dso"], name="dispatch_once_per_dso"),
            models.UniqueConstraint(fields=["subject", "period", "gos"], name="dispatch_once_per_gos"),
        ]

    def __str__(self) -> str:
        return f"{Subject(self.subject).label} {self.period}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=())
