from typing import Any

from rest_framework import serializers

from core.api import Readable, serializer_for
from metering.review.rows import FLAG_FILTERS, FLAG_ROWS, FLAG_SEARCH, KINDS
from stations.api import id_field


class FlagViewSet(Readable):
    """Hours of metering data that look wrong. They follow from the values and the register, and are only read."""

    source = FLAG_ROWS
    serializer_class = serializer_for(
        "Flag",
        (),
        id=id_field(),
        station=serializers.CharField(read_only=True),
        dso=serializers.CharField(read_only=True),
        line=serializers.CharField(
            read_only=True, allow_null=True, help_text="Null for a station's or a node's total."
        ),
        kind=serializers.ChoiceField(list(KINDS), read_only=True),
        start=serializers.DateTimeField(read_only=True),
        end=serializers.DateTimeField(read_only=True, help_text="The end of the last flagged hour."),
        hours=serializers.IntegerField(read_only=True, help_text="The flagged hours between start and end."),
        reason=serializers.CharField(read_only=True),
    )
    filters = FLAG_FILTERS
    search = FLAG_SEARCH
    unsortable = ("reason",)


ROUTES: dict[str, Any] = {"flags": FlagViewSet}
