from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Readable
from core.api.viewsets import RowViewSet
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.pdf import PDF_TYPE
from incidents.api.serializers import (
    CallSerializer,
    IncidentEntrySerializer,
    IncidentPartySerializer,
    IncidentSerializer,
    NoteSerializer,
    StepSerializer,
)
from incidents.filters import FILTERS, SEARCH
from incidents.models import EntryKind
from incidents.pdf import report_pdf
from incidents.queries.incidents import INCIDENT_ROWS, number_or_404
from incidents.queries.parties import PARTY_ROWS
from incidents.queries.timeline import timeline
from incidents.services import reporting, workflow

_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="Any text that is new for each incident. A retry with the same key and payload makes no second one.",
)
_entries = extend_schema(methods=["GET"], responses=IncidentEntrySerializer(many=True))


class _Entries(RowViewSet):
    serializer_class = IncidentEntrySerializer


class _Parties(RowViewSet):
    serializer_class = IncidentPartySerializer


class IncidentViewSet(Readable):
    """Incidents, as the caller's party sees them. Reporting one tells both dispatchings at once."""

    source = INCIDENT_ROWS
    serializer_class = IncidentSerializer
    filters = FILTERS
    search = SEARCH
    unsortable = ("reported_by",)

    @property
    def _number(self) -> int:
        return number_or_404(self.kwargs["id"])

    def lookup(self) -> dict[str, Any]:
        return {"incident": self._number}

    @extend_schema(parameters=[_KEY])
    def create(self, request: Request) -> Response:
        incident = reporting.report(self.values(request), request.headers.get(_KEY.name, "").strip())
        return self.answer(status.HTTP_201_CREATED, incident=incident)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, **_lookup: Any) -> Response:
        """For the caller's own party, which is then no longer told again. A second time changes nothing."""
        workflow.acknowledge(self._number)
        return self.answer(**self.lookup())

    @extend_schema(request=StepSerializer)
    @action(detail=True, methods=["post"])
    def resolve(self, request: Request, **_lookup: Any) -> Response:
        """Tells both dispatchings. A party that has not acknowledged must still do so."""
        return self._do(workflow.resolve, StepSerializer)

    @extend_schema(request=StepSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, **_lookup: Any) -> Response:
        """Once it is resolved, and acknowledged by both parties."""
        return self._do(workflow.close, StepSerializer)

    @extend_schema(request=StepSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, **_lookup: Any) -> Response:
        """Tells both dispatchings. Their acknowledgements stand."""
        return self._do(workflow.reopen, StepSerializer)

    @_entries
    @extend_schema(methods=["POST"], request=CallSerializer)
    @action(detail=True, methods=["get", "post"], filter_backends=())
    def calls(self, request: Request, **_lookup: Any) -> Response:
        """A logged call with a party's dispatching counts as that party's acknowledgement."""
        if request.method == "POST":
            return self._do(workflow.log_call, CallSerializer)
        return self._page(_Entries, timeline(self._number, EntryKind.CALL))

    @_entries
    @extend_schema(methods=["POST"], request=NoteSerializer)
    @action(detail=True, methods=["get", "post"], filter_backends=())
    def notes(self, request: Request, **_lookup: Any) -> Response:
        """Notes, and measures taken."""
        if request.method == "POST":
            return self._do(workflow.add_note, NoteSerializer)
        return self._page(_Entries, timeline(self._number, EntryKind.NOTE, EntryKind.MEASURE))

    @_entries
    @action(detail=True, filter_backends=())
    def timeline(self, request: Request, **_lookup: Any) -> Response:
        """Oldest first."""
        return self._page(_Entries, timeline(self._number))

    @extend_schema(responses=IncidentPartySerializer(many=True))
    @action(detail=True, filter_backends=())
    def parties(self, request: Request, **_lookup: Any) -> Response:
        """Each party's acknowledgement and messages. A DSO sees the TSO's only if it reported the incident."""
        return self._page(_Parties, PARTY_ROWS.rows(**self.lookup()))

    @extend_schema(responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The report, in the language of `Accept-Language`."""
        return report_pdf(self._number)

    def _do(self, service: Callable[[int, Row], None], serializer: Any) -> Response:
        service(self._number, self.values(self.request, serializer=serializer))
        return self.answer(**self.lookup())

    def _page(self, shape: type[RowViewSet], rows: list[Row]) -> Response:
        page, words = self.paginate_queryset(rows) or [], get_translator(local=False)
        return self.get_paginated_response([shape().as_json(row, words) for row in page])
