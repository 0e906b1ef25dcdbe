"""Two ways not to do the same work twice. Neither keeps a row beyond the request that read it."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from common.dates import today
from core.scope import Viewer, acting_as, current_viewer

P = ParamSpec("P")
T = TypeVar("T")

_read_so_far: ContextVar[dict[Hashable, Any] | None] = ContextVar("read_so_far", default=None)
# Copies of a queryset share their subqueries, which Django changes while it compiles them. So requests that overlap
# each have a lane with its own querysets. A request takes the lane that was freed last, which has built the most.
_lane: ContextVar[object | None] = ContextVar("lane", default=None)
_free_lanes: list[object] = []

Build = Callable[..., QuerySet]


def reuse(build: Build, *arguments: Hashable) -> QuerySet:
    """Return a copy of the queryset of `build(*arguments)` that has not run yet.

    Django takes longer to build most queries than the database to answer them. So it is built once a day for all users
    with the same party and role, or for each of them if it reads the viewer's `user_id`. `build` may depend on nothing
    else: not on the time of day, the language, a setting or anything that it reads from the database.
    """
    viewer = current_viewer()
    colleagues = viewer.party_id, viewer.dso_id, viewer.role, viewer.channel
    key = build, arguments, colleagues, today(), _lane.get() or threading.get_ident()
    shared = _for_colleagues(*key)
    return (_for_user(viewer.user_id, *key) if shared is None else shared).all()


class _AsksForUserError(Exception):
    pass


class _AnyColleague(Viewer):
    """A viewer who does not tell which user it is, so that no shared query can name one."""

    @property
    def user_id(self) -> int | None:
        raise _AsksForUserError

    @user_id.setter
    def user_id(self, _ignored: int | None) -> None:
        pass


@lru_cache(maxsize=1024)
def _for_colleagues(build: Build, arguments: Any, colleagues: Any, *_key: Hashable) -> QuerySet | None:
    with suppress(_AsksForUserError), acting_as(_AnyColleague(None, *colleagues)):
        return build(*arguments)
    return None


# A queryset takes about 12 kB, but these take up to 400.
@lru_cache(maxsize=48)
def _for_user(_user_id: int | None, build: Build, arguments: Any, *_key: Hashable) -> QuerySet:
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


def reuse_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            lane = _free_lanes.pop()
        except IndexError:
            lane = object()
        in_lane, reading = _lane.set(lane), _read_so_far.set({} if request.method == "GET" else None)
        try:
            return get_response(request)
        finally:
            _read_so_far.reset(reading)
            _lane.reset(in_lane)
            _free_lanes.append(lane)

    return middleware
