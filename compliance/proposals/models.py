from datetime import date
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from common.types import Values
from core.models import Tracked
from core.parties.models import Party
from stations.amendments import CHANGE, VOLUME, Amendment
from stations.models import Station

_DATES = ("from", "closed_on")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    CONFIRMED = "confirmed", _("Confirmed")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    REPLACED = "replaced", _("Replaced")


class Proposal(Tracked):
    """An `Amendment` that a DSO asks for. It stays with that DSO when the station passes to another.

    What it asks never changes: a newer value is a new row. So whoever confirms an id confirms what they saw.
    """

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name="+")
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    subject = models.CharField(max_length=8)
    about = models.CharField(max_length=20)
    old = models.JSONField(null=True)
    new = models.JSONField(null=True)
    # The amendment in words, for the audit trail, which keeps only plain values.
    summary = models.TextField(_("Proposal"))
    file = models.CharField(_("File"), max_length=255, blank=True)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(_("Proposed on"), default=timezone.now)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.WAITING, db_index=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(_("Reason"), blank=True)

    party_path = "dso"
    duplicate = "", say("A colleague has just proposed a change to the same fact. Nothing was saved: try again.")
    derived_fields = frozenset(
        {"dso_id", "subject", "about", "old", "new", "file", "proposed_by_id", "decided_by_id", "decided_at"}
    )
    changes_nothing_yet = True

    class Meta:
        verbose_name = _("Proposal")
        verbose_name_plural = _("Proposals")
        constraints = [
            models.UniqueConstraint(
                fields=["station", "dso", "subject", "about"],
                condition=models.Q(state="waiting"),
                name="one_proposal_per_fact",
            )
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.about}"

    @property
    def key(self) -> tuple[int | None, str, str] | None:
        return (self.station_id, self.subject, self.about) if self.station_id else None

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"

    @property
    def amendment(self) -> Amendment:
        return amendment_from(self.subject, self.about, self.old, self.new)


# A stored proposal keeps waiting when its station moves, as a move can be dated ahead or undone.
STILL_WAITS = models.Q(state=State.WAITING, dso=models.F("station__current_dso"))


def fields_of(amendment: Amendment) -> dict[str, Any]:
    old, new = (
        values and {name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()}
        for values in (amendment.old, amendment.new)
    )
    return {"subject": amendment.subject, "about": str(amendment.key), "old": old, "new": new}


def amendment_from(subject: str, about: str, old: Values | None, new: Values | None) -> Amendment:
    key = date.fromisoformat(about) if subject == CHANGE else int(about) if subject == VOLUME else about
    return Amendment(subject, key, _with_dates(old), _with_dates(new))


def _with_dates(values: Values | None) -> Values | None:
    return values and values | {name: date.fromisoformat(values[name]) for name in _DATES if values.get(name)}
