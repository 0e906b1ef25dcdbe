"""What the TSO's admin publishes to everyone. These rows belong to no DSO."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.helpdesk.columns import DEFAULT_DAYS_AHEAD, KINDS, UNAVAILABILITY
from common.dates import day_of
from common.messages import LANGUAGES, Message, Translator, say
from core.fields import ScaledDecimalField, choices_of
from core.models import Shared, Single
from core.ui.i18n import display_value


class ClosingDay(Shared):
    date = models.DateField(_("Date"), unique=True)
    reason = models.CharField(_("Reason"), max_length=100, blank=True)

    duplicate = "date", say("That is a closing day already.")

    class Meta:
        verbose_name = _("Closing day")
        verbose_name_plural = _("Closing days")

    def __str__(self) -> str:
        return self.date.isoformat()


class Desk(Single):
    phone = models.CharField(_("Telephone"), max_length=40, blank=True)
    email = models.CharField(_("E-mail address"), max_length=254, blank=True)
    address = models.TextField(_("Address"), blank=True)
    is_public = models.BooleanField(_("Public"), default=False)

    class Meta:
        verbose_name = verbose_name_plural = _("Help desk")

    def __str__(self) -> str:
        return self.email or self.phone


class Announcement(Shared):
    """Planned unavailability or news. `mailed_at` is cleared when something that the mail said changes."""

    kind = models.CharField(_("Kind"), max_length=16, choices=choices_of(KINDS))
    starts_at = models.DateTimeField(_("From"))
    ends_at = models.DateTimeField(_("Until"), db_index=True)
    days_ahead = models.PositiveSmallIntegerField(_("Days ahead"), default=DEFAULT_DAYS_AHEAD)
    banner_from = models.DateTimeField(editable=False)
    text_en = models.TextField(_("English"), blank=True)
    text_nl = models.TextField(_("Dutch"), blank=True)
    text_fr = models.TextField(_("French"), blank=True)
    is_public = models.BooleanField(_("Public"), default=False)
    mailed_at = models.DateTimeField(_("Mailed on"), null=True, blank=True)

    derived_fields = frozenset({"banner_from"})

    class Meta:
        verbose_name = _("Announcement")
        verbose_name_plural = _("Announcements")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ends_at__gt=models.F("starts_at")), name="announcement_ends_after_start"
            )
        ]

    def __str__(self) -> str:
        return f"#{self.pk} · {day_of(self.starts_at)}"

    @property
    def audit_topic(self) -> str:
        return f"announcement:{self.pk}"

    def text(self, language: str) -> tuple[str, str]:
        """Return the language and the text: in the language asked for, or else in the first that has one."""
        return next((code, text) for code in (language, *LANGUAGES) if (text := getattr(self, f"text_{code}")))

    def title(self, words: Translator) -> Message:
        if self.kind != UNAVAILABILITY:
            return KINDS.labels[self.kind]
        start, end = display_value(self.starts_at, words), display_value(self.ends_at, words)
        return say("Planned unavailability from {start} until {end} (Belgian time)", start=start, end=end)


class Figures(Single):
    """The fleet's totals as the admin published them. They are public for as long as this row exists."""

    as_of = models.DateField(_("Date"))
    in_scope = models.PositiveIntegerField(_("Stations in scope"))
    compliant = models.PositiveIntegerField(_("Compliant stations"))
    rate = ScaledDecimalField(_("Compliance rate"), places=1, padded=True)

    class Meta:
        verbose_name = verbose_name_plural = _("Public figures")

    def __str__(self) -> str:
        return self.as_of.isoformat()
