"""`ETag`s for rows. A tag is a digest of the row's `GET` in English, so no route has to list what its row holds."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any, Self

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import resolve
from django.utils import translation
from django.utils.http import parse_etags
from rest_framework import exceptions, status
from rest_framework.request import Request

from common.faults import Refused
from common.messages import say
from core.ui.i18n import get_translator

# A write's warnings describe the write, so they are left out of the row's tag.
_NOT_OF_THE_ROW = {"warnings"}


class PreconditionFailed(exceptions.APIException):
    """`If-Match` is stale. This is not a `Refused`, because some services catch that in order to try again."""

    status_code = status.HTTP_412_PRECONDITION_FAILED

    def __init__(self) -> None:
        super().__init__(get_translator()(say("This has changed since you read it. Nothing was saved: read it again.")))


def tag_of(shown: Any) -> str:
    return f'"{hashlib.sha256(json.dumps(shown, sort_keys=True, default=str).encode()).hexdigest()[:40]}"'


@dataclass(frozen=True)
class RowAddress:
    """The view that shows one row, with the name of its method and that method's arguments."""

    view: Any
    handler: str
    kwargs: dict[str, Any]
    request: Request

    @classmethod
    def of(cls, request: Request) -> Self | None:
        """Find the row that a request is about: for `meters/1/undo/` it is `meters/1/`. A list has none."""
        match: Any = request.resolver_match
        if match.kwargs:
            match = resolve(request.path_info.removesuffix(match.route.rpartition(">")[2]) + "/")
        elif hasattr(match.func, "actions"):
            return None
        view, handler = getattr(match.func, "cls", None), getattr(match.func, "actions", {"get": "get"}).get("get", "")
        if view is None or not hasattr(view, handler):
            return None
        return cls(view(**match.func.initkwargs), handler, match.kwargs, request)

    def named_in(self, answer: dict[str, Any]) -> Self:
        """Return the row's address according to a write's answer, because a write can set or change its code."""
        if self.handler != "retrieve" or (value := answer.get(self.view.lookup_field)) is None:
            return self
        return replace(self, kwargs={self.view.lookup_url_kwarg or self.view.lookup_field: value})

    def body(self) -> Any:
        view = self.view
        view.request, view.args, view.kwargs = self.request, (), self.kwargs
        view.action, view.format_kwarg = self.handler, None
        return getattr(view, self.handler)(self.request, **self.kwargs).data

    def tag(self) -> str:
        with translation.override("en"):
            return tag_of(self.body())

    def tag_for(self, answer: dict[str, Any]) -> str | None:
        """Return the row's tag, or None if it has changed since `answer`: a tag must not cover an unseen change."""
        try:
            if get_translator().language == "en":
                tag = tag_of(shown := self.body())
            else:
                tag, shown = self.tag(), self.body()
        except (Http404, PermissionDenied, Refused):
            return None
        shared = (shown.keys() & answer.keys()) - _NOT_OF_THE_ROW
        is_the_row = 2 * len(shared) > len(shown) and all(shown[name] == answer[name] for name in shared)
        return tag if is_the_row else None

    def require_match(self, header: str) -> None:
        # A proxy that compresses an answer marks its tag as weak.
        tag, given = self.tag(), [each.removeprefix("W/") for each in parse_etags(header)]
        if tag not in given and given != ["*"]:
            raise PreconditionFailed

    def require_match_under_lock(self, header: str) -> None:
        """Lock the row and check `If-Match` again. The row lock is needed because some services take no lock."""
        if source := getattr(self.view, "source", None):
            own = source.queryset().filter(**self.view.lookup()).values("pk")
            list(source.model._base_manager.filter(pk__in=own).select_for_update(no_key=True).values_list("pk"))
        try:
            self.require_match(header)
        except Http404:
            raise PreconditionFailed from None
