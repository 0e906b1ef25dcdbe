"""Today's assessment, stored for speed. Only `compliance.standing` writes these, from the facts."""

from django.db import models

from compliance.models.fields import MessageField
from parties.models import Private
from stations.models import Meter, Placement, Station


class Standing(Private):
    """It holds from `assessed_on` up to but not including `lapses_on`. `urgency` orders the statuses."""

    station = models.OneToOneField(Station, models.DO_NOTHING, primary_key=True, related_name="standing")
    status = models.CharField(max_length=10)
    urgency = models.PositiveSmallIntegerField()
    in_doubt = models.BooleanField()
    next_due = models.DateField(null=True)
    assessed_on = models.DateField(db_index=True)
    lapses_on = models.DateField(db_index=True)

    party_path = "station__current_dso"

    def __str__(self) -> str:
        return self.status


class AboutStation(Private):
    """The meter's fields are empty for what concerns the station as a whole."""

    station = models.ForeignKey(Station, models.DO_NOTHING, related_name="+")
    meter = models.ForeignKey(Meter, models.DO_NOTHING, null=True, related_name="+")
    serial = models.CharField(max_length=160, blank=True)

    party_path = "station__current_dso"

    class Meta:
        abstract = True


class Obligation(AboutStation):
    line = models.CharField(max_length=20, blank=True)
    kind = models.CharField(max_length=16)
    due = models.DateField()
    year = models.PositiveSmallIntegerField()
    status = models.CharField(max_length=10)
    reason = MessageField()

    class Meta:
        indexes = [
            models.Index(fields=["due"], name="obligations_by_due"),
            models.Index(fields=["status", "due"], name="obligations_by_status"),
            models.Index(fields=["status", "year", "kind"], name="obligations_per_year"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.due}"


class Finding(AboutStation):
    """`urgency` orders the codes."""

    placement = models.ForeignKey(Placement, models.DO_NOTHING, null=True, related_name="+")
    code = models.CharField(max_length=32)
    urgency = models.PositiveSmallIntegerField(db_index=True)
    message = MessageField()

    def __str__(self) -> str:
        return self.code
