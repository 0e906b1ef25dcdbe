from collections.abc import Callable
from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Listable, fields
from core.api.viewsets import plain
from core.ui.i18n import get_translator
from core.ui.rows import Row
from market.allocation.hourly.queries import GOS_ROWS, MOST_DAYS, STATES, GosBalance, gos_rows
from metering.api.data_serializers import REFUSAL

_PERIOD = [
    OpenApiParameter("from", date, description="The first gas day. Default: the last week with infeed."),
    OpenApiParameter("to", date, description=f"The last gas day. A period holds at most {MOST_DAYS} days."),
]


class BalanceGosSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    ean = serializers.CharField(allow_null=True)


class BalanceHourSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    state = serializers.CharField(help_text=f"One of: {', '.join(STATES)}. The last two have no balance.")
    infeed = fields.decimal(2, "kWh.", null=True)
    production = fields.decimal(2, "kWh. Local production.", null=True)
    metered = fields.decimal(2, "kWh. The consumption of the points that are read hourly.", null=True)
    rlp0 = fields.decimal(2, "kWh. Infeed plus production, less the metered consumption.", null=True)
    grf = serializers.DecimalField(40, 8, allow_null=True, help_text="In MIA 2.1 only.")
    residue = fields.decimal(2, "kWh. What is not shared, for want of a portfolio.", null=True)
    replaced = serializers.BooleanField(help_text="Whether it holds replacement values.")
    invalid_shipper = serializers.BooleanField(help_text="Whether a shipper that is not valid was left out.")


class BalanceShareSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    dso = serializers.CharField()
    shipper = serializers.CharField(help_text="Its GLN.")
    shipper_name = serializers.CharField()
    metered = fields.decimal(2, "kWh.")
    profiled = fields.decimal(2, "kWh. Its part of RLP0.")
    energy = fields.decimal(2, "kWh. The allocation: metered plus profiled.")
    production = fields.decimal(2, "kWh. Its local production, which is not taken off the allocation.")
    replaced = serializers.BooleanField(help_text="Whether it holds replacement values.")


def _route(serializer: Any) -> Callable[[Any], Any]:
    described = extend_schema(parameters=_PERIOD, responses={200: serializer(many=True), 400: REFUSAL})
    return lambda method: described(action(detail=True, serializer_class=serializer, filter_backends=())(method))


class BalanceViewSet(Listable):
    """The GOS whose hourly balance you may read. It is calculated from the data as they stand."""

    source = GOS_ROWS
    serializer_class = BalanceGosSerializer
    search = ("name", "ean")

    def calculated_rows(self, request: Request) -> list[Row]:
        return gos_rows()

    @_route(BalanceHourSerializer)
    def hours(self, request: Request, id: int) -> Response:
        """The GOS's totals for each hour. A DSO gets the days on which it is active there."""
        return self._page(GosBalance(id, request.query_params).totals)

    @_route(BalanceShareSerializer)
    def shares(self, request: Request, id: int) -> Response:
        """Each hour's allocation per DSO and shipper. A DSO gets its own."""
        return self._page(GosBalance(id, request.query_params).shares)

    def _page(self, rows: Any) -> Response:
        names, words = self.get_serializer().fields, get_translator(local=False)  # type: ignore[attr-defined]
        page = self.paginate_queryset(rows) or []
        return self.get_paginated_response([{name: plain(row[name], words) for name in names} for row in page])


ROUTES = {"market/balances": BalanceViewSet}
