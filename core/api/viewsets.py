from collections.abc import Callable, Sequence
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
from core.api.endpoint import Endpoint
from core.api.schema import FilterParameters
from core.ui.i18n import get_translator
from core.ui.rows import Calculated, Row, RowSource
from core.ui.selection import Filter, Selection


class Route(GenericViewSet, Endpoint):
    """Answers with rows of its source, under the names of its serializer."""

    source: ClassVar[RowSource]
    lookup_field, lookup_value_converter = "id", "int"

    @classmethod
    @cache
    def field_names(cls) -> tuple[str, ...]:
        declared = cls.serializer_class._declared_fields  # type: ignore[union-attr]
        return tuple(name for name, field in declared.items() if not field.write_only)

    def as_json(self, row: Row, words: Translator) -> Row:
        return {name: None if (value := row[name]) is None else plain(value, words) for name in self.field_names()}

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
        """Another party's object is outside the scope, and so a 404."""
        if (instance := self.source.queryset().filter(**self.lookup()).first()) is None:
            raise Http404
        return instance

    def values(self, request: Request, partial: bool = False, serializer: Any = None) -> dict[str, Any]:
        payload = (serializer or self.get_serializer)(data=request.data, partial=partial)
        payload.is_valid(raise_exception=True)
        return dict(payload.validated_data)


class Listable(Route):
    """`unsortable` names the fields that `finish` calculates or hides."""

    filters: ClassVar[Sequence[Filter]] = ()
    search: ClassVar[Sequence[str]] = ()
    unsortable: ClassVar[Sequence[str]] = ()
    filter_backends = (FilterParameters,)

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names() if name in cls.source.paths and name not in cls.unsortable}

    def calculated_rows(self, request: Request) -> Calculated | None:
        """Rows to list instead of the source's."""
        return None

    def list(self, request: Request) -> Response:
        selection = Selection.read(request.query_params, self.filters, self.search, self.sortable())
        if selection.faults:
            raise Refused(selection.faults)
        rows = self.calculated_rows(request)
        found: Any = selection.of_source(self.source) if rows is None else selection.of_calculated(rows)
        page, words = self.paginate_queryset(found) or [], get_translator(local=False)
        return self.get_paginated_response([self.as_json(row, words) for row in page])


class Readable(Listable):
    def retrieve(self, request: Request, **_lookup: Any) -> Response:
        return self.answer(**self.lookup())


class Creatable(Listable):
    save: ClassVar[Callable[..., Any]]

    def create(self, request: Request) -> Response:
        return self.answer(status.HTTP_201_CREATED, pk=type(self).save(None, self.values(request)).pk)


class Editable(Listable):
    save: ClassVar[Callable[..., Any]]

    def update(self, request: Request, partial: bool = False, **_lookup: Any) -> Response:
        return self.answer(pk=type(self).save(self.get_object(), self.values(request, partial)).pk)

    def partial_update(self, request: Request, **lookup: Any) -> Response:
        return self.update(request, partial=True, **lookup)


class Deletable(Listable):
    remove: ClassVar[Callable[..., None]]

    def destroy(self, request: Request, **_lookup: Any) -> Response:
        type(self).remove(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


def plain(value: Any, words: Translator) -> Any:
    """Whatever is not known is null, and an exact decimal is a string."""
    if value is None or isinstance(value, str):
        return value or None
    if isinstance(value, date):
        return (value.astimezone(BELGIUM) if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, list):
        return [plain(each, words) for each in value]
    if isinstance(value, dict):
        return {name: plain(each, words) for name, each in value.items()}
    return words(value) if isinstance(value, Message) else value
