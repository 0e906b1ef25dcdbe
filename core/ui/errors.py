"""Error pages: for a refusal that no form has caught, and for a database that is down or a disk that is full."""

import errno
import sqlite3
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.views import defaults

from common.faults import Refused
from common.messages import say
from core.database import as_stale
from core.ui.forms import status_of
from core.ui.i18n import get_translator

_ADVICE = (
    say("The portal cannot use its database or its disk at the moment. Nothing was saved."),
    say("For an incident or anything urgent, phone the dispatching."),
    # The fault can fall between the commit and the answer.
    say("Try again later. If the fault began just as you sent something, check first whether it arrived after all."),
)
_SQLITE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
# The classes of SQLSTATE for no connection, no resources, a shutdown and a failing disk.
_POSTGRESQL = ("08", "53", "57", "58")


def server_error(request: HttpRequest) -> HttpResponse:
    """Answer 503 for an outage, and 500 otherwise. As `handler500`, this also sees errors in middleware."""
    return out_of_service(request) if _is_outage(sys.exception()) else defaults.server_error(request)


def out_of_service(request: HttpRequest) -> HttpResponse:
    advice, headers = list(map(get_translator(), _ADVICE)), {"Retry-After": "30", "Cache-Control": "no-store"}
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": " ".join(advice)}, status=503, headers=headers)
    # The request is left out, because the context processors would query the database.
    page = render_to_string("503.html", {"advice": advice, "language": get_translator().language})
    return HttpResponse(page, status=503, headers=headers)


def _is_outage(error: BaseException | None) -> bool:
    """Look for an outage along the chain of errors, because cleaning up after one often raises another."""
    if error is None:
        return False
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return True
    if isinstance(error, OperationalError | InterfaceError):
        cause = error.__cause__
        if isinstance(cause, sqlite3.Error):
            if getattr(cause, "sqlite_errorcode", 0) & 0xFF in _SQLITE:
                return True
        elif (getattr(cause, "sqlstate", None) or "08").startswith(_POSTGRESQL):
            return True
    return _is_outage(error.__context__)


class RefusalMiddleware(MiddlewareMixin):
    """Shows a page with the cause for a refusal that no form has caught."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception := as_stale(exception), Refused):
            return None
        if isinstance(exception, OSError):  # the file storage is at fault, not the input
            return out_of_service(request)
        return render(request, "refused.html", {"faults": exception.faults}, status=status_of(exception))
