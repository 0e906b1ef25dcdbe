"""Approvals and locked statements. An open statement is not stored, but calculated from the costs."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.fields import MessageField, ScaledDecimalField, choices_of
from core.models import Private, Tracked
from core.parties.columns import SIDE
from core.parties.models import Party
from stations.models import Station


def topic_of(dso_id: int, year: int) -> str:
    return f"statement:{dso_id}:{year}"


class OfStatement(Tracked):
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    year = models.PositiveSmallIntegerField(_("Year"))
    checksum = models.CharField(_("Checksum"), max_length=64)

    party_path = "dso"

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.dso.code} · {self.year}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.dso_id, self.year)


class Approval(OfStatement):
    """A party's latest approval. It has lapsed if the statement's lines have another checksum."""

    side = models.CharField(_("Party"), max_length=3, choices=choices_of(SIDE))
    dso_owes_tso = ScaledDecimalField(_("DSO owes TSO"), places=2, padded=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+")
    at = models.DateTimeField(editable=False)

    derived_fields = frozenset({"by", "by_id", "at"})

    class Meta:
        verbose_name = _("Approval of a cost statement")
        verbose_name_plural = _("Approvals of cost statements")
        constraints = [models.UniqueConstraint(fields=["dso", "year", "side"], name="one_approval_a_side")]


class LockedStatement(OfStatement):
    class Meta:
        verbose_name = _("Locked cost statement")
        verbose_name_plural = _("Locked cost statements")
        constraints = [models.UniqueConstraint(fields=["dso", "year"], name="one_statement_a_year")]


class BookedLine(Private):
    """A `ledger.Line` of a locked statement, whose audit entry vouches for it by the checksum.

    It outlives its cost, and so refers to that by a bare id. A reversal holds the amount that it takes back.
    """

    statement = models.ForeignKey(LockedStatement, models.PROTECT, related_name="lines")
    cost_id = models.BigIntegerField(db_index=True)
    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    station_code = models.CharField(max_length=32)
    date = models.DateField()
    kind = models.CharField(max_length=24)
    reference = models.CharField(max_length=100, blank=True)
    amount = ScaledDecimalField(places=2, padded=True)
    paid_by = models.CharField(max_length=3)
    borne_by = models.CharField(max_length=3)
    reason = MessageField()
    reversal = models.BooleanField()

    party_path = "statement__dso"

    class Meta:
        indexes = [models.Index(fields=["cost_id", "station", "date"], name="booked_as_it_is")]
        constraints = [models.CheckConstraint(condition=~models.Q(borne_by=""), name="booked_line_has_a_bearer")]

    def __str__(self) -> str:
        return f"{self.station_code} · {self.date}"


class Summary(Private):
    """A statement's status and totals, and the earlier years that it `corrects`.

    Only `compliance.statements.summaries` writes it.
    """

    dso = models.ForeignKey(Party, models.DO_NOTHING, related_name="+")
    year = models.PositiveSmallIntegerField()
    status = models.CharField(max_length=12)
    borne_by_tso = ScaledDecimalField(places=2, padded=True)
    borne_by_dso = ScaledDecimalField(places=2, padded=True)
    unallocated = ScaledDecimalField(places=2, padded=True)
    dso_owes_tso = ScaledDecimalField(places=2, padded=True)
    corrects = models.JSONField(default=list)

    party_path = "dso"

    def __str__(self) -> str:
        return f"{self.year} · {self.status}"
