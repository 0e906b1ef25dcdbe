"""The classes that the `REST_FRAMEWORK` setting names. Importing `core.api` needs that setting, so they are here."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from rest_framework import negotiation, pagination, parsers
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from core.database import as_stale
from core.payload_limits import JSON_BYTES, MORE_ERRORS, MOST_ERRORS, TOO_LARGE, FirstErrors, excess_in
from core.ui.errors import out_of_service
from core.ui.forms import status_of
from core.ui.i18n import get_translator
from core.ui.paging import RowPaginator
from core.ui.questions import Questioned


class Pagination(pagination.PageNumberPagination):
    django_paginator_class = RowPaginator
    page_size_query_param = "page_size"
    max_page_size = 1_000


class JSONParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        too_much = ParseError(get_translator()(TOO_LARGE))
        if int(parser_context["request"].META.get("CONTENT_LENGTH") or 0) > JSON_BYTES:
            raise too_much
        try:
            # JSON is UTF-8. A header could name any of Python's codecs, and not all of those yield text.
            payload = super().parse(stream, media_type, parser_context | {"encoding": "utf-8"})
        except RecursionError:
            raise too_much from None
        if excess := excess_in(payload):
            raise ValidationError({excess[0] or "non_field_errors": [get_translator(local=False)(excess[1])]})
        return payload


class AnyAccept(negotiation.DefaultContentNegotiation):
    """Ignores `Accept`, for a download that has its own content type. A refusal is still JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


def handle_exception(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    """Answer a refusal like a failed validation, with messages by field."""
    from rest_framework.views import exception_handler  # importing it imports this module

    if not isinstance(error := as_stale(error), Refused):
        if (response := exception_handler(error, context)) is not None:
            response.data = _encodable(_first_of(response.data))
        return response
    if isinstance(error, OSError):  # the file storage is at fault, not the input
        return out_of_service(context["request"])
    words, status = get_translator(local=False), status_of(error)
    if status != 400:
        return Response({"detail": " ".join(words(fault.message) for fault in error.faults[:MOST_ERRORS])}, status)
    by_field = defaultdict(list)
    for fault in error.faults[:MOST_ERRORS]:
        by_field[fault.place.column or "non_field_errors"].append(words(fault.message))
    if len(error.faults) > MOST_ERRORS:
        by_field["non_field_errors"].append(words(MORE_ERRORS))
    if isinstance(error, Questioned):
        by_field["confirm"].append(words(say("If this is right, send it again with ?confirm=true.")))
    return Response(by_field, status)


def _first_of(errors: Any) -> Any:
    first = FirstErrors(errors)
    if first.has_more and isinstance(first.listed, dict):
        first.listed.setdefault("non_field_errors", []).append(get_translator(local=False)(MORE_ERRORS))
    return first.listed


def _encodable(errors: Any) -> Any:
    """Make errors safe for UTF-8. They may quote the payload, and JSON can hold half a surrogate pair."""
    if isinstance(errors, dict):
        return {_encodable(name): _encodable(each) for name, each in errors.items()}
    if isinstance(errors, list):
        return [_encodable(each) for each in errors]
    return str(errors).encode(errors="replace").decode()
