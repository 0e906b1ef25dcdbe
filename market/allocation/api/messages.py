from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import Translator, say
from core.api import Listable
from core.api.viewsets import RowViewSet
from core.rest import AnyAccept
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.tables.months import iso_month, typed_month
from formats.tables.writers import XLSX_TYPE
from market.allocation import columns, services
from market.allocation.api import serializers
from market.allocation.api.months import sent
from market.allocation.importers.tables import AllocationTable, NotificationTable
from market.allocation.queries.profiles import PROFILE_MONTHS
from market.masterdata import payloads
from market.masterdata.views.months import template

_SENT = {201: serializers.AllocationSentSerializer}
_WORKBOOK = extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY}, filters=False)


class ProfileViewSet(Listable):
    """How far each month's load profiles are complete. The TSO sends their table to `files/`."""

    source = PROFILE_MONTHS
    serializer_class = serializers.LoadProfileSerializer
    filters = (Filter("month", say("Month"), parse=typed_month),)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row | {"month": iso_month(row["month"])}, words)


class AllocationViewSet(RowViewSet):
    """The messages that can be about several GOS, and the blank tables."""

    @payloads.takes("Allocation", AllocationTable)
    @action(detail=False, methods=["post"])
    def allocations(self, request: Request) -> Response:
        """MIG 6: a DSO's allocation, with a line for each series and gas day."""
        return payloads.take(request, AllocationTable)

    @payloads.takes("AllocationNotification", NotificationTable)
    @action(detail=False, methods=["post"])
    def notifications(self, request: Request) -> Response:
        """MIG 6: a DSO agrees to publication or refuses it, with a line for each GOS and month."""
        return payloads.take(request, NotificationTable)

    @extend_schema(request=serializers.MonthSerializer, responses=_SENT)
    @action(detail=False, methods=["post"], url_path="send-kcf")
    def kcf(self, request: Request) -> Response:
        """The month's validated KCF, which starts its allocation under MIA 2.1."""
        return sent(services.send_kcf(self.values(request, serializer=serializers.MonthSerializer)["month"]))

    @extend_schema(request=serializers.DaySerializer, responses=_SENT)
    @action(detail=False, methods=["post"], url_path="send-kcfd")
    def kcfd(self, request: Request) -> Response:
        """A gas day's provisional KCF."""
        return sent(services.send_kcfd(self.values(request, serializer=serializers.DaySerializer)["gas_day"]))

    @extend_schema(request=serializers.MonthSerializer, responses=_SENT)
    @action(detail=False, methods=["post"], url_path="send-provisional-infeed")
    def provisional_infeed(self, request: Request) -> Response:
        """INFEED-GCV as it stands, from the 21st of the month before up to the 20th."""
        return sent(
            services.send_provisional_infeed(self.values(request, serializer=serializers.MonthSerializer)["month"])
        )

    @_WORKBOOK
    @action(detail=False, url_path="template/allocation", content_negotiation_class=AnyAccept)
    def allocation_template(self, request: Request) -> HttpResponse:
        """MIG 6's allocation, as an empty table."""
        return template(request, columns.ALLOCATION_TABLE)

    @_WORKBOOK
    @action(detail=False, url_path="template/notification", content_negotiation_class=AnyAccept)
    def notification_template(self, request: Request) -> HttpResponse:
        """MIG 6's notification, as an empty table."""
        return template(request, columns.NOTIFICATION_TABLE)

    @_WORKBOOK
    @action(detail=False, url_path="template/profiles", content_negotiation_class=AnyAccept)
    def profiles_template(self, request: Request) -> HttpResponse:
        """The load profiles, as an empty table."""
        return template(request, columns.PROFILE_TABLE)
