from typing import ClassVar

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request

from common.dates import today
from common.messages import say
from common.text import tidy
from compliance import labels, queries, services
from compliance.columns import CONTROLS, COSTS, SERIES_CHECKS, TECHNIQUES
from compliance.filters import BY_DSO, DUE_FILTERS, DUE_SEARCH, as_of_in
from compliance.standing import obligations_on, statuses_on
from parties.writing import committed
from stations.api import BY_STATION, id_field
from ui.api import Creatable, Deletable, Editable, Listable, Readable, serializer_for
from ui.rows import Row
from ui.selection import Filter, yes_or_no


class TechniqueViewSet(Readable, Creatable, Editable):
    """In-service techniques, one row per technique and DSO. Each party sets only its own date of recognition."""

    source = queries.TECHNIQUE_ROWS
    serializer_class = serializer_for("Technique", TECHNIQUES.columns, id=id_field())
    filters = (Filter.on(TECHNIQUES["technique"]), BY_DSO)
    save = staticmethod(committed(services.save_technique))


class ControlViewSet(Readable, Creatable, Editable, Deletable):
    """Revisions, recalibrations, in-service checks and factory certificates."""

    source = queries.CONTROL_ROWS
    serializer_class = serializer_for(
        "Control",
        CONTROLS.columns,
        id=id_field(),
        not_counted=serializers.CharField(read_only=True, allow_null=True, help_text="Why it starts no term."),
    )
    filters = (*(Filter.on(CONTROLS[name]) for name in ("serial", "date", "kind", "outcome")), *Filter.period("date"))
    search = ("serial", "bench", "certificate")
    unsortable = ("not_counted",)
    save = staticmethod(committed(services.save_control))
    remove = staticmethod(committed(services.delete_control))


class SeriesCheckViewSet(Readable, Creatable, Editable, Deletable):
    """Two meters compared in series. Only the TSO writes."""

    source = queries.SERIES_CHECK_ROWS
    serializer_class = serializer_for(
        "SeriesCheck",
        SERIES_CHECKS.columns,
        id=id_field(),
        deviation_percent=serializers.DecimalField(None, None, read_only=True, allow_null=True),
    )
    filters = (
        BY_STATION,
        *(Filter.on(SERIES_CHECKS[name]) for name in ("date", "verdict", "declared")),
        *Filter.period("date"),
    )
    search = ("station__search_text", "serial_a", "serial_b", "reference")
    save = staticmethod(committed(services.save_series_check))
    remove = staticmethod(committed(services.delete_series_check))


class CostViewSet(Readable, Creatable, Editable, Deletable):
    """What work cost and who paid. `dso` is the station's on the day of the work."""

    source = queries.COST_ROWS
    serializer_class = serializer_for("Cost", COSTS.columns, id=id_field(), dso=serializers.CharField(read_only=True))
    filters = (BY_STATION, BY_DSO, Filter.on(COSTS["kind"]), Filter.on(COSTS["paid_by"]), *Filter.period("date"))
    search = ("station", "reference")
    save = staticmethod(committed(services.save_cost))
    remove = staticmethod(committed(services.delete_cost))


class AtStationSerializer(serializers.Serializer):
    station = serializers.CharField()
    dso = serializers.CharField(help_text="The station's DSO today.")


class ObligationSerializer(AtStationSerializer):
    kind = serializers.ChoiceField(list(labels.OBLIGATION_KINDS))
    serial = serializers.CharField(allow_null=True)
    line = serializers.CharField(allow_null=True)
    due = serializers.DateField(help_text="The last compliant day.")
    status = serializers.ChoiceField(list(labels.OBLIGATION_STATUSES))
    reason = serializers.CharField(help_text="In the language of the Accept-Language header.")


class StatusSerializer(AtStationSerializer):
    status = serializers.ChoiceField(list(labels.STATUSES))
    in_doubt = serializers.BooleanField()
    next_due = serializers.DateField(allow_null=True)


class FindingSerializer(AtStationSerializer):
    code = serializers.ChoiceField(list(labels.FINDINGS))
    serial = serializers.CharField(allow_null=True)
    message = serializers.CharField()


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
    filters = (BY_STATION, Filter("serial", say("Serial number")), *DUE_FILTERS)
    search = DUE_SEARCH
    unsortable = ("reason",)
    calculate = staticmethod(obligations_on)


class StatusViewSet(OnAnyDay):
    """Each station's status."""

    source = queries.STATUS_ROWS
    serializer_class = StatusSerializer
    filters = (
        BY_STATION,
        BY_DSO,
        Filter("status", say("Status"), choices=labels.STATUSES),
        Filter("in_doubt", say("Meter in doubt"), parse=yes_or_no),
    )
    calculate = staticmethod(statuses_on)


class FindingViewSet(Listable):
    """Missing facts and warnings, today."""

    source = queries.FINDING_ROWS
    serializer_class = FindingSerializer
    filters = (BY_STATION, BY_DSO, Filter("code", say("Finding"), choices=labels.FINDINGS))
    unsortable = ("message",)
