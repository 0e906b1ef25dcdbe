"""Writes an audit entry for every response that is saved as a file, so that no route has to."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth import get_user_model
from django.http import HttpRequest, HttpResponse
from django.utils.http import parse_header_parameters

from common.text import tidy
from core.audit.events import record_event
from core.audit.models import Action
from core.edits import SECRET
from core.scope import ScopeError, current_viewer

# These URL parameters are no secret, so an entry may show them. It also shows numbers.
_NAMES = ("code", "dso")


def download_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Audit downloads. Listed after the middleware that sets the viewer, it also knows a token's owner."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "Content-Disposition" in response and response.status_code < 300 and request.method != "HEAD":
            disposition, parameters = parse_header_parameters(response["Content-Disposition"])
            if disposition == "attachment":
                is_private = getattr(response, "has_private_name", False)
                _record(request, SECRET if is_private else tidy(parameters.get("filename", "")))
        return response

    return middleware


def with_private_name(response: HttpResponse) -> HttpResponse:
    """Keep a download's name out of its entry, which the admin reads, if the admin may not see the file."""
    response.has_private_name = True  # type: ignore[attr-defined]
    return response


def _record(request: HttpRequest, file: str) -> None:
    """Write the entry under the downloader's party, so that no DSO reads what the TSO downloaded about it."""
    try:
        viewer = current_viewer()
    except ScopeError:  # a public file, downloaded without signing in
        return
    person: Any = get_user_model()(pk=viewer.user_id)
    record_event(viewer, Action.DOWNLOAD, person, viewer.party_id, file, path=_path(request))


def _path(request: HttpRequest) -> str:
    """Return the address without its query string, which can hold what was searched for."""
    path = request.path
    for name, value in request.resolver_match.kwargs.items() if request.resolver_match else ():
        if isinstance(value, str) and value and name not in _NAMES:
            path = path.replace(value, SECRET)
    return path
