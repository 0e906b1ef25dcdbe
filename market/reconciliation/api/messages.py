from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from core.api import Listable, Readable
from core.ui.i18n import get_translator
from core.ui.selection import Filter
from formats.tables.sources import InputFile
from market.reconciliation import packing, queries
from market.reconciliation.api import serializers
from market.reconciliation.files.documents import as_file, confirmation_document, rninfo_document
from market.reconciliation.services import rsconf, rsinfo
from market.reconciliation.services.rninfo import RnInfoSubmission
from market.reconciliation.views.messages import RNINFO_FILTERS, RNINFO_SEARCH


class RnInfoViewSet(Readable):
    """The accepted RNINFO messages, one for each network point and reconciliation month."""

    source = queries.RNINFO_ROWS
    serializer_class = serializers.AcceptedRnInfoSerializer
    filters = RNINFO_FILTERS
    search = RNINFO_SEARCH

    @extend_schema(
        request=serializers.RnInfoSerializer, responses=dict.fromkeys((201, 400), serializers.ConfirmationSerializer)
    )
    def create(self, request: Request) -> Response:
        """Send an RNINFO. The answer is its RNCONF, which goes to the DSO's outbox too. Only with 000 is it stored."""
        submission = RnInfoSubmission(InputFile("RNINFO.json", as_file("rninfo", [request.data])))
        verdict, _ = submission.submit()
        if not submission.confirmations:
            raise Refused(verdict.faults)
        code = status.HTTP_400_BAD_REQUEST if verdict.refused else status.HTTP_201_CREATED
        return Response(confirmation_document(submission.confirmations[0], get_translator(local=False)), code)

    @extend_schema(responses=serializers.RnInfoSerializer)
    @action(detail=True)
    def content(self, request: Request, **_lookup: Any) -> Response:
        """The message as it was accepted, with its gaps filled."""
        return Response(rninfo_document(next(packing.stored(pk=self.get_object().pk))))


class RsInfoViewSet(Listable):
    """The RSINFO messages that have gone out. Only the TSO sees them."""

    source = queries.RSINFO_ROWS
    serializer_class = serializers.IssuedRsInfoSerializer
    filters = (queries.BY_MONTH, Filter("shipper", say("Shipper")))

    @extend_schema(request=serializers.SettleSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Make a month's RSINFO for every shipper. That happens once: the month then takes no more RNINFO."""
        values = self.values(request, serializer=serializers.SettleSerializer)
        rsinfo.settle(values["month"], bool(values.get("without_missing")))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=serializers.RsInfoSerializer, responses=serializers.ConfirmationSerializer)
    @action(detail=False, methods=["post"])
    def check(self, request: Request) -> Response:
        """The RSCONF that a shipper's check of this RSINFO gives. Stores nothing."""
        (answer,) = rsconf.check_file(InputFile("RSINFO.json", as_file("rsinfo", [request.data])))
        return Response(confirmation_document(answer, get_translator(local=False)))

    @extend_schema(request=serializers.RsConfSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def confirm(self, request: Request) -> Response:
        """Record the RSCONF that a shipper gave."""
        rsconf.record(self.values(request, serializer=serializers.RsConfSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)
