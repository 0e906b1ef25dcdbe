from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import Translator, say
from core.api import Deletable, Readable
from core.api.viewsets import plain
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.tables.months import iso_month
from formats.tables.writers import XLSX_TYPE
from market.allocation import services
from market.allocation.api import serializers
from market.allocation.findings import findings
from market.allocation.queries.infeed import infeed_of
from market.allocation.queries.months import MONTH_FILTERS, MONTH_SEARCH, MONTHS, actions
from market.allocation.queries.results import ALLOCATIONS, CALCULATIONS, Results, last_calculation, results_asked
from market.allocation.steps.machine import Event
from market.allocation.workbook import as_workbook
from market.calculations.exact import as_decimal
from market.models import MarketMessage
from stations.models import Gos

_CALCULATION = OpenApiParameter("calculation", int, description="An id from `versions`. Default: the last ICF-DAI.")


class MonthViewSet(Readable, Deletable):
    """The monthly allocation of each GOS. The TSO may delete a month that has no allocation yet."""

    source = MONTHS
    serializer_class = serializers.AllocationMonthSerializer
    filters = MONTH_FILTERS
    search = MONTH_SEARCH
    remove = staticmethod(services.discard)

    def as_json(self, row: Row, words: Translator) -> Row:
        waits = [{"party": wait.party, "task": wait.task, "due": wait.due} for wait in row["waits"]]
        return super().as_json(row | {"month": iso_month(row["month"]), "waits": waits}, words)

    @extend_schema(
        request=serializers.OpeningSerializer, responses={201: serializers.AllocationMonthSerializer(many=True)}
    )
    @action(detail=False, methods=["post"], url_path="open", pagination_class=None, filter_backends=())
    def open_months(self, request: Request) -> Response:
        """As the TSO, open an earlier month for one GOS or for all. The month that has just ended opens by itself."""
        values, gos = self.values(request, serializer=serializers.OpeningSerializer), None
        if ean := values.get("gos"):
            if len(found := Gos.objects.filter(ean=ean)) != 1:
                raise Refused.because(say("No single GOS has EAN {ean}.", ean=ean), "gos")
            gos = found[0]
        rows = MONTHS.rows(pk__in=[each.pk for each in services.open_months(values["month"], gos)])
        return Response([self.as_json(row, get_translator(local=False)) for row in rows], status.HTTP_201_CREATED)

    @extend_schema(responses=serializers.AllocationActionsSerializer)
    @action(detail=True, url_path="actions")
    def possible_actions(self, request: Request, **_lookup: Any) -> Response:
        """The decisions or answers that the caller can give now."""
        return _as_json({"actions": actions(self.get_object())})

    @extend_schema(responses=serializers.AllocationVersionsSerializer)
    @action(detail=True)
    def versions(self, request: Request, **_lookup: Any) -> Response:
        """Every calculation, and every allocation that the caller may see. The newest come first."""
        month = self.get_object()
        rows = {"calculations": CALCULATIONS.rows(month=month), "allocations": ALLOCATIONS.rows(month=month)}
        return _as_json({**rows, "findings": findings(month)})

    @extend_schema(responses=serializers.AllocationInfeedSerializer)
    @action(detail=True)
    def infeed(self, request: Request, **_lookup: Any) -> Response:
        """Which hours of the infeed are missing, unvalidated, unlinked, or other than the last calculation had them."""
        month = self.get_object()
        now, last = infeed_of(month), last_calculation(month)
        hours = {"missing": now.missing, "unvalidated": now.unvalidated, "unlinked": now.unlinked}
        hours["changed"] = now.changed_from(last.infeed) if last else []
        starts = {name: list(map(month.span.start_of, each)) for name, each in hours.items()}
        return _as_json({"is_ready": now.is_ready, "shortcomings": now.shortcomings, **starts})

    @extend_schema(parameters=[_CALCULATION], responses=serializers.AllocationResultsSerializer)
    @action(detail=True, url_path="results")
    def hourly_results(self, request: Request, **_lookup: Any) -> Response:
        """In kWh: the GOS's totals per hour, and a series per DSO, shipper and segment. A DSO gets its own series."""
        found = self._results(request)
        series = [
            total | {"values": list(map(as_decimal, each.values))}
            for total, each in zip(found.totals(), found.series, strict=True)
        ]
        about = {"calculation": found.calculation and found.calculation.pk, "warnings": found.warnings}
        return _as_json({**about, "hours": found.hours(), "series": series})

    @extend_schema(parameters=[_CALCULATION], responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def workbook(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The results as XLSX."""
        return as_workbook(self._results(request))

    @extend_schema(request=serializers.DecisionSerializer)
    @action(detail=True, methods=["post"])
    def decision(self, request: Request, **_lookup: Any) -> Response:
        """As the TSO, take a step. With `turn`, it is refused if the month has moved since."""
        month, values = self.get_object(), self.values(request, serializer=serializers.DecisionSerializer)
        services.decide(month, Event(values["decision"]), values.get("reason", ""), values.get("turn"))
        return self.answer(pk=month.pk)

    @extend_schema(request=None, responses={201: serializers.AllocationSentSerializer})
    @action(detail=True, methods=["post"], url_path="send-infeed")
    def send_infeed(self, request: Request, **_lookup: Any) -> Response:
        """As the TSO, send the validated INFEED-GCV to the GOS's DSOs."""
        return sent(services.send_infeed(self.get_object()))

    @extend_schema(request=serializers.AnswerSerializer)
    @action(detail=True, methods=["post"], url_path="answer")
    def respond(self, request: Request, **_lookup: Any) -> Response:
        """As a DSO, give MIA 2.1's feedback or MIG 6's notification. `turn` works as for a decision."""
        month, values = self.get_object(), self.values(request, serializer=serializers.AnswerSerializer)
        services.respond(month, Event(values["answer"]), values.get("turn"))
        return self.answer(pk=month.pk)

    def _results(self, request: Request) -> Results:
        return results_asked(self.get_object(), request.query_params.get("calculation"))


def sent(messages: list[MarketMessage]) -> Response:
    return Response({"messages": [each.pk for each in messages]}, status.HTTP_201_CREATED)


def _as_json(content: Row) -> Response:
    return Response(plain(content, get_translator(local=False)))
