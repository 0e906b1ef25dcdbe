from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

# Their tables and migrations belong to this app, so Django must find them from here.
import core.audit.models
import core.idempotency.models  # noqa: F401
from common.messages import say
from core.fields import choices_of
from core.models import Tracked
from core.parties.columns import DSO, LANGUAGE, PARTY_ROLE, SERIES_INTERVAL, TSO


class Party(Tracked):
    code = models.CharField(_("Code"), max_length=32, unique=True)
    name = models.CharField(_("Name"), max_length=100)
    role = models.CharField(_("Role"), max_length=3, choices=choices_of(PARTY_ROLE), default=DSO)
    gln = models.CharField(_("GLN"), max_length=13, blank=True)
    enterprise_number = models.CharField(_("Enterprise number"), max_length=20, blank=True)
    language = models.CharField(_("Language"), max_length=2, choices=choices_of(LANGUAGE), blank=True)

    party_path = "pk"
    duplicate = "name", say("Another party has this name or code.")

    class Meta:
        verbose_name = _("Party")
        verbose_name_plural = _("Parties")
        constraints = [
            models.UniqueConstraint(Lower("code"), name="party_code_once"),
            models.UniqueConstraint(Lower("name"), name="party_name_once"),
            models.UniqueConstraint(fields=["role"], condition=models.Q(role=TSO), name="one_tso"),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk=dso_id) | models.Q(role=TSO)

    @property
    def key(self) -> str:
        return self.code

    @property
    def audit_label(self) -> str:
        return self.code

    @property
    def audit_topic(self) -> str:
        return f"party:{self.pk}"


class Agreement(Tracked):
    """The agreement between the TSO and one DSO. Each DSO has one from the moment that it is created."""

    dso = models.OneToOneField(Party, models.PROTECT, verbose_name=_("DSO"), related_name="agreement")
    reference = models.CharField(_("Agreement reference"), max_length=100, blank=True)
    signed_on = models.DateField(_("Signed on"), null=True, blank=True)
    in_force_on = models.DateField(_("In force from"), null=True, blank=True)
    ended_on = models.DateField(_("Ended on"), null=True, blank=True)
    series_interval = models.CharField(
        _("Interval between series checks"), max_length=16, choices=choices_of(SERIES_INTERVAL), default="year"
    )
    corrective_days = models.PositiveSmallIntegerField(_("Days for corrective work"), default=90)

    party_path = "dso"

    class Meta:
        verbose_name = _("Agreement")
        verbose_name_plural = _("Agreements")
        constraints = [
            models.CheckConstraint(condition=models.Q(corrective_days__gte=1), name="corrective_days_positive")
        ]

    def __str__(self) -> str:
        return self.dso.name

    @property
    def audit_topic(self) -> str:
        return f"agreement:{self.dso_id}"
