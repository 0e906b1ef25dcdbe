"""The parameters and answers of the metering data routes, as the schema describes them."""

from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from core.api import fields
from formats.readings import Status
from metering.data.history import OUTCOMES
from metering.data.periods import MOST_DAYS, By, Kind
from metering.data.quantities import QUANTITIES, label_with_unit
from metering.data.subjects import SubjectKind
from metering.models.points import Commodity

_KINDS = [kind.value for kind in SubjectKind]
_REGISTER = OpenApiParameter(
    "register", description="Of an access point, such as `injection`. Default: its own series."
)

SUBJECT = [
    OpenApiParameter("kind", location="path", enum=_KINDS),
    OpenApiParameter("key", location="path", description="As the list gives it. For a station, its number."),
]
DAYS = [
    OpenApiParameter("from", date, description="The first gas day; for electricity, calendar day."),
    OpenApiParameter("to", date, description="The last day."),
]
PERIOD = [
    *DAYS,
    OpenApiParameter(
        "by",
        enum=[by.value for by in By],
        description=f"Default: the finest. `quarter` is for electricity. A period holds at most {MOST_DAYS} days, "
        "and without one it is the latest with data.",
    ),
    _REGISTER,
    OpenApiParameter(
        "values",
        enum=[kind.value for kind in Kind],
        description="Default: `measured`. `corrected` adds the approved corrections, which only stations have.",
    ),
]
DAY = [OpenApiParameter("day", date, description="Default: the latest with data."), _REGISTER]
REFUSAL = OpenApiResponse({"type": "object", "additionalProperties": {"type": "array", "items": {"type": "string"}}})


def _status() -> serializers.Field:
    return serializers.ChoiceField([(status.value, str(status.label)) for status in Status])


_Figures: Any = type(
    "Figures",
    (serializers.Serializer,),
    {each.name: fields.decimal(8, str(label_with_unit(unit)), null=True) for unit, each in QUANTITIES.items()},
)


class MeteringSubjectSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(_KINDS)
    key = serializers.CharField(help_text="With `kind`, it names the subject in the other routes.")
    name = serializers.CharField()
    gos = fields.text(null=True)
    commodity = serializers.ChoiceField(Commodity.values)
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class MeteringFileSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Null, as is the name, for another party's file.")
    name = fields.text(null=True)
    party = fields.text("Whose it is. Null for one from the command line.", null=True)
    received_at = serializers.DateTimeField()


class MeteringValueSerializer(_Figures):  # type: ignore[misc]
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    day = serializers.DateField(help_text="Its first gas day; for electricity, calendar day.")
    number = serializers.IntegerField(allow_null=True, help_text="The hour or quarter-hour of that day, from 1.")
    status = _status()
    complete = serializers.BooleanField()
    intervals = serializers.IntegerField(help_text="The hours or quarter-hours in it.")
    missing = serializers.IntegerField(help_text="Those without a value.")
    partial = serializers.IntegerField(help_text="Those whose value lacks a line.")
    values = serializers.CharField(help_text="`measured` or `corrected`.")
    corrected = serializers.IntegerField(help_text="The hours that a correction has changed. 0 for measured values.")
    words = serializers.ListField(child=serializers.CharField(), help_text="The files' own words for the status.")
    files = MeteringFileSerializer(many=True, help_text="Empty, as is `words`, for a sum.")


class MeteringVersionSerializer(_Figures):  # type: ignore[misc]
    line = fields.text(null=True)
    start = serializers.DateTimeField()
    day = serializers.DateField()
    number = serializers.IntegerField()
    status = _status()
    word = fields.text("The file's own word for the status.", null=True)
    file = MeteringFileSerializer()
    outcome = serializers.ChoiceField(list(OUTCOMES))
    holds = serializers.ListField(child=serializers.CharField(), help_text="Those of its figures that count.")


class MeteringTotalSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    register = fields.text("Null for the access point's own.", null=True)
    time_frame = fields.text(null=True)
    unit = serializers.CharField()
    value = fields.decimal(8, null=True)
    index_start = fields.decimal(8, "A physical register's reading at the start.", null=True)
    index_end = fields.decimal(8, null=True)
    status = _status()
    word = fields.text("The file's own word for the status.", null=True)
    file = MeteringFileSerializer()
