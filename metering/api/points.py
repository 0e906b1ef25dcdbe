from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.serializers import ColumnSerializer
from core.ui.selection import Filter
from core.writing import commit
from metering import columns
from metering.queries import points as queries
from metering.services import access_points, linking

AT_ONCE = 5_000


class MeteringPointSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(list(columns.STATES.labels))
    sender = fields.text("The DSO whose files name it. Null for the TSO.", null=True)
    commodity = serializers.ChoiceField(["gas", "electricity"])
    ean = fields.text("As the file has it; so are the three names and the description.", null=True)
    station_name = fields.text(null=True)
    node_name = fields.text(null=True)
    line_name = fields.text(null=True)
    description = fields.text(null=True)
    station = fields.text("Its link: this with `line` or `node` or neither, or else `access_point`.", null=True)
    line = fields.text(null=True)
    node = fields.text(null=True)
    access_point = fields.text("Its EAN.", null=True)
    by_hand = serializers.BooleanField(help_text="If so, it no longer links by itself.")
    first_day = serializers.DateField(allow_null=True)
    last_day = serializers.DateField(allow_null=True)
    days = serializers.IntegerField()
    file_id = serializers.IntegerField(allow_null=True, help_text="The latest file that names it.")
    reason = fields.text("Why it waits, or what the register suggests.", null=True)


ToStation = serializer_for("LinkToStation", (columns.STATION, columns.LINE, columns.NODE))
ToAccessPoint = serializer_for("LinkToAccessPoint", (columns.EAN, columns.NAME, columns.DSO))


class AddAccessPointsSerializer(ColumnSerializer):
    columns = {"dso": columns.DSO}

    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), allow_empty=False, max_length=AT_ONCE
    )
    dso = serializers.CharField(required=False, help_text="Needed if the files do not tell whose they are.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"ids": attrs.pop("ids")} | super().validate(attrs)


class MeteringPointViewSet(Readable):
    """What metering files call a line, a node or an access point, with its link. A DSO has those of its own files."""

    source = queries.POINT_ROWS
    serializer_class = MeteringPointSerializer
    filters = (
        Filter("state", say("Status"), choices=columns.STATES.labels),
        Filter.on(columns.EAN),
        *queries.POINT_FILTERS,
    )
    search = queries.POINT_SEARCH

    @extend_schema(request=ToStation)
    @action(detail=True, methods=["post"])
    def link(self, request: Request, **_lookup: Any) -> Response:
        """Link it to a line, or as the total of a node or a station. Left out, `node` is the file's."""
        commit(linking.link_to_station, self.get_object(), self.values(request, serializer=ToStation))
        return self.answer(**self.lookup())

    @extend_schema(request=ToAccessPoint)
    @action(detail=True, methods=["post"], url_path="link-access-point")
    def link_access_point(self, request: Request, **_lookup: Any) -> Response:
        """Link it to an access point, which is added if it is not on record."""
        commit(linking.link_to_access_point, self.get_object(), self.values(request, serializer=ToAccessPoint))
        return self.answer(**self.lookup())

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unlink(self, request: Request, **_lookup: Any) -> Response:
        """Make it wait again."""
        commit(linking.unlink, self.get_object())
        return self.answer(**self.lookup())

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="set-aside")
    def set_aside(self, request: Request, **_lookup: Any) -> Response:
        """Mark it as not wanted. Its values are kept."""
        commit(linking.set_aside, self.get_object())
        return self.answer(**self.lookup())

    @extend_schema(request=AddAccessPointsSerializer, responses={204: None})
    @action(detail=False, methods=["post"], url_path="add-access-points")
    def add_access_points(self, request: Request) -> Response:
        """Link each of these waiting points to an access point with its own EAN: all of them, or none."""
        values = self.values(request, serializer=AddAccessPointsSerializer)
        points = list(self.source.queryset().filter(pk__in=values["ids"]).order_by("pk"))
        if unknown := set(values["ids"]) - {point.pk for point in points}:
            raise Refused.because(say("Point {id} is not known.", id=min(unknown)), "ids")
        commit(linking.add_as_access_points, points, values.get("dso"))
        return Response(status=204)


class AccessPointViewSet(Readable, Creatable, Editable, Deletable):
    """Grid users' connections. Only one that no values are linked to can be deleted."""

    source = queries.ACCESS_POINT_ROWS
    serializer_class = serializer_for("AccessPoint", columns.ACCESS_POINT, id=fields.id_field())
    filters = queries.ACCESS_POINT_FILTERS
    search = queries.ACCESS_POINT_SEARCH
    save = staticmethod(access_points.save_access_point)
    remove = staticmethod(access_points.delete_access_point)


ROUTES = {"metering-points": MeteringPointViewSet, "access-points": AccessPointViewSet}
