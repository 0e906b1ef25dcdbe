"""Which processes are on. One that is off has no page, route, importer or reminder, and keeps its data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.apps import apps
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from common.faults import Forbidden
from common.messages import say
from core.prepared import prepared
from core.scope import unscoped
from market.models import Switches
from market.processes import Edition, Process

T = TypeVar("T")

_stored = prepared(lambda: Switches.objects.values_list(*Process.values, "edition"))
_supposed_on: ContextVar[Process | None] = ContextVar("supposed_on", default=None)


def _row() -> Any:
    with unscoped():
        return next(iter(_stored()), (*[False] * len(Process), Edition.MIG6))


def switched_on() -> frozenset[Process]:
    return frozenset(process for process, is_on in zip(Process, _row(), strict=False) if is_on)


def is_on(process: Process) -> bool:
    return process == _supposed_on.get() or process in switched_on()


@contextmanager
def supposing_on(process: Process) -> Iterator[None]:
    """Only to ask what the process would recognise."""
    token = _supposed_on.set(process)
    try:
        yield
    finally:
        _supposed_on.reset(token)


def require_on(process: Process) -> None:
    if not is_on(process):
        raise Forbidden.because(say("This market process is switched off."))


def edition() -> Edition:
    return Edition(_row()[-1])


def belongs_to(thing: Any) -> frozenset[Process]:
    """The processes of which one must be on for a view or a model to show. None for one that always does."""
    owner = getattr(thing, "cls", thing)
    if not owner.__module__.startswith("market.") or getattr(owner, "always_there", False):
        return frozenset()
    process = getattr(apps.get_containing_app_config(owner.__module__), "process", None)
    return frozenset([process] if process else Process)


def exists(thing: Any, on: frozenset[Process]) -> bool:
    return not (needed := belongs_to(thing)) or bool(needed & on)


def always_there(thing: T) -> T:
    setattr(thing, "always_there", True)  # noqa: B010
    return thing


class SwitchedOffMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any) -> HttpResponse | None:
        if not belongs_to(view) or exists(view, switched_on()):
            return None
        if hasattr(view, "cls"):
            return JsonResponse({"detail": _("This market process is switched off.")}, status=404)
        raise Http404
