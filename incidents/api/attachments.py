from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import BadValue, Refused
from common.messages import say
from core.api import Readable
from core.exchange import originals
from core.exchange.attachments import UPLOAD
from core.rest import AnyAccept
from core.ui.downloads import download
from core.ui.fields import typed_style
from core.ui.selection import Filter, whole_number
from incidents.api.serializers import IncidentAttachmentSerializer, IncidentAttachSerializer
from incidents.models import Incident
from incidents.queries.timeline import ATTACHMENT_ROWS
from incidents.services import workflow


class AttachmentViewSet(Readable):
    """Photos and documents of incidents. None can be removed."""

    source = ATTACHMENT_ROWS
    serializer_class = IncidentAttachmentSerializer
    filters = (Filter("incident", say("Incident"), parse=whole_number),)
    parser_classes = (parsers.MultiPartParser,)

    @extend_schema(request=IncidentAttachSerializer, responses={201: IncidentAttachmentSerializer})
    def create(self, request: Request) -> Response:
        values = self.values(request, serializer=IncidentAttachSerializer)
        if not Incident.objects.filter(pk=values["incident"]).exists():
            raise Refused.because(say("Incident {number} is not known.", number=values["incident"]), "incident")
        try:
            file = UPLOAD.read(values["attachment"], typed_style())
        except BadValue as error:
            raise Refused.because(error.message, "attachment") from None
        attached = workflow.attach(values["incident"], values | {"attachment": file})
        return self.answer(status.HTTP_201_CREATED, pk=attached[0].pk)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def content(self, request: Request, **_lookup: Any) -> HttpResponse:
        attachment = self.get_object()
        return download(originals.read(attachment.sha256), attachment.name, attachment.content_type)
