from django.db import models
from django.utils.translation import gettext_lazy as _

from common.faults import Stale
from core.models import Tracked
from core.parties.models import Party


class SavedMapping(Tracked):
    """A mapping that someone of a party has confirmed. The party's next file with the same headers is read by it."""

    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    name = models.CharField(_("File"), max_length=255)
    saved_at = models.DateTimeField(_("Saved on"))
    headers_digest = models.CharField(max_length=64, editable=False)
    document = models.JSONField(editable=False)

    party_path = "party"
    write_lock = ""
    derived_fields = frozenset({"headers_digest", "document"})
    duplicate = "", Stale().faults[0].message

    class Meta:
        verbose_name = _("Mapping")
        verbose_name_plural = _("Mappings")
        constraints = [models.UniqueConstraint(fields=["party", "headers_digest"], name="one_mapping_for_headers")]

    def __str__(self) -> str:
        return self.name
