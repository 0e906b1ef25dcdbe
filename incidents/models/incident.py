from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.fields import choices_of
from core.models import Tracked
from core.parties.models import Party
from incidents.columns import CATEGORIES, SEVERITIES
from stations.models import Station


class Status(models.TextChoices):
    OPEN = "open", _("Open")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    RESOLVED = "resolved", _("Resolved")
    CLOSED = "closed", _("Closed")


class Via(models.TextChoices):
    PORTAL = "portal", _("Portal")
    API = "api", _("API")
    LINK = "link", _("Link in a message")
    CALL = "call", _("Telephone")


class Incident(Tracked):
    """The facts of an incident that every party may read. Whatever differs between parties is in their `Part`."""

    category = models.CharField(_("Category"), max_length=16, choices=choices_of(CATEGORIES))
    severity = models.CharField(_("Severity"), max_length=8, choices=choices_of(SEVERITIES))
    summary = models.CharField(_("Summary"), max_length=200)
    description = models.TextField(_("Details"), blank=True)
    began_at = models.DateTimeField(_("Began"))
    detected_at = models.DateTimeField(_("Detected"))
    reported_at = models.DateTimeField(_("Reported"), db_index=True)
    reporter = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    reported_by = models.ForeignKey(User, models.PROTECT, verbose_name=_("Reported by"), related_name="+")
    # Digests of the reporter's idempotency key, and of what was reported under it.
    request_key = models.CharField(max_length=64, blank=True, editable=False)
    request_content = models.CharField(max_length=64, blank=True, editable=False)

    party_path = "reporter"
    write_lock = ""
    derived_fields = frozenset({"request_key", "request_content"})

    class Meta:
        verbose_name = _("Incident")
        verbose_name_plural = _("Incidents")
        constraints = [
            models.UniqueConstraint(
                fields=["reporter", "request_key"], condition=~models.Q(request_key=""), name="one_incident_per_key"
            )
        ]

    def __str__(self) -> str:
        return f"#{self.pk}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=Part._base_manager.filter(party=dso_id).values("incident"))

    @property
    def audit_topic(self) -> str:
        return f"incident:{self.pk}"


class OfIncident(Tracked):
    """A row that belongs to an incident.

    `edit_incident` locks per incident, so a write never waits for the register.
    """

    incident = models.ForeignKey(Incident, models.PROTECT, verbose_name=_("Incident"), related_name="+")

    write_lock = ""

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"#{self.incident_id}"

    @property
    def audit_topic(self) -> str:
        return f"incident:{self.incident_id}"


class Part(OfIncident):
    """One party's side of an incident.

    A DSO's status and times say how it stands between that DSO and the TSO; the TSO's are those of the DSO that is
    furthest behind. So a DSO sees the TSO's part only of what it reported itself, where there is no other DSO.

    `acknowledged_at` is this party's own acknowledgement, and `answered_at` that of the party that did not report.
    """

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    status = models.CharField(_("Status"), max_length=12, choices=Status, default=Status.OPEN, db_index=True)
    answered_at = models.DateTimeField(_("Acknowledged by the other party"), null=True)
    resolved_at = models.DateTimeField(_("Resolved"), null=True)
    closed_at = models.DateTimeField(_("Closed"), null=True)

    acknowledged_at = models.DateTimeField(_("Acknowledged"), null=True)
    acknowledged_via = models.CharField(_("Through"), max_length=8, choices=Via, blank=True)
    acknowledged_by = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"), null=True, related_name="+")
    acknowledged_name = models.CharField(_("Name"), max_length=100, blank=True)

    repeats = models.PositiveIntegerField(_("Repeats"), default=0)
    told_at = models.DateTimeField(_("Last told"))
    unreachable = models.BooleanField(_("No dispatching contact"), default=False)
    search_text = models.TextField(editable=False)

    party_path = "party"
    derived_fields = frozenset({"told_at", "search_text"})
    secret_fields = frozenset({"acknowledged_name"})

    class Meta:
        verbose_name = _("Party to an incident")
        verbose_name_plural = _("Parties to incidents")
        constraints = [models.UniqueConstraint(fields=["party", "incident"], name="one_part_per_party")]
        indexes = [models.Index(fields=["told_at"], condition=models.Q(acknowledged_at=None), name="part_awaited")]

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(party=dso_id) | models.Q(incident__reporter=dso_id)


class Affected(OfIncident):
    """A station, with the DSO and the name that it had at that moment."""

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name="+")
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    name = models.CharField(_("Name"), max_length=100, blank=True)

    party_path = "dso"

    class Meta:
        verbose_name = _("Station in an incident")
        verbose_name_plural = _("Stations in incidents")
        constraints = [models.UniqueConstraint(fields=["incident", "station"], name="affected_once")]
