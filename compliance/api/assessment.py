"""Read-only API for what the rules derive: obligations, statuses, scopes and cases."""

from collections.abc import Sequence
from typing import ClassVar

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.dates import today
from common.faults import Refused
from common.messages import say
from common.status import OBLIGATION_STATUSES, STATUSES
from common.text import tidy
from compliance import labels, queries
from compliance.assessments import obligations_on, statuses_on
from compliance.filters import DUE_FILTERS, DUE_SEARCH, as_of_in
from compliance.planning.due import knowing_planned
from compliance.planning.filters import PLANNED
from compliance.queries.volumes import SCOPE_ROWS, scopes_on
from compliance.rules.scope import Origin
from core.api import Listable
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter, yes_or_no
from stations.api import BY_STATION


class AtStationSerializer(serializers.Serializer):
    station = serializers.CharField()
    dso = serializers.CharField(help_text="The station's DSO today.")


class ObligationSerializer(AtStationSerializer):
    kind = serializers.ChoiceField(list(labels.OBLIGATION_KINDS))
    serial = serializers.CharField(allow_null=True)
    line = serializers.CharField(allow_null=True)
    due = serializers.DateField(help_text="The last compliant day.")
    status = serializers.ChoiceField(list(OBLIGATION_STATUSES))
    reason = serializers.CharField(help_text="In the language of the Accept-Language header.")


class StatusSerializer(AtStationSerializer):
    status = serializers.ChoiceField(list(STATUSES))
    in_doubt = serializers.BooleanField()
    next_due = serializers.DateField(allow_null=True)


_AS_OF = OpenApiParameter(
    "as_of", {"type": "string", "format": "date"}, description="The day to assess. Default: today."
)


@extend_schema_view(list=extend_schema(parameters=[_AS_OF]))
class OnAnyDay(Listable):
    calculate: ClassVar[staticmethod]

    def calculated_rows(self, request: Request) -> list[Row] | None:
        day = as_of_in(request.query_params)
        return None if day == today() else self.calculate(day, tidy(request.query_params.get("station", "")))


class ObligationViewSet(OnAnyDay):
    """What is due, and why: the rows of `citygate assess`."""

    source = queries.OBLIGATION_ROWS
    serializer_class = ObligationSerializer
    filters = (BY_STATION, Filter("serial", say("Serial number")), *DUE_FILTERS, PLANNED)
    search = DUE_SEARCH
    unsortable = ("reason",)
    calculate = staticmethod(obligations_on)

    def list_with(self, request: Request, filters: Sequence[Filter], source: RowSource | None = None) -> Response:
        if tidy(request.query_params.get(PLANNED.name, "")):
            if as_of_in(request.query_params) != today():
                raise Refused.because(say("Plans are known for today only. Leave out as_of."), PLANNED.name)
            source = knowing_planned(self.source)
        return super().list_with(request, filters, source)


class StatusViewSet(OnAnyDay):
    """Each station's status."""

    source = queries.STATUS_ROWS
    serializer_class = StatusSerializer
    filters = (
        BY_STATION,
        BY_DSO,
        Filter("status", say("Status"), choices=STATUSES),
        Filter("in_doubt", say("Meter in doubt"), parse=yes_or_no),
    )
    calculate = staticmethod(statuses_on)


class ScopeSerializer(AtStationSerializer):
    in_scope = serializers.BooleanField(help_text="False for an exempt or a closed station.")
    year = serializers.IntegerField(allow_null=True, help_text="The year that decides; null if none does.")
    origin = serializers.ChoiceField(
        [each.value for each in Origin], allow_null=True, help_text="Which of that year's volumes was used."
    )
    entered_volume = serializers.IntegerField(allow_null=True)
    measured_volume = serializers.DecimalField(
        None, None, allow_null=True, help_text="The sum of its hourly data; null if that runs past `as_of`."
    )
    complete = serializers.BooleanField(allow_null=True, help_text="Whether the TSO's files have all its hours.")
    passed_on = serializers.DateField(allow_null=True, help_text="The gas day on which it passed the threshold.")
    reason = serializers.CharField(allow_null=True)


class ScopeViewSet(OnAnyDay):
    """Why each station is in scope or not, by its entered and its measured volumes."""

    source = SCOPE_ROWS
    serializer_class = ScopeSerializer
    filters = (BY_STATION, BY_DSO)
    calculate = staticmethod(scopes_on)


class CaseSerializer(AtStationSerializer):
    series_check = serializers.IntegerField()
    date = serializers.DateField()
    deviation_percent = serializers.DecimalField(None, None)
    status = serializers.ChoiceField(list(labels.CASE_STATUSES))
    deadline = serializers.DateField(allow_null=True)
    closed_on = serializers.DateField(allow_null=True)
    serial_a = serializers.CharField()
    doubt_a = serializers.BooleanField(help_text="Whether the station still has this meter in doubt.")
    state_a = serializers.CharField()
    serial_b = serializers.CharField()
    doubt_b = serializers.BooleanField()
    state_b = serializers.CharField()
    remedy = serializers.CharField(allow_null=True, help_text="What would close it.")


class CaseViewSet(Listable):
    """One per failed series check, the open ones first. The rules alone close a case."""

    source = queries.CASE_ROWS
    serializer_class = CaseSerializer
    filters = (BY_STATION, BY_DSO, Filter("status", say("Status"), choices=labels.CASE_STATUSES))
    unsortable = ("state_a", "state_b", "remedy")


class ControlCaseSerializer(AtStationSerializer):
    control = serializers.IntegerField()
    date = serializers.DateField()
    line = serializers.CharField(help_text="Where the meter had last measured.")
    serial = serializers.CharField()
    error_percent = serializers.DecimalField(None, None, help_text="The worst as found that is out of limits.")
    status = serializers.ChoiceField(list(labels.CASE_STATUSES))
    deadline = serializers.DateField(allow_null=True, help_text="Only while the meter stands there in doubt.")
    closed_on = serializers.DateField(allow_null=True)
    remedy = serializers.CharField(allow_null=True, help_text="What would close it.")


class ControlCaseViewSet(Listable):
    """One per control that found a meter outside its limits, the open ones first."""

    source = queries.CONTROL_CASE_ROWS
    serializer_class = ControlCaseSerializer
    filters = CaseViewSet.filters
    unsortable = ("remedy",)
