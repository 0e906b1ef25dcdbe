"""One line for each request."""

import logging
import secrets
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.functional import LazyObject

from citygate.logs.formatters import REQUEST_ID, current_request
from citygate.request_labels import method_of, route_of

logger = logging.getLogger("citygate.request")


def logged(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        request.META[REQUEST_ID] = secrets.token_hex(8)
        started, mark = time.perf_counter(), current_request.set(request)
        try:
            response = get_response(request)
            answer = {
                "method": method_of(request),
                "route": route_of(request).pattern,
                "status": response.status_code,
                "duration_ms": round(1000 * (time.perf_counter() - started), 1),
                "user_id": _user_id(request),
            }
            logger.info("%s %s %s in %s ms, user %s", *answer.values(), extra={"answer": answer})
        finally:
            current_request.reset(mark)
        response["X-Request-ID"] = request.META[REQUEST_ID]
        return response

    return middleware


def _user_id(request: HttpRequest) -> int | None:
    """Return the user's id if the user has been loaded already. It makes no query, as the database may be down."""
    user = getattr(request, "user", None)
    if issubclass(type(user), LazyObject):
        user = getattr(request, "_cached_user", None)
    return getattr(user, "pk", None)
