"""Read-only API for the past: lapses, each station's years, and the compliance rate per month."""

from dataclasses import asdict
from datetime import date

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.api.assessment import AtStationSerializer
from compliance.filters import DUE_SEARCH
from compliance.history import queries
from compliance.history.labels import ENDINGS, YEAR_RESULTS
from compliance.history.rates import RATE_YEARS, monthly_rates
from compliance.labels import OBLIGATION_KINDS
from compliance.models import Spell
from core.api import Listable
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same


def _years(usual: int) -> list[OpenApiParameter]:
    return [
        OpenApiParameter("from", int, description=f"The first year. Default: so that there are {usual}."),
        OpenApiParameter("until", int, description="The last year. Default: this one."),
    ]


class LapseSerializer(AtStationSerializer):
    kind = serializers.ChoiceField(list(OBLIGATION_KINDS))
    serial = serializers.CharField(allow_null=True)
    due = serializers.DateField(help_text="The last compliant day.")
    overdue_from = serializers.DateField(help_text="The day after `due`, or the later day from which this applied.")
    done_on = serializers.DateField(allow_null=True, help_text="The day on which it ended; null while it is open.")
    days_late = serializers.IntegerField(help_text="From `due` to `done_on`, or to today.")
    ended_by = serializers.ChoiceField(list(ENDINGS), allow_null=True)
    rough = serializers.BooleanField(help_text="Whether it rests on a date that is not known to the day.")


class LapseViewSet(Listable):
    """Each time that an obligation was or is overdue, oldest first, without the years before the records begin."""

    source = queries.LAPSE_ROWS.but(order=("due", "id"))
    serializer_class = LapseSerializer
    filters = queries.LAPSE_FILTERS
    search = DUE_SEARCH


class StationYearsSerializer(AtStationSerializer):
    times_late = serializers.IntegerField(help_text="Its lapses of all years.")
    records_from = serializers.DateField(allow_null=True, help_text="The day from which its history is known.")
    years = serializers.DictField(child=serializers.ChoiceField(list(YEAR_RESULTS)), help_text="The result by year.")


@extend_schema_view(list=extend_schema(parameters=_years(queries.GRID_YEARS)))
class StationYearsViewSet(Listable):
    """The grid of station by year."""

    source = queries.PAST_ROWS
    serializer_class = StationYearsSerializer
    filters = queries.YEAR_FILTERS
    search = ("station__search_text",)

    def list(self, request: Request) -> Response:
        years = queries.years_in(request.query_params, queries.GRID_YEARS)
        return self.list_with(request, self.filters, queries.year_rows(years))


class ComplianceRateSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="Such as `2026-10`.")
    day = serializers.DateField(help_text="The day that is counted: the month's last, or today.")
    dso = serializers.CharField(help_text="The stations' DSO on that day.")
    percent = serializers.DecimalField(None, None, allow_null=True, help_text="Rounded down to one decimal.")
    in_scope = serializers.IntegerField()
    compliant = serializers.IntegerField()
    overdue = serializers.IntegerField()
    no_records = serializers.IntegerField(help_text="The stations that are left out, as their records begin later.")


@extend_schema_view(list=extend_schema(parameters=_years(RATE_YEARS)))
class ComplianceRateViewSet(Listable):
    """The compliance rate of each month and DSO."""

    source = RowSource(Spell, same(*ComplianceRateSerializer().fields))
    serializer_class = ComplianceRateSerializer
    filters = (BY_DSO,)

    def calculated_rows(self, request: Request) -> list[Row]:
        years = queries.years_in(request.query_params, RATE_YEARS)
        rates = monthly_rates(date(years[0], 1, 1), date(years[-1], 12, 31))
        return [asdict(each) | {"month": f"{each.month:%Y-%m}", "percent": each.percent} for each in rates]
