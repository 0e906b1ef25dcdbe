"""`/healthz`, answered ahead of sign-in and the host check: a probe has neither an account nor the public name."""

import logging
from collections.abc import Callable

from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse

logger = logging.getLogger(__name__)


def health_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        return _health() if request.path in ("/healthz", "/healthz/") else get_response(request)

    return middleware


def _health() -> HttpResponse:
    state = "ok"
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except DatabaseError as error:
        logger.error("The database does not answer: %s", error)
        state = "failing"
    return JsonResponse(
        {"status": state, "database": state},
        status=200 if state == "ok" else 503,
        headers={"Cache-Control": "no-store"},
    )
