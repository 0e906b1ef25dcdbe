"""Models for acknowledging and disputing a record that the other side made."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from compliance.models.instruments import InstrumentTest, keeper_paths
from compliance.models.records import Report, exactly_one
from compliance.models.series import SeriesCheck
from compliance.models.signable import person_field
from compliance.models.work import Control, Cost
from core.fields import choices_of
from core.models import Private, Tracked
from core.parties.columns import SIDE
from core.parties.models import Party
from stations.models import Placement

Answerable = Control | SeriesCheck | Placement | Cost | InstrumentTest

# The models that can be answered, by the field of `AboutRecord` that refers to each.
ANSWERABLE: dict[str, type[Answerable]] = {
    "control": Control,
    "series_check": SeriesCheck,
    "placement": Placement,
    "cost": Cost,
    "instrument_test": InstrumentTest,
}
# The lookups from an `AboutRecord` to the DSO that has its record today.
DSO_PATHS = (
    "control__meter__keeper",
    "series_check__station__current_dso",
    "placement__station__current_dso",
    "cost__dso",
    *keeper_paths("instrument_test__instrument__"),
)


def field_for(record: Answerable) -> str:
    return next(name for name, model in ANSWERABLE.items() if isinstance(record, model))


class AboutRecord(models.Model):
    """Base for a row about one record that can be answered. `side` answers, or is to answer."""

    control = models.ForeignKey(Control, models.CASCADE, verbose_name=_("Control"), null=True, related_name="+")
    series_check = models.ForeignKey(
        SeriesCheck, models.CASCADE, verbose_name=_("Series check"), null=True, related_name="+"
    )
    placement = models.ForeignKey(Placement, models.CASCADE, verbose_name=_("Placement"), null=True, related_name="+")
    cost = models.ForeignKey(Cost, models.CASCADE, verbose_name=_("Cost"), null=True, related_name="+")
    instrument_test = models.ForeignKey(
        InstrumentTest, models.CASCADE, verbose_name=_("Instrument test"), null=True, related_name="+"
    )
    side = models.CharField(_("Party"), max_length=3, choices=choices_of(SIDE))

    class Meta:
        abstract = True

    @property
    def record(self) -> Answerable:
        record = self.control or self.series_check or self.placement or self.cost or self.instrument_test
        assert record is not None
        return record


class AnswerState(models.TextChoices):
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    DISPUTED = "disputed", _("Disputed")
    REPLIED = "replied", _("Replied")


class Answer(AboutRecord, Tracked):
    """An acknowledgement, a dispute, or the author's reply to one. It stays with `dso` when the record moves on.

    `report` is the version that was in force, if the record was signed.
    """

    report = models.ForeignKey(Report, models.PROTECT, verbose_name=_("Report"), null=True, related_name="answers")
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    state = models.CharField(_("Status"), max_length=12, choices=AnswerState)
    comment = models.TextField(_("Comment"), blank=True)
    given_by = person_field()
    given_at = models.DateTimeField(default=timezone.now, editable=False)

    party_path = "dso"
    derived_fields = frozenset({"given_by"})

    class Meta:
        verbose_name = _("Answer to a record")
        verbose_name_plural = _("Answers to records")
        constraints = [exactly_one(ANSWERABLE, "answer_about_one_record")]

    def __str__(self) -> str:
        return str(self.report or self.record)

    @property
    def audit_topic(self) -> str:
        return self.record.audit_topic


class AcceptanceState(models.TextChoices):
    WAITING = "waiting", _("Not answered")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    DISPUTED = "disputed", _("Disputed")


class Acceptance(AboutRecord, Private):
    """Where a record stands with one side. Only `compliance.acceptance` writes it.

    `waits` says that this side has not answered since the record was made, changed or defended. A dispute outlasts
    that: only the side that raised it ends it.

    `before` holds what the rules would read without the writes that this side has not acknowledged: the earlier values
    by field, or `absent` for a new record, with the placement that it `replaces`. Empty, it is about the whole record.
    """

    state = models.CharField(_("Status"), max_length=12, choices=AcceptanceState)
    waits = models.BooleanField()
    since = models.DateTimeField()
    before = models.JSONField(default=dict)

    class Meta:
        indexes = [models.Index(fields=["state", "waits", "side"], name="acceptances_to_count")]
        constraints = [
            exactly_one(ANSWERABLE, "acceptance_about_one_record"),
            *(models.UniqueConstraint(fields=[name, "side"], name=f"{name}_accepted_once") for name in ANSWERABLE),
        ]

    def __str__(self) -> str:
        return self.state

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(*((path, dso_id) for path in DSO_PATHS), _connector=models.Q.OR)
