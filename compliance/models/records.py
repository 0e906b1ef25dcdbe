"""The signed reports and attached files of controls and series checks."""

from django.conf import settings
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from compliance.models.series import SeriesCheck
from compliance.models.work import Control
from core.models import Tracked


class OfRecord(Tracked):
    """Base for a row that belongs to a series check or a control, and is visible to whoever sees that."""

    series_check = models.ForeignKey(
        SeriesCheck, models.PROTECT, verbose_name=_("Series check"), null=True, related_name="%(class)ss"
    )
    control = models.ForeignKey(
        Control, models.PROTECT, verbose_name=_("Control"), null=True, related_name="%(class)ss"
    )

    party_path = Coalesce("series_check__station__current_dso", "control__meter__keeper")

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=models.Q(series_check=None) ^ models.Q(control=None), name="%(class)s_of_one_record"
            )
        ]

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        control = Control._base_manager.filter(Control.visible_to(dso_id), pk=models.OuterRef("control"))
        return models.Q(series_check__station__current_dso=dso_id) | models.Q(models.Exists(control))

    @property
    def record(self) -> SeriesCheck | Control:
        record = self.series_check or self.control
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
        ]

    def __str__(self) -> str:
        return f"{self.record} · v{self.number}"


class Attachment(OfRecord):
    name = models.CharField(_("File"), max_length=255)
    content_type = models.CharField(_("Type"), max_length=32)
    size = models.PositiveIntegerField(_("File size"))
    sha256 = models.CharField("SHA-256", max_length=64)

    class Meta(OfRecord.Meta):
        verbose_name = _("Attachment")
        verbose_name_plural = _("Attachments")

    def __str__(self) -> str:
        return f"{self.record} · {self.name}"
