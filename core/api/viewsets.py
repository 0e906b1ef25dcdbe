from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar

from django.http import Http404
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from common.dates import BELGIUM
from common.faults import Refused
from common.messages import Message, Translator
from common.text import tidy
from common.types import Values
from core.api.endpoint import Endpoint
from core.api.schema import FilterParameters
from core.hooks import HOOKS
from core.ui.i18n import get_translator
from core.ui.rows import Calculated, Row, RowSource
from core.ui.selection import Filter, Selection
from core.writing import Result, commit

_AS_THEY_ARE = {type(None), int, bool}


class RowViewSet(GenericViewSet, Endpoint):
    """The base of every viewset: it answers with rows of its `source`, under the names of its serializer.

    Combine `Listable`, `Readable`, `Creatable`, `Editable` and `Deletable` for the methods that a route takes.
    """

    source: ClassVar[RowSource]
    # Whether a write can turn into a proposal that waits for the TSO. It is then answered with 202.
    may_wait: ClassVar[bool] = False
    lookup_field, lookup_value_converter = "id", "int"

    @classmethod
    @cache
    def field_names(cls) -> tuple[str, ...]:
        declared = cls.serializer_class._declared_fields  # type: ignore[union-attr]
        return tuple(name for name, field in declared.items() if not field.write_only)

    def as_json(self, row: Row, words: Translator) -> Row:
        names = self.field_names()
        row = {"warnings": []} | row if "warnings" in names else row
        # Most values need no conversion, and a call for each is the larger part of the work.
        return {name: value if type(value := row[name]) in _AS_THEY_ARE else plain(value, words) for name in names}

    def answer(self, http_status: int = status.HTTP_200_OK, /, **lookup: Any) -> Response:
        if rows := self.source.rows(**lookup):
            return Response(self.as_json(rows[0], get_translator(local=False)), http_status)
        raise Http404

    def lookup(self) -> dict[str, Any]:
        value = self.kwargs[self.lookup_url_kwarg or self.lookup_field]
        if isinstance(value, str) and value != tidy(value):
            raise Http404
        return {self.lookup_field: value}

    def get_object(self) -> Any:
        """Return the route's row. Another party's row is outside the scope, and so gives a 404."""
        if (instance := self.source.queryset().filter(**self.lookup()).first()) is None:
            raise Http404
        return instance

    def values(
        self, request: Request, partial: bool = False, serializer: Any = None, row: Any = None
    ) -> dict[str, Any]:
        payload = (serializer or self.get_serializer)(row, data=request.data, partial=partial)
        payload.is_valid(raise_exception=True)
        return dict(payload.validated_data)

    def answer_write(self, result: Result, http_status: int = status.HTTP_200_OK) -> Response:
        """Answer with the row that a service has written, and with its warnings or what waits for the TSO."""
        words = get_translator(local=False)
        if result.pending:
            row = self.answer(pk=result.row.pk).data if result.row else {}
            proposals = plain(HOOKS["waiting_proposals"](**self.pending_lookup(result)), words)
            return Response(row | {"proposals": proposals}, status.HTTP_202_ACCEPTED)
        response = self.answer(http_status, pk=result.row.pk)
        if result.warnings:
            response.data["warnings"] += map(words, result.warnings)
        return response

    def pending_lookup(self, result: Result) -> dict[str, Any]:
        """Select the proposals that a 202 lists."""
        return {"pk__in": [proposal.pk for proposal in result.pending]}

    def step(self, service: Callable[..., Any], values: Values | None = None) -> Response:
        """For an `@action`: commit `service(batch, row, values)` on the route's row. By default, with the payload."""
        row = self.get_object()
        result = commit(service, row, self.values(self.request) if values is None else values)
        return self.answer_write(result, status.HTTP_201_CREATED if result.created else status.HTTP_200_OK)


class Listable(RowViewSet):
    """Adds `GET` on the list. `unsortable` names the fields that the source's `finish` calculates or hides."""

    filters: ClassVar[Sequence[Filter]] = ()
    search: ClassVar[Sequence[str]] = ()
    unsortable: ClassVar[Sequence[str]] = ()
    filter_backends = (FilterParameters,)

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names() if name in cls.source.paths and name not in cls.unsortable}

    def calculated_rows(self, request: Request) -> Calculated | None:
        """Return rows to list instead of the source's, for a list that is calculated."""
        return None

    def list(self, request: Request) -> Response:
        return self.list_with(request, self.filters)

    def list_with(self, request: Request, filters: Sequence[Filter], source: RowSource | None = None) -> Response:
        """Answer with the list. A route whose filters depend on the request gives them here, with their `source`."""
        selection = Selection.read(request.query_params, filters, self.search, self.sortable())
        if selection.faults:
            raise Refused(selection.faults)
        rows = self.calculated_rows(request)
        found: Any = selection.of_source(source or self.source) if rows is None else selection.of_calculated(rows)
        page, words = self.paginate_queryset(found) or [], get_translator(local=False)
        return self.get_paginated_response([self.as_json(row, words) for row in page])


class Readable(Listable):
    def retrieve(self, request: Request, **_lookup: Any) -> Response:
        return self.answer(**self.lookup())


class Creatable(Listable):
    """Adds `POST`. `save` is a service that takes the batch, the result of `parent` and the values."""

    save: ClassVar[Callable[..., Any]]
    # Whether a POST that finds its row on record already is answered with 200 instead of 201.
    upserts: ClassVar[bool] = False

    def parent(self, values: Values) -> Any:
        """Find the row that a new one is added to, for a service that takes it."""
        return None

    def create(self, request: Request) -> Response:
        values = self.values(request)
        result = commit(type(self).save, self.parent(values), values)
        existed = self.upserts and not result.created
        return self.answer_write(result, status.HTTP_200_OK if existed else status.HTTP_201_CREATED)


class Editable(Listable):
    """Adds `PUT` and `PATCH`. `save` is a service that takes the batch, the row and the values."""

    save: ClassVar[Callable[..., Any]]

    def update(self, request: Request, partial: bool = False, **_lookup: Any) -> Response:
        row = self.get_object()
        return self.answer_write(commit(type(self).save, row, self.values(request, partial, row=row)))

    def partial_update(self, request: Request, **lookup: Any) -> Response:
        return self.update(request, partial=True, **lookup)


class Deletable(Listable):
    """Adds `DELETE`. `remove` is a service that takes the batch and the row."""

    remove: ClassVar[Callable[..., Any]]

    def destroy(self, request: Request, **_lookup: Any) -> Response:
        result = commit(type(self).remove, row := self.get_object())
        if result.pending:
            return self.answer_write(replace(result, row=row))
        return Response(status=status.HTTP_204_NO_CONTENT)


def plain(value: Any, words: Translator) -> Any:
    """Convert a value for JSON. Empty text becomes null, and an exact decimal a string."""
    if isinstance(value, str):
        return value or None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, date):
        return (value.astimezone(BELGIUM) if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, list):
        return [each if type(each) in _AS_THEY_ARE else plain(each, words) for each in value]
    if isinstance(value, dict):
        return {name: each if type(each) in _AS_THEY_ARE else plain(each, words) for name, each in value.items()}
    return words(value) if isinstance(value, Message) else value
