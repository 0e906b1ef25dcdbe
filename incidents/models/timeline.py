"""An incident's timeline and attachments.

A row is for one DSO and the TSO. What the TSO tells all is stored once per DSO, so that no DSO learns of the others.
"""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.parties.models import Party
from incidents.models.incident import OfIncident, Via


class EntryKind(models.TextChoices):
    REPORTED = "reported", _("Reported")
    UNREACHABLE = "unreachable", _("No dispatching contact")
    REPEATED = "repeated", _("Repeat")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    CALL = "call", _("Call")
    NOTE = "note", _("Note")
    MEASURE = "measure", _("Measure taken")
    ATTACHED = "attached", _("File attached")
    RESOLVED = "resolved", _("Resolved")
    CLOSED = "closed", _("Closed")
    REOPENED = "reopened", _("Reopened")


class Entry(OfIncident):
    """An entry in the timeline, which is never changed.

    Without `dso` it is for the TSO alone. `party` is the one that was told, was called or acknowledged.
    """

    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, related_name="+")
    at = models.DateTimeField(_("Time"))
    kind = models.CharField(_("Kind"), max_length=12, choices=EntryKind)
    author = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), null=True, related_name="+")
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), null=True, related_name="+")
    name = models.CharField(_("Name"), max_length=100, blank=True)
    via = models.CharField(_("Through"), max_length=8, choices=Via, blank=True)
    repeat = models.PositiveIntegerField(_("Repeats"), null=True)
    text = models.TextField(_("Text"), blank=True)

    party_path = "dso"
    secret_fields = frozenset({"name"})

    class Meta:
        verbose_name = _("Entry in an incident’s timeline")
        verbose_name_plural = _("Timelines of incidents")


class Attachment(OfIncident):
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    name = models.CharField(_("File"), max_length=255)
    content_type = models.CharField(_("Type"), max_length=32)
    size = models.PositiveIntegerField(_("File size"))
    sha256 = models.CharField("SHA-256", max_length=64)

    party_path = "dso"

    class Meta:
        verbose_name = _("Attachment")
        verbose_name_plural = _("Attachments")
