from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from operations import columns
from operations.api.shared import Changeable, answers, flag, one_of, text
from operations.queries.forecasts import FORECAST_ROWS, ROUND_FILTERS, STATUSES, round_of, year_in
from operations.services import forecasts as services
from stations.columns import STATION
from ui.api import Listable
from ui.rows import Row
from ui.selection import Filter

_LATE = "Not given by the end of the third quarter."


class OfftakeForecastViewSet(Changeable):
    """The DSO's, per station and year. A POST for a station and year that have one changes it."""

    source = FORECAST_ROWS
    serializer_class = answers(
        "OfftakeForecast",
        (STATION, columns.YEAR, *columns.FORECAST),
        dso=text(),
        capacity=serializers.IntegerField(read_only=True, allow_null=True),
        status=one_of(STATUSES),
        given_on=serializers.DateField(read_only=True),
        late=flag(_LATE),
    )
    filters = (Filter.on(columns.YEAR), *ROUND_FILTERS)
    search = ("station__search_text",)
    save = staticmethod(services.save_forecast)


class OfftakeRoundSerializer(serializers.Serializer):
    station = text()
    dso = text()
    year = serializers.IntegerField()
    status = one_of(STATUSES)
    late = flag(_LATE)
    peak = serializers.IntegerField(allow_null=True)
    capacity = serializers.IntegerField(allow_null=True)


@extend_schema(parameters=[OpenApiParameter("year", int, description="Default: this year.")])
class OfftakeRoundViewSet(Listable):
    """Every station in use, with how its forecast of one year stands. `?status=missing` gives those without."""

    source = round_of(2000)  # for its names: the rows are those of the year asked for
    serializer_class = OfftakeRoundSerializer
    filters = ROUND_FILTERS

    def calculated_rows(self, request: Request) -> list[Row]:
        return round_of(year_in(request.query_params)).rows()
