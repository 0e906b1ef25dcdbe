"""The backend, token authentication and default permission by which Django and the API learn who is calling."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from accounts.models import User
from accounts.services import tokens
from core.reuse import reuse
from core.scope import Channel, current_viewer, replace_viewer, unscoped


class EmailBackend(ModelBackend):
    def authenticate(self, request: HttpRequest | None, *args: Any, **kwargs: Any) -> None:
        """Refuse every password: only the two-step sign-in may sign a user in, whichever view asks."""

    def get_user(self, user_id: Any) -> User | None:
        with unscoped():
            return next(iter(reuse(_active_users).filter(pk=user_id)), None)


def _active_users() -> QuerySet[User]:
    return User.objects.filter(is_active=True).select_related("party")


class BearerAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _space, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if (found := tokens.authenticate_token(token.strip())) is None:
            raise exceptions.AuthenticationFailed(_("This token is not valid."))
        if found.read_only and request.method not in permissions.SAFE_METHODS:
            raise exceptions.PermissionDenied(_("This token may read, but not change anything."))
        replace_viewer(found.user.viewer(Channel.API))
        return found.user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class ReadersOnlyRead(permissions.IsAuthenticated):
    def has_permission(self, request: Request, view: Any) -> bool:
        if not super().has_permission(request, view):
            return False
        return request.method in permissions.SAFE_METHODS or current_viewer().can_write
