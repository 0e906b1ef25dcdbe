from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Readable
from core.notifications import queries, services
from core.scope import current_viewer
from core.writing import commit


class AdminOnly(permissions.IsAuthenticated):
    def has_permission(self, request: Request, view: Any) -> bool:
        return super().has_permission(request, view) and current_viewer().is_admin


class MessageSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    created_at = serializers.DateTimeField()
    purpose = serializers.ChoiceField(list(queries.PURPOSES))
    medium = serializers.ChoiceField(list(queries.MEDIA))
    urgent = serializers.BooleanField()
    party = serializers.CharField(help_text="The recipient's.")
    name = serializers.CharField(allow_null=True)
    address = serializers.CharField()
    subject = serializers.CharField()
    state = serializers.ChoiceField(list(queries.STATES))
    tries = serializers.IntegerField()
    due_at = serializers.DateTimeField(allow_null=True, help_text="The next attempt.")
    sent_at = serializers.DateTimeField(allow_null=True)
    cause = serializers.CharField(allow_null=True, help_text="Why it has not left.")


class OutboxViewSet(Readable):
    """Every e-mail and SMS, without its text. For the TSO's admin."""

    source = queries.MESSAGE_ROWS
    serializer_class = MessageSerializer
    permission_classes = (AdminOnly,)
    filters = queries.FILTERS
    search = queries.SEARCH

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, **_lookup: Any) -> Response:
        """Try a waiting or failed message now."""
        commit(services.retry, self.get_object())
        return self.answer(**self.lookup())

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_lookup: Any) -> Response:
        """Give up on a waiting or failed message."""
        commit(services.give_up, self.get_object())
        return self.answer(**self.lookup())


ROUTES = {"outbox": OutboxViewSet}
