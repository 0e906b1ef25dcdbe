"""A correction as it is drafted, each party's answers, and the versions that both have approved."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.energy.columns import SHAPES
from compliance.models import Control, InstrumentTest, SeriesCheck
from core.fields import ScaledDecimalField, choices_of
from core.models import Private, Shared, Tracked
from core.parties.columns import SIDE, TSO
from core.parties.models import Party
from core.parties.sides import author_field
from formats.tables.months import iso_month
from stations.models import AtStation, Line


def _source(model: type[models.Model]) -> models.ForeignKey:
    label = model._meta.verbose_name
    return models.ForeignKey(model, models.PROTECT, verbose_name=label, null=True, blank=True, related_name="+")


class Correction(AtStation):
    """Says that a line measured wrong from `start` up to `end`. Without an `error`, its control's curve gives that.

    This is the draft. What holds is its latest `Version`.
    """

    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line"), related_name="+")
    start = models.DateTimeField(_("From"))
    end = models.DateTimeField(_("Until"))
    shape = models.CharField(_("Shape"), max_length=4, choices=choices_of(SHAPES))
    error = ScaledDecimalField(_("Error of indication"), places=4, null=True, blank=True)
    energy_only = models.BooleanField(_("Only the energy was wrong"), default=False)
    typed_months = models.TextField(_("Energy per month"), blank=True)
    remark = models.TextField(_("What was wrong"), blank=True)
    series_check = _source(SeriesCheck)
    control = _source(Control)
    instrument_test = _source(InstrumentTest)
    withdrawn = models.BooleanField(_("Withdrawn"), default=False)
    author = author_field(_("Recorded by"))

    class Meta:
        verbose_name = _("Energy correction")
        verbose_name_plural = _("Energy corrections")
        indexes = [models.Index(fields=["end"], name="corrections_by_end")]
        constraints = [
            models.CheckConstraint(condition=models.Q(end__gt=models.F("start")), name="correction_has_hours"),
            models.CheckConstraint(condition=~models.Q(error=None, control=None), name="correction_has_an_error"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.line.name}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.pk)


def topic_of(correction: int) -> str:
    return f"correction:{correction}"


class _OfCorrection(Tracked):
    correction = models.ForeignKey(
        Correction, models.PROTECT, verbose_name=_("Energy correction"), related_name="%(class)ss"
    )
    number = models.PositiveSmallIntegerField(_("Version"))
    checksum = models.CharField(_("Checksum"), max_length=64)

    party_path = "correction__station__current_dso"

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.correction} · {self.number}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.correction_id)


class Answer(_OfCorrection):
    """A party's approval of the figures with this checksum or, with a `comment`, its dispute. Its latest one counts."""

    side = models.CharField(_("Party"), max_length=3, choices=choices_of(SIDE))
    comment = models.TextField(_("What you dispute"), blank=True)
    # The `version` of the draft, so that an approval does not come back with an edit that restores its figures.
    draft = models.PositiveIntegerField(editable=False)
    party = models.ForeignKey(Party, models.PROTECT, editable=False, related_name="+")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+")
    at = models.DateTimeField(editable=False)

    derived_fields = frozenset({"draft", "party", "party_id", "by", "by_id", "at"})

    class Meta:
        verbose_name = _("Answer to a correction")
        verbose_name_plural = _("Answers to corrections")

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """Match the answers at a DSO's stations, except those that a station's former DSO gave."""
        return super().visible_to(dso_id) & (models.Q(side=TSO) | models.Q(party=dso_id))


class Version(_OfCorrection):
    """What both parties have approved. `checksum` is that of the `content`, which holds the hash of the `hours`."""

    start = models.DateTimeField(_("From"))
    end = models.DateTimeField(_("Until"))
    correction_kwh = models.BigIntegerField(_("Correction (kWh)"))
    content = models.TextField(editable=False)
    hours = models.BinaryField()

    derived_fields = frozenset({"content", "hours"})

    class Meta:
        verbose_name = _("Approved correction")
        verbose_name_plural = _("Approved corrections")
        constraints = [models.UniqueConstraint(fields=["correction", "number"], name="correction_version_once")]


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    AWAITING_TSO = "awaiting_tso", _("Waits for the TSO")
    AWAITING_DSO = "awaiting_dso", _("Waits for the DSO")
    DISPUTED = "disputed", _("Disputed")
    APPROVED = "approved", _("Approved")
    CHANGED = "changed", _("To approve again")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Summary(Private):
    """A correction's status and figures, stored for the lists. Only `compliance.energy.summaries` writes it."""

    correction = models.OneToOneField(Correction, models.DO_NOTHING, primary_key=True, related_name="summary")
    status = models.CharField(max_length=12, choices=Status)
    number = models.PositiveSmallIntegerField()
    checksum = models.CharField(max_length=64)
    correction_kwh = models.BigIntegerField(null=True)
    approved_kwh = models.BigIntegerField(null=True)
    months = models.JSONField()

    party_path = "correction__station__current_dso"

    def __str__(self) -> str:
        return self.status


class Price(Shared):
    """What a MWh of a gas month is worth, in euro."""

    month = models.DateField(_("Month"), unique=True)
    price = ScaledDecimalField(_("Price"), places=4)

    duplicate = "month", say("This month has a price already.")

    class Meta:
        verbose_name = _("Energy price")
        verbose_name_plural = _("Energy prices")

    def __str__(self) -> str:
        return iso_month(self.month)
