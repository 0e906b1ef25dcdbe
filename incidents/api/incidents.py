from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from incidents import reporting, services
from incidents.api.serializers import IncidentSerializer
from incidents.filters import FILTERS, SEARCH
from incidents.models import Incident
from incidents.queries import INCIDENT_ROWS
from ui.api import Readable

_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="Any text that is new for each incident. A retry with the same key and payload makes no second one.",
)


class IncidentViewSet(Readable):
    """Incidents, as the caller's party sees them. Reporting one tells both dispatchings at once."""

    source = INCIDENT_ROWS
    serializer_class = IncidentSerializer
    filters = FILTERS
    search = SEARCH
    unsortable = ("reported_by",)

    def lookup(self) -> dict[str, Any]:
        return {"incident": self.number()}

    def number(self) -> int:
        return get_object_or_404(Incident, pk=self.kwargs["id"]).pk

    @extend_schema(parameters=[_KEY])
    def create(self, request: Request) -> Response:
        incident = reporting.report(self.values(request), request.headers.get(_KEY.name, "").strip())
        return self.answer(status.HTTP_201_CREATED, incident=incident)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, **_lookup: Any) -> Response:
        """For the caller's own party, which is then no longer told again. A second time changes nothing."""
        services.acknowledge(self.number())
        return self.answer(**self.lookup())
