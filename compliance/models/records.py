"""The signed reports and attached files of controls, series checks and instruments' tests."""

from collections.abc import Collection

from django.conf import settings
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from compliance.models.instruments import InstrumentTest, keeper_paths
from compliance.models.series import SeriesCheck
from compliance.models.work import Control
from core.models import Tracked

Record = SeriesCheck | Control | InstrumentTest
# The models that can be signed, by the field of `OfRecord` that refers to each.
SIGNABLE: dict[str, type[Record]] = {
    "series_check": SeriesCheck,
    "control": Control,
    "instrument_test": InstrumentTest,
}


def exactly_one(fields: Collection[str], name: str) -> models.CheckConstraint:
    each_alone = (models.Q(**{f"{other}__isnull": other != own for other in fields}) for own in fields)
    return models.CheckConstraint(condition=models.Q(*each_alone, _connector=models.Q.OR), name=name)


class OfRecord(Tracked):
    """Base for a row that belongs to a record that can be signed, and is visible to whoever sees that."""

    series_check = models.ForeignKey(
        SeriesCheck, models.PROTECT, verbose_name=_("Series check"), null=True, related_name="%(class)ss"
    )
    control = models.ForeignKey(
        Control, models.PROTECT, verbose_name=_("Control"), null=True, related_name="%(class)ss"
    )
    instrument_test = models.ForeignKey(
        InstrumentTest, models.PROTECT, verbose_name=_("Instrument test"), null=True, related_name="%(class)ss"
    )

    party_path = Coalesce(
        "series_check__station__current_dso", "control__meter__keeper", *keeper_paths("instrument_test__instrument__")
    )

    class Meta:
        abstract = True
        constraints = [exactly_one(SIGNABLE, "%(class)s_of_one_record")]

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        of_a_check = models.Q(series_check__station__current_dso=dso_id)
        return (
            of_a_check
            | Control.visible_to(dso_id, "control__")
            | InstrumentTest.visible_to(dso_id, "instrument_test__")
        )

    @property
    def record(self) -> Record:
        record = self.series_check or self.control or self.instrument_test
        assert record is not None
        return record

    @property
    def audit_topic(self) -> str:
        return self.record.audit_topic


class ReportState(models.TextChoices):
    ISSUED = "issued", _("Issued")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    DISPUTED = "disputed", _("Disputed")
    SUPERSEDED = "superseded", _("Superseded")
    VOIDED = "voided", _("Voided")


class Report(OfRecord):
    """One version of a record, frozen. `content` is canonical JSON, with the signer; only `state` ever changes."""

    number = models.PositiveSmallIntegerField(_("Version"))
    reason = models.TextField(_("Reason"), blank=True)
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, verbose_name=_("Signed by"), related_name="+")
    issued_at = models.DateTimeField(_("Issued on"))
    content = models.TextField(editable=False)
    sha256 = models.CharField("SHA-256", max_length=64)
    state = models.CharField(_("Status"), max_length=12, choices=ReportState, default=ReportState.ISSUED, db_index=True)

    # The audit trail holds its hash. The content has the signer's name, which the trail must not.
    derived_fields = frozenset({"content"})

    class Meta(OfRecord.Meta):
        verbose_name = _("Report")
        verbose_name_plural = _("Reports")
        constraints = [
            *OfRecord.Meta.constraints,
            models.UniqueConstraint(fields=["series_check", "number"], name="series_report_once"),
            models.UniqueConstraint(fields=["control", "number"], name="control_report_once"),
            models.UniqueConstraint(fields=["instrument_test", "number"], name="test_report_once"),
        ]

    def __str__(self) -> str:
        return f"{self.record} · v{self.number}"


class Attachment(OfRecord):
    name = models.CharField(_("File"), max_length=255)
    content_type = models.CharField(_("Type"), max_length=32)
    size = models.PositiveIntegerField(_("File size"))
    sha256 = models.CharField("SHA-256", max_length=64)
    # If the file is a signature: whose it is, and a digest of the readings that they saw.
    witness = models.CharField(_("Witness"), max_length=100, blank=True)
    witnessed = models.CharField(max_length=64, blank=True, editable=False)

    secret_fields = frozenset({"witness"})
    derived_fields = frozenset({"witnessed"})

    class Meta(OfRecord.Meta):
        verbose_name = _("Attachment")
        verbose_name_plural = _("Attachments")

    def __str__(self) -> str:
        return f"{self.record} · {self.name}"
