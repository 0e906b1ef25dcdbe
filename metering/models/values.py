from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.exchange.models import InboxFile
from core.fields import ScaledDecimalField
from core.models import Private
from formats.readings import MOST_PLACES
from metering.models.points import Point, shared_with


class Delivery(Private):
    """One file's values. They are staged in chunks, and nothing reads them until this is `published`."""

    file = models.ForeignKey(InboxFile, models.PROTECT, verbose_name=_("File"), related_name="+")
    published = models.BooleanField(default=False)
    by_tso = models.BooleanField()
    # When the file says that it was made, or else when it came in; never later than that.
    issued_at = models.DateTimeField()
    # These three come from an NPS file's name.
    sender_gln = models.CharField(_("Sender"), max_length=13, blank=True)
    receiver_gln = models.CharField(_("Receiver"), max_length=13, blank=True)
    number = models.PositiveIntegerField(_("Sequence number"), null=True)

    party_path = "file__party"

    class Meta:
        verbose_name = _("Delivery of values")
        verbose_name_plural = _("Deliveries of values")


class _OfPoint(Private):
    point = models.ForeignKey(Point, models.PROTECT, related_name="+", db_index=False)
    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="+")
    register = models.CharField(max_length=120, blank=True)

    party_path = "point__sender"
    # The lookup for a row's day. Another DSO may read the row if it shared the station's GOS on that day.
    day_path: ClassVar[str] = "day"

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        day, station = models.OuterRef(cls.day_path), models.OuterRef("point__station")
        shared = shared_with(dso_id, day, day).filter(station=station, first__lte=day, last__gte=day)
        return Point.owned_by(dso_id, "point__") | models.Q(models.Exists(shared))


class DayValues(_OfPoint):
    """What one file says of one point and day. It is never changed: `metering.values` decides which value holds."""

    day = models.DateField()
    # How `metering.packing` reads `packed`.
    layout = models.CharField(max_length=120)
    packed = models.BinaryField()

    class Meta:
        verbose_name = _("Day of values")
        verbose_name_plural = _("Days of values")
        indexes = [models.Index(fields=["point", "day", "delivery"], name="values_by_point")]


class Total(_OfPoint):
    """A figure for a period, from NPS exports 94 to 96. A physical register has two readings instead of a value."""

    time_frame = models.CharField(_("Time frame"), max_length=20, blank=True)
    start = models.DateTimeField(_("From"))
    end = models.DateTimeField(_("Until"))
    unit = models.CharField(_("Unit"), max_length=6)
    value = ScaledDecimalField(_("Value"), places=MOST_PLACES, null=True)
    index_start = ScaledDecimalField(_("Reading at the start"), places=MOST_PLACES, null=True)
    index_end = ScaledDecimalField(_("Reading at the end"), places=MOST_PLACES, null=True)
    status = models.PositiveSmallIntegerField(_("Status"))
    quality = models.CharField(max_length=2, blank=True)

    day_path = "start__date"

    class Meta:
        verbose_name = _("Period total")
        verbose_name_plural = _("Period totals")
        indexes = [models.Index(fields=["point", "start"], name="totals_by_point")]
