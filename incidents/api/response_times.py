from rest_framework.request import Request

from core.api import Listable
from core.ui.rows import Row
from incidents.api.serializers import IncidentTimesSerializer
from incidents.queries.incidents import BRIEF_ROWS
from incidents.queries.response_times import TIME_FILTERS, response_times


class TimesViewSet(Listable):
    """Times to acknowledge and to resolve, `per` month, quarter or year. No incident, no row."""

    source = BRIEF_ROWS
    serializer_class = IncidentTimesSerializer
    filters = TIME_FILTERS

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names()}

    def calculated_rows(self, request: Request) -> list[Row]:
        return response_times(request.query_params)
