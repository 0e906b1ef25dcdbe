"""Where a sign-in comes from. A browser in which a user has signed in counts as a source of its own.

So nobody who shares an IP address with that user, as in an office, can keep them out.
"""

import secrets
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from accounts.limits import client_address
from accounts.lockout import Origin
from accounts.models import User
from core.ui.cells import url

_KNOWN_FOR = timedelta(days=180)


def origin_of(request: HttpRequest, email: str, user: User | None) -> Origin:
    if user and (browser := request.get_signed_cookie(_cookie(user), "", user.get_session_auth_hash(), _KNOWN_FOR)):
        return Origin.of(email, f"browser:{browser}", is_known=True)
    return Origin.of(email, client_address(request))


def remember_browser(response: HttpResponse, user: User) -> None:
    """Until the password changes, or the account is reset or blocked."""
    response.set_signed_cookie(
        _cookie(user),
        secrets.token_urlsafe(16),
        user.get_session_auth_hash(),
        max_age=_KNOWN_FOR,
        path=url("sign-in"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _cookie(user: User) -> str:
    """One for each user, as a dispatching shares its computers."""
    return f"known{user.pk}"
