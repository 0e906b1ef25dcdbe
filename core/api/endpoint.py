"""The base view of the API. It handles `ETag`, `If-Match`, `?confirm=` and the payload's limits."""

from contextlib import suppress
from typing import Any

from django.db import connection
from django.dispatch import Signal
from django.http import Http404
from rest_framework import parsers, status
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from common.faults import Stale
from core.api.etags import PreconditionFailed, RowAddress, tag_of
from core.api.schema import RouteSchema
from core.rest import JSONParser
from core.ui.first_write import FirstWrite
from core.ui.i18n import get_translator
from core.ui.questions import confirming

# Sent with the `request` once its caller is authenticated and permitted.
admitted = Signal()


class Endpoint(APIView):
    schema = RouteSchema()

    _row: RowAddress | None = None
    _if_match: str | None = None
    _tag: str | None = None

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        self._first_write = FirstWrite()
        with confirming(request.GET.get("confirm", "")), connection.execute_wrapper(self._first_write):
            return super().dispatch(request, *args, **kwargs)

    def get_parsers(self) -> list[parsers.BaseParser]:
        """Replace any JSON parser with the one that enforces the payload's limits."""
        return [JSONParser() if isinstance(each, parsers.JSONParser) else each for each in super().get_parsers()]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in self.allowed_methods or request.method == "OPTIONS":
            return
        admitted.send(type(self), request=request)
        if (row := RowAddress.of(request)) is None:
            return
        if request.method not in SAFE_METHODS:
            self._row = row
            if (header := request.headers.get("If-Match")) is not None:
                row.require_match(header)
                self._if_match = header
                self._first_write.precede_with(lambda: row.require_match_under_lock(header))
        elif row.handler == getattr(self, "action", "get"):
            self._row = row
            if (
                get_translator().language != "en"
            ):  # before the body is read, so that the tag cannot be newer than the body
                self._tag = row.tag()

    def handle_exception(self, exc: Exception) -> Response:
        """Answer 412 instead of 409 if a service noticed a colleague's change before `If-Match` was checked."""
        if isinstance(exc, Stale) and self._row and self._if_match and not self._first_write.stands:
            try:
                with suppress(Http404):
                    self._row.require_match(self._if_match)
            except PreconditionFailed as failure:
                exc = failure
        return super().handle_exception(exc)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Response:
        is_an_object = isinstance(getattr(response, "data", None), dict) and "results" not in response.data
        if is_an_object and status.is_success(response.status_code) and (tag := self._tag_for(request, response.data)):
            response["ETag"] = tag
        return super().finalize_response(request, response, *args, **kwargs)

    def _tag_for(self, request: Request, answer: dict[str, Any]) -> str | None:
        if request.method in SAFE_METHODS:
            return (self._tag or tag_of(answer)) if self._row else None
        row = self._row
        if getattr(self, "action", "") == "create" and hasattr(self, "retrieve"):
            row = RowAddress(type(self)(), "retrieve", {}, request)
        if row is None or ((row := row.named_in(answer)).handler == "retrieve" and not row.kwargs):
            return None
        return row.tag_for(answer)
