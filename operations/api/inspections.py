from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from common.messages import say
from core.api import Deletable
from core.ui.selection import Filter
from core.writing import committed
from operations import columns
from operations.api.shared import Changeable, Sendable, answers, one_of, reference, referred_to, text
from operations.models import Inspection
from operations.queries.inspections import DONE_ROWS, INSPECTION_FILTERS, INSPECTION_ROWS, INSPECTION_SEARCH, STATUSES
from operations.services import inspections as services
from stations.api import BY_STATION
from stations.columns import STATION

_INSPECTION = reference("inspection", say("Inspection"))


class InspectionViewSet(Changeable):
    """An owner's recurring inspections. The caller's party is the owner of one that it adds."""

    source = INSPECTION_ROWS
    serializer_class = answers(
        "Inspection",
        (STATION, *columns.INSPECTION),
        dso=text(),
        owner=one_of(),
        last_done=serializers.DateField(read_only=True, allow_null=True),
        due=serializers.DateField(read_only=True),
        status=one_of(STATUSES),
    )
    filters = INSPECTION_FILTERS
    search = INSPECTION_SEARCH
    save = staticmethod(services.save_inspection)


class InspectionDateViewSet(Sendable, Deletable):
    """The days on which an inspection was done. The latest sets its due date."""

    source = DONE_ROWS
    serializer_class = answers("InspectionDate", (_INSPECTION, columns.DONE_ON, columns.REFERENCE), station=text())
    filters = (Filter.on(_INSPECTION), BY_STATION)
    save = staticmethod(services.record_done)
    remove = staticmethod(committed(services.delete_done))

    def parent(self, values: Mapping[str, Any]) -> Any:
        return referred_to(Inspection, values, "inspection")
