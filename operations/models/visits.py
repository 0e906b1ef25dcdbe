from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from core.ui.cells import url
from operations.models.base import Exchanged, station_field
from stations.models.stations import side_field


class Visit(Exchanged):
    """A visit to a station. `voucher` signed the visitor in, and so vouched for them on behalf of the `sender`."""

    station = station_field()
    sender = side_field(_("Sent by"))
    visitor = models.CharField(_("Visitor"), max_length=100)
    mobile = models.CharField(_("Mobile number"), max_length=30, blank=True)
    purpose = models.CharField(_("Purpose"), max_length=200, blank=True)
    voucher = models.ForeignKey(User, models.PROTECT, verbose_name=_("Vouched for by"), null=True, related_name="+")
    entered_at = models.DateTimeField(_("Signed in"), db_index=True)
    left_at = models.DateTimeField(_("Signed out"), null=True, blank=True, db_index=True)

    duplicate = "visitor", say("This visitor is signed in here already.")
    # Personal data stays out of the audit trail, whose entries can never be erased.
    secret_fields = frozenset({"visitor", "mobile"})

    class Meta:
        verbose_name = _("Visit")
        verbose_name_plural = _("Visits")
        constraints = [
            models.UniqueConstraint(
                "station", "dso", "sender", Lower("visitor"), condition=models.Q(left_at=None), name="on_site_once"
            )
        ]

    def __str__(self) -> str:
        return f"#{self.pk} · {self.about}"

    @property
    def page(self) -> str:
        return f"{url('station-operations', self.station.code)}#visits"


class Keys(Exchanged):
    """The key arrangements of a station: who holds which key, and how to get in."""

    station = station_field()
    arrangement = models.TextField(_("Key arrangements"), blank=True)

    # The way into a station does not belong in a trail that is kept for ever.
    secret_fields = frozenset({"arrangement"})

    class Meta:
        verbose_name = _("Key arrangements")
        verbose_name_plural = _("Key arrangements")
        constraints = [models.UniqueConstraint(fields=["station", "dso"], name="one_key_arrangement")]

    def __str__(self) -> str:
        return str(self.station.code)

    @property
    def page(self) -> str:
        return f"{url('station-operations', self.station.code)}#keys"
