from typing import Any, ClassVar

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Creatable, Editable, Listable, Readable, fields, serializer_for
from core.api.serializers import ColumnSerializer
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter
from core.writing import commit
from operations import columns
from operations.api.base import row_serializer
from operations.queries.forecasts import FORECAST_ROWS, ROUND_FILTERS, STATUSES, round_of, year_in
from operations.services import forecasts as services
from stations.columns import STATION

_LATE = "Not given by the end of the third quarter."


class OfftakeForecastViewSet(Readable, Creatable, Editable):
    """The DSO's, per station and year. A POST for a station and year that have one changes it."""

    source = FORECAST_ROWS
    serializer_class = row_serializer(
        "OfftakeForecast",
        (STATION, columns.YEAR, *columns.FORECAST),
        dso=fields.text(),
        capacity=serializers.IntegerField(read_only=True, allow_null=True),
        status=fields.one_of(STATUSES),
        given_on=serializers.DateField(read_only=True),
        late=fields.flag(_LATE),
    )
    filters = (Filter.on(columns.YEAR), *ROUND_FILTERS)
    search = ("station__search_text",)
    save = staticmethod(services.save_forecast)
    upserts = True


class OfftakeRoundSerializer(serializers.Serializer):
    station = fields.text()
    dso = fields.text()
    year = serializers.IntegerField()
    status = fields.one_of(STATUSES)
    late = fields.flag(_LATE)
    peak = serializers.IntegerField(allow_null=True)
    capacity = serializers.IntegerField(allow_null=True)


StationForecastSerializer = serializer_for("StationForecast", (STATION, *columns.FORECAST))


@extend_schema_field(StationForecastSerializer)
class _Forecast(serializers.JSONField):
    """Checked one by one afterwards, so that an error can name its row."""


class ForecastsSerializer(ColumnSerializer):
    columns: ClassVar = {"year": columns.YEAR}
    year = serializers.IntegerField(write_only=True, required=False, help_text="Default: this year.")
    forecasts = serializers.ListField(child=_Forecast(allow_null=True), write_only=True)
    saved = serializers.IntegerField(read_only=True, help_text="How many were new or changed.")
    warnings = fields.texts()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        forecasts = attrs.pop("forecasts")
        return super().validate(attrs) | {"forecasts": forecasts}


@extend_schema(parameters=[OpenApiParameter("year", int, description="Default: this year.")])
class OfftakeRoundViewSet(Listable):
    """Every station in use, with how its forecast of one year stands. `?status=missing` gives those without."""

    source = round_of(2000)  # This only gives the field names. `calculated_rows` reads the year asked for.
    serializer_class = OfftakeRoundSerializer
    filters = ROUND_FILTERS

    def calculated_rows(self, request: Request) -> list[Row]:
        return round_of(year_in(request.query_params)).rows()

    @extend_schema(request=ForecastsSerializer, responses={200: ForecastsSerializer})
    def create(self, request: Request) -> Response:
        """A DSO gives many forecasts, all or none, and the TSO gets one message. An error is at `forecasts.0.peak`."""
        given = self.values(request, serializer=ForecastsSerializer)
        year = given.get("year") or year_in(request.query_params)
        rows = {
            f"forecasts.{index}": StationForecastSerializer(data=each) for index, each in enumerate(given["forecasts"])
        }
        wrong = {key: row.errors for key, row in rows.items() if not row.is_valid()}
        if errors := {f"{key}.{name}": texts for key, own in wrong.items() for name, texts in own.items()}:
            raise serializers.ValidationError(errors)
        values = {key: row.validated_data for key, row in rows.items()}
        result = commit(services.save_forecasts, year, values)
        return Response({"saved": result.row, "warnings": [*map(get_translator(local=False), result.warnings)]})
