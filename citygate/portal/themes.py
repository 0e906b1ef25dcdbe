"""The choice between the light and the dark theme. It belongs to the browser, because a screen can be shared."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

# static/theme.js reads and writes the same cookie.
_COOKIE, _COOKIE_AGE = "theme", 365 * 24 * 60 * 60
_THEMES = ("auto", "light", "dark")


def theme_of(request: HttpRequest) -> str:
    chosen = request.COOKIES.get(_COOKIE, "")
    return chosen if chosen in _THEMES else "auto"


@login_not_required
@require_POST
def set_theme(request: HttpRequest) -> HttpResponse:
    """Keep the choice of a browser that runs no scripts, and return to its page."""
    target = request.POST.get("next", "")
    is_here = target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    response = HttpResponseRedirect(target if is_here else "/")
    if (chosen := request.POST.get("theme", "")) in _THEMES:
        response.set_cookie(_COOKIE, chosen, _COOKIE_AGE, secure=settings.BEHIND_TLS, samesite="Lax")
    return response
