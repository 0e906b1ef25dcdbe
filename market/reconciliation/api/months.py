from dataclasses import replace

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from core.api import Listable
from core.rest import AnyAccept
from core.ui.rows import Row
from formats.tables.months import iso_month
from formats.tables.writers import XLSX_TYPE
from market.reconciliation import queries
from market.reconciliation.progress import MonthProgress, months_in_use
from market.reconciliation.views.months import as_workbook


class ReconciliationMonthSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="The last of its 17 months, as `2026-06`.")
    first_month = serializers.CharField()
    late_from = serializers.DateField(help_text="From this day on, an RNINFO draws 52G.")
    is_settled = serializers.BooleanField(help_text="Its RSINFO has gone out.")
    received = serializers.IntegerField()
    missing = serializers.ListField(child=serializers.CharField(), help_text="Network points without a message.")
    missing_prices = serializers.ListField(child=serializers.CharField())


class ShipperMonthSerializer(serializers.Serializer):
    month = serializers.CharField()
    delta = serializers.IntegerField(help_text="New minus old, in MJ.")
    price = serializers.DecimalField(None, 9, allow_null=True, help_text="In EUR per MJ.")
    amount = serializers.DecimalField(None, 2, allow_null=True, help_text="In EUR. Null while it waits for a price.")


class ShipperAmountSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="The reconciliation month.")
    shipper = serializers.CharField()
    name = serializers.CharField()
    delta = serializers.IntegerField()
    amount = serializers.DecimalField(None, 2, allow_null=True, help_text="Positive if the shipper pays.")
    months = ShipperMonthSerializer(many=True)


class _OfMonths(Listable):
    filters = (replace(queries.BY_MONTH, convert=iso_month),)

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names() if name != "months"}


class MonthViewSet(_OfMonths):
    """Each month's window and deadline, and what is missing. A DSO gets its own network points only."""

    serializer_class = ReconciliationMonthSerializer

    def calculated_rows(self, request: Request) -> list[Row]:
        query = request.query_params
        return [
            MonthProgress(month).row()
            for month in ([queries.month_in(query)] if query.get("month") else months_in_use())
        ]


class AmountViewSet(_OfMonths):
    """Who pays and who receives: by default, in the month whose deadline comes next.

    For a DSO, the sums run over its own network points only.
    """

    serializer_class = ShipperAmountSerializer

    def calculated_rows(self, request: Request) -> list[Row]:
        month = queries.month_in(request.query_params)
        return [row | {"month": iso_month(month)} for row in MonthProgress(month).shippers]

    @extend_schema(parameters=[OpenApiParameter("month", str)], responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=False, content_negotiation_class=AnyAccept)
    def xlsx(self, request: Request) -> HttpResponse:
        """The same as a workbook, in the language of the Accept-Language header."""
        return as_workbook(queries.month_in(request.query_params))
