from typing import Any

from rest_framework import serializers

from common.messages import say
from common.types import Values
from core.api import Creatable, Deletable, Editable, Readable, fields
from core.parties.columns import SIDE
from core.ui.selection import Filter
from operations import columns
from operations.api.base import reference, referred_to, row_serializer
from operations.models import Inspection
from operations.queries.inspections import DONE_ROWS, INSPECTION_FILTERS, INSPECTION_ROWS, INSPECTION_SEARCH, STATUSES
from operations.services import inspections as services
from stations.api import BY_STATION
from stations.columns import STATION

_INSPECTION = reference("inspection", say("Inspection"))


class InspectionViewSet(Readable, Creatable, Editable):
    """An owner's recurring inspections. The caller's party is the owner of one that it adds."""

    source = INSPECTION_ROWS
    serializer_class = row_serializer(
        "Inspection",
        (STATION, *columns.INSPECTION),
        dso=fields.text(),
        owner=fields.one_of(SIDE.labels),
        last_done=serializers.DateField(read_only=True, allow_null=True),
        due=serializers.DateField(read_only=True),
        status=fields.one_of(STATUSES),
    )
    filters = INSPECTION_FILTERS
    search = INSPECTION_SEARCH
    save = staticmethod(services.save_inspection)
    upserts = True


class InspectionDateViewSet(Readable, Creatable, Deletable):
    """The days on which an inspection was done. The latest sets its due date."""

    source = DONE_ROWS
    serializer_class = row_serializer(
        "InspectionDate", (_INSPECTION, columns.DONE_ON, columns.REFERENCE), station=fields.text()
    )
    filters = (Filter.on(_INSPECTION), BY_STATION)
    save = staticmethod(services.record_done)
    upserts = True
    remove = staticmethod(services.delete_done)

    def parent(self, values: Values) -> Any:
        return referred_to(Inspection, values, "inspection")
