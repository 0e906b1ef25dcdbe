from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import ACCOUNTS_LOCK, User
from core.models import Private, Tracked
from core.parties.models import Party


class Subscription(Tracked):
    """A user's wish to get the report each month. `next_month` is the first one that has not been mailed to them."""

    user = models.OneToOneField(User, models.PROTECT, verbose_name=_("User"), related_name="+")
    next_month = models.DateField(editable=False)

    party_path = "user__party"
    write_lock = ACCOUNTS_LOCK
    derived_fields = frozenset({"next_month"})

    class Meta:
        verbose_name = _("Monthly report by e-mail")
        verbose_name_plural = _("Monthly reports by e-mail")

    def __str__(self) -> str:
        return self.user.audit_label

    @property
    def audit_topic(self) -> str:
        return f"user:{self.user_id}"


class Edition(Private):
    """A report as it was mailed to a party's users in one language. `sheet` is all that its PDF shows.

    So the attachment agrees with the e-mail's text, and the worker that also sends incidents calculates nothing.
    """

    party = models.ForeignKey(Party, models.PROTECT, related_name="+")
    month = models.DateField()
    name = models.TextField()
    sheet = models.JSONField()

    party_path = "party"

    def __str__(self) -> str:
        return self.name
