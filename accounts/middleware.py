"""Sets the viewer for each request, and sends new users to the pages that they must complete first."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from accounts.models import User
from accounts.services.users import TERMS_VERSION
from core.scope import acting_as
from core.ui.cells import url


class PasswordAndTermsMiddleware(MiddlewareMixin):
    """Redirects a user who has yet to replace a generated password or to accept the terms."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_rest: Any) -> HttpResponse | None:
        user = request.user
        if not isinstance(user, User) or (user.password_until is None and user.terms == TERMS_VERSION):
            return None
        # Django admin marks its views as open, and checks the sign-in itself.
        is_open = not getattr(view, "login_required", True) and not request.path.startswith("/admin/")
        required_page = url("password" if user.password_until else "terms")
        if is_open or request.path in (required_page, url("sign-out")):
            return None
        return HttpResponseRedirect(f"{required_page}?{urlencode({'next': request.get_full_path()})}")


def viewer_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Run the request in its user's scope.

    The user is read for each request, so a change of role or a block takes effect on the next one.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        with acting_as(request.user.viewer() if isinstance(request.user, User) else None):
            response = get_response(request)
        add_never_cache_headers(response)
        return response

    return middleware
