from typing import cast

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import User
from accounts.people import columns, export
from accounts.people.queries import PRIVACY_FILTERS, PRIVACY_ROWS, PRIVACY_STATUSES, USER_ROWS
from accounts.people.services import privacy
from core.api import Creatable, Readable, fields, serializer_for
from core.api.viewsets import RowViewSet
from core.writing import commit

_ANSWER = serializer_for("PrivacyAnswer", [columns.ANSWER])


class PrivacyRequestViewSet(Readable, Creatable):
    """A `correction` goes to the caller's SPOCs, and an `objection` to the TSO's admin alone."""

    source = PRIVACY_ROWS
    serializer_class = serializer_for(
        "PrivacyRequest",
        (columns.KIND, columns.TEXT),
        id=fields.id_field(),
        user=serializers.IntegerField(read_only=True),
        user_name=fields.text(),
        party=fields.text(),
        received_on=serializers.DateField(read_only=True),
        status=serializers.ChoiceField(list(PRIVACY_STATUSES), read_only=True),
        answer=fields.text(null=True),
        answered_on=serializers.DateField(read_only=True, allow_null=True),
    )
    permission_classes = (permissions.IsAuthenticated,)
    filters = PRIVACY_FILTERS
    save = staticmethod(lambda batch, _row, values: privacy.submit(batch, values))

    @extend_schema(request=_ANSWER)
    @action(detail=True, methods=["post"], url_path="answer")
    def reply(self, request: Request, id: int) -> Response:
        """The answer is mailed to the person."""
        commit(privacy.answer, self.get_object(), self.values(request, serializer=_ANSWER))
        return self.answer(pk=id)


class OwnDataViewSet(RowViewSet):
    source = USER_ROWS
    serializer_class = serializer_for("OwnDetails", (columns.NAME, columns.LANGUAGE))
    permission_classes = (permissions.IsAuthenticated,)

    @extend_schema(responses={200: OpenApiTypes.OBJECT})
    @action(detail=False)
    def download(self, request: Request) -> HttpResponse:
        """All that is held about the caller, without secrets."""
        return export.as_download(cast(User, request.user))

    @action(detail=False, methods=["patch"])
    def details(self, request: Request) -> Response:
        """Correct the caller's own name or language."""
        return self.answer(pk=commit(privacy.correct_own, self.values(request, partial=True)).row.pk)
