from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.agreements.columns import ANNEXES
from core.models import Tracked
from core.parties.models import Party
from stations.models import Station

_LOCK = "agreements"


class WithFile(Tracked):
    """A row that describes a file. The file itself is in `core.exchange.originals`, under its hash."""

    name = models.CharField(_("File"), max_length=255, blank=True)
    content_type = models.CharField(_("Type"), max_length=32, blank=True)
    size = models.PositiveIntegerField(_("File size"), null=True, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)

    write_lock = _LOCK

    class Meta:
        abstract = True


class AnnexVersion(WithFile):
    """A version of an annex, in force from `in_force_on` until the next one. Its signed file may still be missing."""

    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    annex = models.PositiveSmallIntegerField(_("Annex"), choices=[(n, _(title.text)) for n, title in ANNEXES.items()])
    edition = models.CharField(_("Version"), max_length=40)
    in_force_on = models.DateField(_("In force from"))
    remarks = models.TextField(_("Remarks"), blank=True)

    party_path = "dso"
    duplicate = "version", say("The annex has this version already.")

    class Meta:
        verbose_name = _("Version of an annex")
        verbose_name_plural = _("Versions of annexes")
        constraints = [
            models.UniqueConstraint("dso", "annex", Lower("edition"), name="annex_version_once"),
            models.UniqueConstraint(fields=["dso", "annex", "in_force_on"], name="one_annex_version_a_day"),
        ]

    def __str__(self) -> str:
        return f"{self.dso.code} · {self.annex} · {self.edition}"

    @property
    def audit_topic(self) -> str:
        return f"agreement:{self.dso_id}"


class Recompression(Tracked):
    """A station's recompression installation (annex 8), which passes to another DSO with its station.

    Annex 8 sets no rules yet. So this is not an `AtStation`, and saving it does not assess the station again.
    """

    station = models.OneToOneField(Station, models.PROTECT, verbose_name=_("Station"), related_name="+")
    in_service_on = models.DateField(_("In service from"), null=True, blank=True)
    description = models.TextField(_("Description"), blank=True)

    party_path = "station__current_dso"
    write_lock = _LOCK
    duplicate = "station", say("The station has a recompression installation already.")

    class Meta:
        verbose_name = _("Recompression installation")
        verbose_name_plural = _("Recompression installations")

    def __str__(self) -> str:
        return self.station.code

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"


class RecompressionDocument(WithFile):
    installation = models.ForeignKey(
        Recompression, models.PROTECT, verbose_name=_("Recompression installation"), related_name="documents"
    )
    added_on = models.DateField(_("Added on"))

    party_path = "installation__station__current_dso"
    duplicate = "attachment", say("This file is attached already.")

    class Meta:
        verbose_name = _("Recompression document")
        verbose_name_plural = _("Recompression documents")
        constraints = [models.UniqueConstraint(fields=["installation", "sha256"], name="recompression_document_once")]

    def __str__(self) -> str:
        return f"{self.installation} · {self.name}"

    @property
    def audit_topic(self) -> str:
        return self.installation.audit_topic
