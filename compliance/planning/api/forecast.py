from rest_framework import serializers
from rest_framework.request import Request

from common.dates import today
from compliance.filters import DUE_SEARCH
from compliance.labels import OBLIGATION_KINDS
from compliance.planning import columns
from compliance.planning.filters import BY_YEAR, WORK_FILTERS
from compliance.planning.forecast.queries import WORK_ROWS, YEAR_ROWS, fleet_forecast
from compliance.planning.queries import UNIT_COST_ROWS
from compliance.planning.services import costs as services
from core.api import Editable, Listable, Readable, fields, serializer_for
from core.parties.queries import BY_DSO
from core.ui.rows import Row
from stations.api import BY_STATION


class UnitCostViewSet(Readable, Editable):
    """What the forecast counts per DSO. Only the TSO's admin writes; null brings the assumed amount back."""

    source = UNIT_COST_ROWS
    serializer_class = serializer_for(
        "UnitCosts",
        columns.UNIT_COSTS,
        dso=fields.text(),
        assumed=fields.texts("Those nobody has set."),
    )
    unsortable = tuple(column.name for column in columns.UNIT_COSTS)
    lookup_field, lookup_value_converter = "code", "str"
    save = staticmethod(services.save_unit_costs)


class ForecastCostSerializer(serializers.Serializer):
    dso = serializers.CharField(help_text="The station's DSO on the day of the work.")
    borne_by_tso = serializers.DecimalField(None, 2)
    borne_by_dso = serializers.DecimalField(None, 2)
    unallocated = serializers.DecimalField(None, 2, help_text="The owner or operator that decides is not known.")
    total = serializers.DecimalField(None, 2)


class ForecastYearSerializer(ForecastCostSerializer):
    year = serializers.IntegerField()
    revisions = serializers.IntegerField()
    series_checks = serializers.IntegerField()


class ForecastWorkSerializer(ForecastCostSerializer):
    date = serializers.DateField()
    due = serializers.DateField()
    station = serializers.CharField()
    kind = serializers.ChoiceField(list(OBLIGATION_KINDS), help_text="The obligation that asks for it.")
    serial = serializers.CharField(allow_null=True, help_text="The meter to revise; null for a series check.")


class ForecastViewSet(Listable):
    """Work and cost in euro per year and DSO, for the rest of this year and 30 more. No work, no row."""

    source = YEAR_ROWS
    serializer_class = ForecastYearSerializer
    filters = (BY_DSO, BY_YEAR)

    def calculated_rows(self, request: Request) -> list[Row]:
        return fleet_forecast(today()).year_rows()


class ForecastWorkViewSet(Listable):
    """The revisions and series checks that the forecast counts."""

    source = WORK_ROWS
    serializer_class = ForecastWorkSerializer
    filters = (BY_STATION, BY_YEAR, *WORK_FILTERS)
    search = DUE_SEARCH

    def calculated_rows(self, request: Request) -> list[Row]:
        return fleet_forecast(today()).work_rows()


ROUTES = {"unit-costs": UnitCostViewSet, "forecast": ForecastViewSet, "forecast-work": ForecastWorkViewSet}
