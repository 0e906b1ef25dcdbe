from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Deletable, Editable, Readable, fields, serializer_for
from core.exchange.attachments import ATTACHMENT
from core.rest import AnyAccept, JSONParser
from core.ui.selection import Filter
from core.writing import commit
from stations.api import BY_STATION
from stations.columns import STATION
from stations.columns.files import ABOUT_A_FILE
from stations.files import services
from stations.files.queries import FILE_ROWS
from stations.files.views import download_of

_NewFile = serializer_for("NewStationFile", (STATION, *ABOUT_A_FILE, ATTACHMENT.but(required=True)))


class StationFileViewSet(Readable, Editable, Deletable):
    """The plans, drawings, photos and reports of stations. Only the side that added one changes or deletes it."""

    source = FILE_ROWS
    serializer_class = serializer_for(
        "StationFile",
        (STATION, *ABOUT_A_FILE),
        id=fields.id_field(),
        name=fields.text(),
        content_type=fields.text(),
        sha256=fields.text(),
        author=fields.text(),
        size=serializers.IntegerField(read_only=True),
        added_at=fields.moment(),
    )
    filters = (BY_STATION, Filter.on(ABOUT_A_FILE[0]))
    parser_classes = (JSONParser, parsers.MultiPartParser)
    save = staticmethod(services.save_file)
    remove = staticmethod(services.delete_file)

    @extend_schema(request={"multipart/form-data": _NewFile}, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        added = commit(services.save_file, None, self.values(request, serializer=_NewFile))
        return self.answer_write(added, status.HTTP_201_CREATED)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def content(self, request: Request, **_lookup: Any) -> HttpResponse:
        return download_of(self.get_object())
