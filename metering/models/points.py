from typing import Any, ClassVar, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.gas_time import ELECTRICITY, GAS, Clock
from common.messages import say
from core.models import ScopedManager, Tracked
from core.parties.models import Party
from formats.readings import PointName
from stations.models import Gos, Line, Membership, Station

METERING_LOCK = "metering"


class Commodity(models.TextChoices):
    GAS = "gas", _("Gas")
    ELECTRICITY = "electricity", _("Electricity")


CLOCKS: dict[str, Clock] = {Commodity.GAS: GAS, Commodity.ELECTRICITY: ELECTRICITY}


def stations_open_to(dso_id: int) -> models.QuerySet[Station]:
    """Return the stations whose hourly data a DSO may read: its own, and those that share a GOS with them.

    This is the only widening of the scope. It gets only the days on which they share it.
    """
    return Station._base_manager.filter(models.Q(current_dso=dso_id) | models.Q(pk__in=stations_shared_with(dso_id)))


def stations_shared_with(dso_id: int) -> models.QuerySet:
    """Return a subquery for the stations of other DSOs that share a GOS with this one's.

    It reads all its GOS. So test for the DSO's own rows first: the database then runs it only for another's.
    """
    own = Membership._base_manager.filter(dso=dso_id, station__current_dso=dso_id)
    gos, first, last = map(models.OuterRef, ("gos", "first", "last"))
    others = Membership._base_manager.exclude(station__current_dso=dso_id)
    others = others.filter(gos__in=Membership._base_manager.filter(dso=dso_id).values("gos"))
    return others.filter(models.Exists(own.filter(gos=gos, first__lte=last, last__gte=first))).values("station")


def shared_with(dso_id: int, first: Any, last: Any) -> models.QuerySet[Membership]:
    """Return the memberships of each GOS that a station of this DSO fed on one of these days, while it was theirs."""
    return Membership._base_manager.filter(
        gos__memberships__dso=dso_id,
        gos__memberships__station__current_dso=dso_id,
        gos__memberships__first__lte=last,
        gos__memberships__last__gte=first,
    )


class AccessPoint(Tracked):
    """A grid user's connection. Each DSO keeps its own, so that one cannot learn which EANs another has."""

    ean = models.CharField(_("EAN"), max_length=18)
    name = models.CharField(_("Name"), max_length=100, blank=True)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    commodity = models.CharField(_("Commodity"), max_length=11, choices=Commodity, default=Commodity.GAS)
    gos = models.ForeignKey(
        Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), null=True, blank=True, related_name="+"
    )

    party_path = "dso"
    write_lock = METERING_LOCK
    duplicate = "ean", say("This access point is on record already.")

    class Meta:
        verbose_name = _("Access point")
        verbose_name_plural = _("Access points")
        indexes = [models.Index(fields=["ean"], name="access_points_by_ean")]
        constraints = [models.UniqueConstraint(fields=["dso", "ean", "commodity"], name="access_point_once")]

    def __str__(self) -> str:
        return f"{self.ean} {self.name}".strip()

    @property
    def audit_topic(self) -> str:
        return f"access-point:{self.pk}"


class Link(NamedTuple):
    """What a point's values belong to, by id. `node` is that of a line or of a node's total."""

    station: int | None = None
    line: int | None = None
    access_point: int | None = None
    node: str = ""

    @property
    def target(self) -> "Link":
        """The link without the node of a line, which makes it equal for all points that feed one series."""
        return self._replace(node="") if self.line else self


class PointManager(ScopedManager["Point"]):
    def get_queryset(self) -> models.QuerySet["Point"]:
        return super().get_queryset().filter(staged=False)


class Point(Tracked):
    """A line, total or access point as one party's files name it.

    Its values wait until it is linked, and linking moves none of them. It is linked to a line, with that line's
    station; to a station alone, for a node's or a station's total; or to an access point. Several points can have the
    same link. `sender` is the DSO whose files name it: none for the TSO's.
    """

    sender = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Sent by"), null=True, related_name="+")
    name_key = models.CharField(max_length=255, editable=False)
    commodity = models.CharField(_("Commodity"), max_length=11, choices=Commodity, default=Commodity.GAS)
    ean = models.CharField(_("EAN"), max_length=18, blank=True)
    station_name = models.CharField(_("Station"), max_length=40, blank=True)
    node_name = models.CharField(_("Node"), max_length=40, blank=True)
    line_name = models.CharField(_("Line"), max_length=40, blank=True)
    gos_ean = models.CharField(_("EAN of the GOS"), max_length=18, blank=True)
    description = models.CharField(_("Description"), max_length=200, blank=True)
    # The DSO that a file of the TSO's was from or for. Only what that DSO may read matches.
    named_dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, related_name="+")
    # True until a file that names the point has been loaded.
    staged = models.BooleanField(default=False, editable=False)

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), null=True, related_name="+")
    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line"), null=True, related_name="+")
    access_point = models.ForeignKey(
        AccessPoint, models.PROTECT, verbose_name=_("Access point"), null=True, related_name="points"
    )
    node = models.CharField(_("Node"), max_length=40, blank=True)
    # Someone chose its link, or undid it: it no longer links by itself.
    by_hand = models.BooleanField(_("Decided by hand"), default=False)
    set_aside = models.BooleanField(_("Set aside"), default=False)

    objects: ClassVar[PointManager] = PointManager()

    party_path = models.functions.Coalesce("station__current_dso", "access_point__dso", "sender")
    write_lock = METERING_LOCK

    class Meta:
        verbose_name = _("Metering point")
        verbose_name_plural = _("Metering points")
        indexes = [
            models.Index(fields=["station_name", "node_name", "line_name", "ean"], name="points_by_name"),
            models.Index(fields=["station", "access_point", "set_aside"], name="points_by_link"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["name_key", "sender"], name="point_once"),
            models.UniqueConstraint(fields=["name_key"], condition=models.Q(sender=None), name="point_of_tso_once"),
            models.CheckConstraint(
                condition=models.Q(station=None, line=None) | models.Q(station__isnull=False, access_point=None),
                name="point_has_one_link",
            ),
        ]

    def __str__(self) -> str:
        return str(self.name)

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return cls.owned_by(dso_id) | models.Q(station__in=stations_shared_with(dso_id))

    @staticmethod
    def owned_by(dso_id: int, path: str = "") -> models.Q:
        """Match a DSO's own points or, with a `path` such as `point__`, the rows of those points."""
        return (
            models.Q(**{f"{path}station__current_dso": dso_id})
            | models.Q(**{f"{path}access_point__dso": dso_id})
            | models.Q(**{f"{path}sender": dso_id, f"{path}station": None, f"{path}access_point": None})
        )

    @property
    def name(self) -> PointName:
        return PointName(self.ean, self.station_name, self.node_name, self.line_name, self.gos_ean, self.description)

    @property
    def link(self) -> Link | None:
        return None if self.is_waiting else Link(self.station_id, self.line_id, self.access_point_id, self.node)

    @property
    def is_waiting(self) -> bool:
        return self.station_id is None and self.access_point_id is None


UNLINKED = models.Q(station=None, access_point=None)
