from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from parties.models import Party, Tracked


class FileStatus(models.TextChoices):
    PREVIEWED = "previewed", _("Waiting to be loaded")
    LOADED = "loaded", _("Loaded")
    UNCHANGED = "unchanged", _("Nothing new")
    REFUSED = "refused", _("Refused")
    DISCARDED = "discarded", _("Discarded")


class InboxFile(Tracked):
    """It belongs to its sender's party: the TSO's files speak of every DSO. One from the command line has none."""

    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    size = models.PositiveBigIntegerField(_("File size"))
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), null=True, related_name="+")
    sender = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, verbose_name=_("Sent by"), null=True, related_name="+"
    )
    received_at = models.DateTimeField(_("Received"), default=timezone.now, editable=False)
    type = models.CharField(_("Type"), max_length=32)
    status = models.CharField(_("Status"), max_length=10, choices=FileStatus)
    decimal = models.CharField(_("Decimal mark"), max_length=5, blank=True)
    report = models.JSONField(editable=False)

    party_path = "party"
    write_lock = ""
    derived_fields = frozenset({"report"})

    class Meta:
        verbose_name = _("File")
        verbose_name_plural = _("Files")

    def __str__(self) -> str:
        return self.name
