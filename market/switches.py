"""Which processes are on. One that is off has no page, route, importer or reminder, and keeps its data."""

from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from market.models import Switches
from market.processes import Edition, Process
from parties.prepared import prepared
from parties.scope import unscoped

_stored = prepared(lambda: Switches.objects.values_list(*Process.values, "edition"))


def _row() -> Any:
    with unscoped():
        return next(iter(_stored()), (*[False] * len(Process), Edition.MIG6))


def switched_on() -> frozenset[Process]:
    return frozenset(process for process, is_on in zip(Process, _row(), strict=False) if is_on)


def is_on(process: Process) -> bool:
    return process in switched_on()


def edition() -> Edition:
    return Edition(_row()[-1])


def needs(view: Callable[..., Any]) -> frozenset[Process] | None:
    """The processes of which one must be on for a view to exist. None for a view that always does."""
    owner = getattr(view, "cls", view)
    if not owner.__module__.startswith("market.") or getattr(owner, "always_there", False):
        return None
    process = getattr(apps.get_containing_app_config(owner.__module__), "process", None)
    return frozenset([process] if process else Process)


class SwitchedOffMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any) -> HttpResponse | None:
        if (needed := needs(view)) and not needed & switched_on():
            raise Http404
        return None
