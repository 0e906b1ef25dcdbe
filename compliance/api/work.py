"""Techniques, meter types, series configurations, swaps and costs."""

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from compliance import queries, services
from compliance.api.answers import author_field
from compliance.columns import COSTS, METER_TYPES, TECHNIQUES
from compliance.records.queries import CONFIGURATION_ROWS
from compliance.services.configurations import STEPS
from compliance.services.swaps import SWAP_COLUMNS
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.viewsets import RowViewSet
from core.parties.queries import BY_DSO
from core.ui.selection import Filter, yes_or_no
from stations.api import BY_STATION, MeterViewSet
from stations.columns import LINE, STATION
from stations.models import Placement


class TechniqueViewSet(Readable, Creatable, Editable):
    """In-service techniques, one row per technique and DSO. Each party sets only its own date of recognition."""

    source = queries.TECHNIQUE_ROWS
    serializer_class = serializer_for("Technique", TECHNIQUES.columns, id=fields.id_field())
    filters = (Filter.on(TECHNIQUES["technique"]), BY_DSO)
    save = staticmethod(services.save_technique)


class MeterTypeViewSet(Readable, Creatable, Editable, Deletable):
    """The limits of error curves. Every party reads them, and the TSO writes."""

    source = queries.METER_TYPE_ROWS
    serializer_class = serializer_for("MeterType", METER_TYPES.columns, id=fields.id_field())
    save = staticmethod(services.save_meter_type)
    remove = staticmethod(services.delete_meter_type)


class ConfigurationViewSet(Readable, Creatable, Editable):
    """When the operator put a station's lines in series, and when it restored them."""

    source = CONFIGURATION_ROWS
    serializer_class = serializer_for(
        "Configuration",
        (STATION, *STEPS),
        id=fields.id_field(),
        prepared_by=fields.text(null=True),
        restored_by=fields.text(null=True),
    )
    filters = (BY_STATION, Filter("in_series", say("In series now"), "restored_at", "isnull", parse=yes_or_no))
    unsortable = ("prepared_by", "restored_by")
    save = staticmethod(services.save_configuration)


class SwapViewSet(RowViewSet):
    source = MeterViewSet.source
    serializer_class = MeterViewSet.serializer_class
    swap = serializer_for("Swap", (STATION, LINE, *SWAP_COLUMNS))

    @extend_schema(request=swap, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        """Swap the meter of a line in one step. Answers with the new meter's row of `meters/`."""
        values = self.values(request, serializer=self.swap)
        on_line = Placement.objects.filter(station__code__iexact=values["station"], line__name__iexact=values["line"])
        if (placement := on_line.filter(removed_on=None).first()) is None:
            raise Refused.because(say("No meter is standing here."), "line")
        return self.answer(status.HTTP_201_CREATED, pk=services.replace_meter(placement, values).pk)


class CostViewSet(Readable, Creatable, Editable, Deletable):
    """What work cost and who paid. `dso` is the station's on the day of the work."""

    source = queries.COST_ROWS
    serializer_class = serializer_for(
        "Cost",
        COSTS.columns,
        id=fields.id_field(),
        dso=fields.text(),
        author=author_field(),
        borne_by=fields.text("`tso`, `dso`, or null if not known.", null=True),
        reason=fields.text(),
    )
    filters = (BY_STATION, BY_DSO, Filter.on(COSTS["kind"]), Filter.on(COSTS["paid_by"]), *Filter.period("date"))
    search = ("station", "reference")
    save = staticmethod(services.save_cost)
    remove = staticmethod(services.delete_cost)
