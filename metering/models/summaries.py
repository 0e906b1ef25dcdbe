"""What is stored so that a list reads no values. `metering.summaries` derives all of it, and can do so again."""

from django.db import models

from core.exchange.models import InboxFile
from core.models import Private
from core.parties.models import Party
from metering.models.points import AccessPoint, Point, stations_shared_with
from stations.models import Line, Station


class CatalogueEntry(Private):
    """A station, node, line, access point or waiting point that has data. It holds no names, so none can go stale."""

    kind = models.CharField(max_length=12)
    station = models.ForeignKey(Station, models.DO_NOTHING, null=True, related_name="+", db_index=False)
    node = models.CharField(max_length=40, blank=True)
    line = models.ForeignKey(Line, models.DO_NOTHING, null=True, related_name="+")
    access_point = models.ForeignKey(AccessPoint, models.CASCADE, null=True, related_name="+")
    # The first of its points that has data.
    point = models.ForeignKey(Point, models.CASCADE, related_name="+")
    # Whose it is, if it is not at a station.
    dso = models.ForeignKey(Party, models.CASCADE, null=True, related_name="+")
    commodity = models.CharField(max_length=11)
    first_day = models.DateField()
    last_day = models.DateField()

    party_path = models.functions.Coalesce("station__current_dso", "dso")

    class Meta:
        indexes = [models.Index(fields=["station", "kind"], name="catalogue_by_station")]

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        own = models.Q(dso=dso_id) | models.Q(station__current_dso=dso_id)
        return own | models.Q(station__in=stations_shared_with(dso_id))


class SequenceGap(Private):
    """Numbers of NPS files that are missing or repeated among one DSO's files or, without `dso`, among everyone's."""

    dso = models.ForeignKey(Party, models.CASCADE, null=True, related_name="+")
    sender = models.CharField(max_length=13)
    receiver = models.CharField(max_length=13)
    kind = models.CharField(max_length=6)
    first = models.PositiveIntegerField()
    last = models.PositiveIntegerField()
    count = models.PositiveIntegerField()
    # The file after a gap, or the last one of a repeat.
    file = models.ForeignKey(InboxFile, models.CASCADE, related_name="+")

    party_path = "dso"
