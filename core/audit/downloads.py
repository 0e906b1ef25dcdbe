"""Every answer that is saved as a file gets its entry here, so that no route has to remember it."""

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

# The parts of an address, other than numbers, that are known to be no secret.
_NAMES = ("code", "dso")


def download_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """It stands inside the middleware that sets the viewer, and so also knows the owner of a token."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "Content-Disposition" in response and response.status_code < 300 and request.method != "HEAD":
            disposition, parameters = parse_header_parameters(response["Content-Disposition"])
            if disposition == "attachment":
                _record(request, tidy(parameters.get("filename", "")))
        return response

    return middleware


def _record(request: HttpRequest, file: str) -> None:
    """The entry is the downloader's party's, whoever the file is about: no DSO reads what the TSO took."""
    try:
        viewer = current_viewer()
    except ScopeError:  # public data, taken by nobody in particular
        return
    person: Any = get_user_model()(pk=viewer.user_id)
    record_event(viewer, Action.DOWNLOAD, person, viewer.party_id, file, path=_path(request))


def _path(request: HttpRequest) -> str:
    """Without the query, which holds what was searched for."""
    path = request.path
    for name, value in request.resolver_match.kwargs.items() if request.resolver_match else ():
        if isinstance(value, str) and value and name not in _NAMES:
            path = path.replace(value, SECRET)
    return path
