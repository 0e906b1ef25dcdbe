"""Two ways not to do the same work twice. Neither keeps a row beyond the request that read it."""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from datetime import date
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from common.dates import today
from core.scope import Viewer, current_viewer

P = ParamSpec("P")
T = TypeVar("T")

_read_so_far: ContextVar[dict[Hashable, Any] | None] = ContextVar("read_so_far", default=None)


def reuse(build: Callable[..., QuerySet], *arguments: Hashable) -> QuerySet:
    """Call `build(*arguments)` once per viewer and day, and return a copy of its queryset that has not run yet.

    Django takes longer to build most queries than the database to answer them. `build` may depend on nothing else: not
    on the time of day, a setting or anything that it reads from the database.
    """
    # Copies share their subqueries, which Django changes while it compiles them. So each thread builds its own.
    return _built(build, arguments, current_viewer(), today(), threading.get_ident()).all()


@lru_cache(maxsize=1024)
def _built(build: Callable[..., QuerySet], arguments: Any, _viewer: Viewer, _day: date, _thread: int) -> QuerySet:
    return build(*arguments)


def once_per_request(read: Callable[P, T]) -> Callable[P, T]:
    """Call `read` once per viewer and arguments during a GET request, and every time elsewhere.

    The callers share the result, so they must not change it.
    """

    @wraps(read)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> T:
        if (results := _read_so_far.get()) is None:
            return read(*args, **kwargs)
        if (key := (read, current_viewer(), args, *kwargs.items())) not in results:
            results[key] = read(*args, **kwargs)
        result: T = results[key]
        return result

    return remembered


def once_per_request_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        token = _read_so_far.set({} if request.method == "GET" else None)
        try:
            return get_response(request)
        finally:
            _read_so_far.reset(token)

    return middleware
