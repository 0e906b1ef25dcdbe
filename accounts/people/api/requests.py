from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.people import columns
from accounts.people.queries import REQUEST_FILTERS, REQUEST_ROWS, REQUEST_STATUSES, USER_SEARCH
from accounts.people.services import requests
from core.api import Creatable, Readable, fields, serializer_for
from core.writing import commit

_DECLINE = serializer_for("Decline", [columns.REASON])


class AccessRequestViewSet(Readable, Creatable):
    """Any user asks, also a reader, and sees its own requests. A SPOC sees its party's, and the admin all."""

    source = REQUEST_ROWS
    serializer_class = serializer_for(
        "AccessRequest",
        columns.ACCESS_REQUEST,
        id=fields.id_field(),
        asked_by=fields.text(),
        deadline=serializers.DateField(read_only=True, help_text="Indicative: 10 working days after `received_on`."),
        status=serializers.ChoiceField(list(REQUEST_STATUSES), read_only=True),
        decided_on=serializers.DateField(read_only=True, allow_null=True),
        reason=fields.text(null=True),
        user=serializers.IntegerField(read_only=True, allow_null=True, help_text="The user that granting it made."),
    )
    permission_classes = (permissions.IsAuthenticated,)
    filters = REQUEST_FILTERS
    search = USER_SEARCH
    save = staticmethod(lambda batch, _row, values: requests.ask(batch, values))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def grant(self, request: Request, id: int) -> Response:
        """Register the user."""
        commit(requests.grant, self.get_object())
        return self.answer(pk=id)

    @extend_schema(request=_DECLINE)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, id: int) -> Response:
        """Whoever asked is told the reason."""
        commit(requests.decline, self.get_object(), self.values(request, serializer=_DECLINE))
        return self.answer(pk=id)
