from typing import Any

from rest_framework import serializers

from core.api import Readable, fields, serializer_for
from metering.queries.flags import FLAG_FILTERS, FLAG_ROWS, FLAG_SEARCH, KINDS


class FlagViewSet(Readable):
    """Hours of metering data that look wrong. They follow from the values and the register, and are only read."""

    source = FLAG_ROWS
    serializer_class = serializer_for(
        "Flag",
        (),
        id=fields.id_field(),
        station=fields.text(),
        dso=fields.text(),
        line=fields.text("Null for a station's or a node's total.", null=True),
        kind=serializers.ChoiceField(list(KINDS), read_only=True),
        start=fields.moment(),
        end=fields.moment("The end of the last flagged hour."),
        hours=serializers.IntegerField(read_only=True, help_text="The flagged hours between start and end."),
        reason=fields.text(),
        other_line=fields.text("For `share`: the line that `line` is compared with.", null=True),
        size_percent=fields.decimal(2, "For `share`: by how much line / other_line has changed.", null=True),
    )
    filters = FLAG_FILTERS
    search = FLAG_SEARCH
    unsortable = ("reason",)


ROUTES: dict[str, Any] = {"flags": FlagViewSet}
