from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Fault
from common.messages import Translator
from core.api import Creatable, Editable, Endpoint, Readable, fields, serializer_for
from core.exchange.serializers import FaultSerializer
from core.rest import AnyAccept
from core.ui.rows import Row
from core.writing import commit
from market import columns, queries, services
from market.models import Outcome
from market.processes import Process
from market.views import as_download

SwitchesSerializer = serializer_for("MarketProcesses", columns.SWITCHES)


class SwitchesView(Endpoint):
    @extend_schema(responses=SwitchesSerializer)
    def get(self, request: Request) -> Response:
        """Which market processes are on. The routes of one that is off answer 404."""
        return Response(queries.switches_now())

    @extend_schema(request=SwitchesSerializer, responses=SwitchesSerializer)
    def patch(self, request: Request) -> Response:
        """As the admin, switch them on or off."""
        payload = SwitchesSerializer(data=request.data, partial=True)
        payload.is_valid(raise_exception=True)
        commit(services.save_switches, payload.validated_data)
        return self.get(request)


class ParticipantViewSet(Readable, Creatable, Editable):
    """Shippers, suppliers and the other companies that get the market's files. Only the TSO writes."""

    source = queries.PARTICIPANT_ROWS
    serializer_class = serializer_for("MarketParty", columns.PARTICIPANT, id=fields.id_field())
    filters = queries.PARTICIPANT_FILTERS
    search = queries.PARTICIPANT_SEARCH
    save = staticmethod(services.save_participant)


class MarketMessageSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    process = serializers.ChoiceField(Process.values)
    is_outgoing = serializers.BooleanField()
    type = serializers.CharField()
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    month = serializers.CharField(allow_null=True, help_text="As `2026-10`.")
    party = serializers.CharField(allow_null=True, help_text="The code of the party that sent it or gets it.")
    company = serializers.CharField(allow_null=True, help_text="Or else that company's GLN or code.")
    outcome = serializers.ChoiceField(Outcome.values)
    answers = serializers.IntegerField(allow_null=True, help_text="The message that this one answers.")
    faults = FaultSerializer(many=True)


class MessageViewSet(Readable):
    """The log of the market's messages, in and out."""

    source = queries.MESSAGE_ROWS.plus(faults="faults")
    serializer_class = MarketMessageSerializer
    filters = queries.MESSAGE_FILTERS
    search = queries.MESSAGE_SEARCH
    unsortable = ("faults",)

    def as_json(self, row: Row, words: Translator) -> Row:
        faults = [each | {"message": words(Fault.from_json(each).message)} for each in row["faults"]]
        return super().as_json(row | {"faults": []}, words) | {"faults": faults}

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def download(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The message itself."""
        return as_download(self.get_object())


ROUTES = {"market/parties": ParticipantViewSet, "market/messages": MessageViewSet}
urlpatterns = [path("market/processes/", SwitchesView.as_view())]
