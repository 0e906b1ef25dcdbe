from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from citygate.portal.audit.queries import ACTIONS, AUDIT_FILTERS, AUDIT_ROWS, AUDIT_SEARCH, CHANNELS
from citygate.portal.views.audit import TRAIL
from core.api import Listable
from core.rest import AnyAccept
from formats.tables.writers import XLSX_TYPE


class AuditEntrySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    user = serializers.CharField(allow_null=True)
    user_id = serializers.IntegerField(allow_null=True, help_text="For the filter `user`.")
    party = serializers.CharField(allow_null=True)
    channel = serializers.ChoiceField(list(CHANNELS))
    file = serializers.CharField(allow_null=True, help_text="The file that was loaded or downloaded.")
    action = serializers.ChoiceField(list(ACTIONS))
    type = serializers.CharField()
    record_id = serializers.IntegerField()
    label = serializers.CharField(allow_null=True)  # type: ignore[assignment]
    topic = serializers.CharField(allow_null=True, help_text="The page whose history it is part of.")
    changes = serializers.DictField(help_text="`[old, new]` by field.")


class AuditViewSet(Listable):
    """Who changed or downloaded what, and who signed in, newest first."""

    source = AUDIT_ROWS
    serializer_class = AuditEntrySerializer
    filters = AUDIT_FILTERS
    search = AUDIT_SEARCH
    unsortable = ("changes",)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY}, filters=True)
    @action(detail=False, content_negotiation_class=AnyAccept)
    def csv(self, request: Request) -> HttpResponse:
        """The entries with their old and new values, in the language of the Accept-Language header."""
        return TRAIL.as_file(request.query_params, self.sortable(), "csv")

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY}, filters=True)
    @action(detail=False, content_negotiation_class=AnyAccept)
    def xlsx(self, request: Request) -> HttpResponse:
        """The same as a workbook."""
        return TRAIL.as_file(request.query_params, self.sortable(), "xlsx")
