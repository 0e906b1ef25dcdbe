"""`/healthz`, answered ahead of sign-in and the host check: a probe has neither an account nor the public name."""

import logging
from collections.abc import Callable

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse

from citygate.request_labels import HEALTH, PROBES
from core.notifications.heartbeat import scheduler_state
from core.notifications.queries import delivery_state
from core.scope import unscoped

logger = logging.getLogger(__name__)


def health_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        return _health("strict" in request.GET) if PROBES.get(request.path) is HEALTH else get_response(request)

    return middleware


def _health(strict: bool) -> HttpResponse:
    """Report the state.

    Only a `strict` probe fails without a scheduler or a mail server, because people can still report and call.
    """
    try:
        with unscoped():
            parts = {"database": "ok", "scheduler": scheduler_state(), "messages": delivery_state()}
        state = {"status": "ok" if set(parts.values()) == {"ok"} else "degraded"} | parts
    except Error as error:
        logger.error("The database does not answer: %s", error)
        state = {"status": "failing", "database": "failing", "scheduler": "unknown", "messages": "unknown"}
    passes = state["status" if strict else "database"] == "ok"
    return JsonResponse(state, status=200 if passes else 503, headers={"Cache-Control": "no-store"})
