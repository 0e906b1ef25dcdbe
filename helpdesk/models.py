"""What the TSO's admin tells everyone. These rows belong to no DSO."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from parties.models import Tracked


class Shared(Tracked):
    party_path = None
    write_lock = "helpdesk"

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q()


class ClosingDay(Shared):
    date = models.DateField(_("Date"), unique=True)
    reason = models.CharField(_("Reason"), max_length=100, blank=True)

    duplicate = "date", say("That is a closing day already.")

    class Meta:
        verbose_name = _("Closing day")
        verbose_name_plural = _("Closing days")

    def __str__(self) -> str:
        return self.date.isoformat()
