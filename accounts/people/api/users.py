from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Ground, Token
from accounts.people import columns, queries
from accounts.people.queries import REVIEW_ROWS
from accounts.people.services import removal, review, users
from accounts.permissions import require_manager
from accounts.services.tokens import revoke_token
from common.faults import Refused
from common.messages import say
from core.api import Creatable, Deletable, Editable, Listable, Readable, fields, serializer_for
from core.parties.services import party_for
from core.scope import current_viewer
from core.writing import Batch, commit


class HeldTokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    read_only = serializers.BooleanField()  # type: ignore[assignment]
    expires_on = serializers.DateField()
    used_at = serializers.DateTimeField(allow_null=True)


_USER = serializer_for(
    "User",
    columns.USER,
    id=fields.id_field(),
    status=serializers.ChoiceField(list(queries.USER_STATUSES), read_only=True),
    blocked_for=serializers.ChoiceField(Ground.values, read_only=True, allow_null=True),
    last_login=fields.moment(null=True),
    second_factor=serializers.ChoiceField(list(queries.FACTORS), read_only=True, allow_null=True),
    tokens=HeldTokenSerializer(many=True, read_only=True),
    calendar_link=fields.flag(),
)
_BLOCK = serializer_for("Block", (columns.GROUND, columns.NOTE))
_REMOVAL = serializer_for("Removal", [columns.SUCCESSOR])
_REVOCATION = serializer_for("Revocation", [columns.TOKEN])


def require_any_manager() -> None:
    require_manager(viewer := current_viewer(), viewer.party_id)


class UserViewSet(Readable, Creatable, Editable, Deletable):
    """For a SPOC its party's users, for the admin all. A new user gets the name by e-mail and a password by SMS."""

    source = queries.ACCESS_ROWS
    serializer_class = _USER
    filters = queries.USER_FILTERS
    search = queries.USER_SEARCH
    save = staticmethod(
        lambda batch, user, values: users.change(batch, user, values) if user else users.register(batch, values)
    )

    def get_object(self) -> Any:
        if (user := super().get_object()).removed_at:
            raise Http404
        require_any_manager()
        return user

    def list(self, request: Request) -> Response:
        require_any_manager()
        return super().list(request)

    def create(self, request: Request) -> Response:
        require_any_manager()
        return super().create(request)

    def retrieve(self, request: Request, **_lookup: Any) -> Response:
        return self.answer(pk=self.get_object().pk)

    @extend_schema(
        parameters=[
            OpenApiParameter("successor", description="A colleague's id or e-mail address."),
            OpenApiParameter(
                "mailbox",
                enum=["keep", "erase"],
                description="For the user's own address, where it is on the sheet as dispatching.",
            ),
        ]
    )
    def destroy(self, request: Request, **_lookup: Any) -> Response:
        """Erase the personal details. Without a `successor`, the caller takes over or, from outside, the SPOC."""
        user, in_body = self.get_object(), self.values(request, serializer=_REMOVAL)
        successor = request.query_params.get("successor") or in_body.get("successor", "")
        commit(removal.remove, user, successor, mailbox=request.query_params.get("mailbox", ""))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unlock(self, request: Request, id: int) -> Response:
        """Forget the failed sign-ins."""
        commit(users.unlock, self.get_object())
        return self.answer(pk=id)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reset(self, request: Request, id: int) -> Response:
        """Send new credentials, and end the authenticator app, sign-ins, tokens and links."""
        commit(users.reset, self.get_object())
        return self.answer(pk=id)

    @extend_schema(request=_BLOCK)
    @action(detail=True, methods=["post"])
    def block(self, request: Request, id: int) -> Response:
        """As the admin, end all access at once."""
        user = self.get_object()
        users.require_blocker(current_viewer())
        commit(users.block, user, self.values(request, serializer=_BLOCK))
        return self.answer(pk=id)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unblock(self, request: Request, id: int) -> Response:
        """As the admin, lift a block."""
        commit(users.unblock, self.get_object())
        return self.answer(pk=id)

    @extend_schema(request=_REVOCATION)
    @action(detail=True, methods=["post"], url_path="revoke-token")
    def revoke(self, request: Request, id: int) -> Response:
        """Revoke one of this user's `tokens`, by its id."""
        own = Token.objects.filter(user=self.get_object())
        if (token := own.filter(pk=self.values(request, serializer=_REVOCATION)["token"]).first()) is None:
            raise Refused.because(say("This user has no such token."), "token")
        commit(revoke_token, token)
        return self.answer(pk=id)


class ReviewSerializer(serializers.Serializer):
    party = serializers.CharField()
    confirmed_at = serializers.DateTimeField(allow_null=True)
    due_on = serializers.DateField()


_CONFIRMATION = serializer_for("ReviewConfirmation", [columns.PARTY.but(required=True, help=None)])


class ReviewViewSet(Listable):
    """When each party last confirmed who has access, which `users/` lists."""

    source = REVIEW_ROWS
    serializer_class = ReviewSerializer

    def list(self, request: Request) -> Response:
        require_any_manager()
        return super().list(request)

    @extend_schema(request=_CONFIRMATION)
    @action(detail=False, methods=["post"])
    def confirm(self, request: Request) -> Response:
        """As a SPOC of this party, confirm that its users and tokens are still needed."""
        require_any_manager()
        party = party_for(Batch(current_viewer()), self.values(request, serializer=_CONFIRMATION)["party"])
        return self.answer(pk=commit(review.confirm, party).row.pk)
