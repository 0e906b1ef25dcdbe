"""Says which processes are on, and hides the routes and audit types of the others. Their data stays."""

import re
from collections.abc import Callable
from typing import Any

from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from common.faults import Forbidden
from common.messages import say
from core.reuse import once_per_request, reuse
from core.scope import unscoped
from market.models import Switches
from market.processes import Edition, Process

# The part of a URL that follows `market/`, for pages and API routes alike. A section that is not listed never shows.
_SECTIONS = {
    Process.ALLOCATION: {
        "allocation",
        "allocation-months",
        "balances",
        "endings",
        "gos-dsos",
        "load-profiles",
        "points",
        "portfolios",
        "scheduled-messages",
        "switches",
        "valid-shippers",
    },
    Process.TOE: {"toe"},
    Process.RECONCILIATION: {
        "gas-prices",
        "late-admissions",
        "measurement-corrections",
        "network-points",
        "reconciliation",
        "reconciliation-amounts",
        "reconciliation-months",
        "rninfo",
        "rsinfo",
    },
}
_SHARED_SECTIONS = {"messages", "parties"}
_MARKET_PATH = re.compile(r"/?(?:api/v1/)?market/([^/]*)")
_PROCESS_BY_APP_LABEL = {
    "masterdata": Process.ALLOCATION,
    "allocation": Process.ALLOCATION,
    "toe": Process.TOE,
    "reconciliation": Process.RECONCILIATION,
}


def _row() -> Any:
    with unscoped():
        return _stored() or (*[False] * len(Process), Edition.MIG6)


@once_per_request
def _stored() -> Any:
    return next(iter(reuse(_query)), None)


def _query() -> QuerySet:
    return Switches.objects.values_list(*Process.values, "edition")


def switched_on() -> frozenset[Process]:
    return frozenset(process for process, is_on in zip(Process, _row(), strict=False) if is_on)


def is_on(process: Process) -> bool:
    return process in switched_on()


def require_on(process: Process) -> None:
    if not is_on(process):
        raise Forbidden.because(say("This market process is switched off."))


def edition() -> Edition:
    return Edition(_row()[-1])


def shows_path(path: str, on: frozenset[Process]) -> bool:
    """Return whether a URL path or pattern exists while the processes `on` are switched on."""
    if (match := _MARKET_PATH.match(path)) is None or match[1] == "processes":
        return True
    return any(match[1] in _SECTIONS[process] | _SHARED_SECTIONS for process in on)


def shows_model(model: type[Model], on: frozenset[Process]) -> bool:
    """Return whether the audit trail offers a model as a type while the processes `on` are switched on."""
    if process := _PROCESS_BY_APP_LABEL.get(model._meta.app_label):
        return process in on
    return bool(on) or model._meta.app_label != "market" or model is Switches


class SwitchedOffMiddleware(MiddlewareMixin):
    """Answers 404 on the routes of a process that is off."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any) -> HttpResponse | None:
        route = request.resolver_match.route if request.resolver_match else ""
        # Most routes show whatever is on, and cost no query here.
        if shows_path(route, frozenset()) or shows_path(route, switched_on()):
            return None
        if route.startswith("api/"):
            return JsonResponse({"detail": _("This market process is switched off.")}, status=404)
        raise Http404
