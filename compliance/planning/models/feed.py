from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from compliance.planning.columns import FEED_CONTENT, FEED_LANGUAGES
from core.fields import choices_of
from core.models import Tracked


class CalendarLink(Tracked):
    """A user's secret link to a calendar feed. As with an API token, only a digest of the secret is stored."""

    user = models.OneToOneField(User, models.PROTECT, verbose_name=_("User"), related_name="+")
    digest = models.CharField(_("Link"), max_length=64, unique=True)
    content = models.CharField(_("Shows"), max_length=4, choices=choices_of(FEED_CONTENT))
    language = models.CharField(_("Language"), max_length=2, choices=FEED_LANGUAGES)
    created_at = models.DateTimeField(_("Created on"), default=timezone.now, editable=False)

    party_path = "user__party"
    write_lock = ""
    secret_fields = frozenset({"digest"})

    class Meta:
        verbose_name = _("Calendar link")
        verbose_name_plural = _("Calendar links")

    def __str__(self) -> str:
        return self.user.audit_label
