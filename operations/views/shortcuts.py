"""Helpers that this app's views share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse

from common.messages import Message
from common.types import Values
from core.models import Tracked
from core.scope import current_viewer
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource
from core.writing import Batch, commit
from formats.tables.schema import Column


def viewer_batch() -> Batch:
    """Return an empty batch, with which a view can run a service's check of rights before it shows a form."""
    return Batch(current_viewer())


def row_or_404(source: RowSource, pk: int) -> Row:
    if rows := source.rows(pk=pk):
        return rows[0]
    raise Http404


def warn(request: HttpRequest, warnings: Sequence[Message]) -> None:
    for warning in warnings:
        messages.warning(request, get_translator()(warning))


def service_form(
    request: HttpRequest,
    title: Message,
    fields: Sequence[Column] | Section,
    service: Callable[..., Any],
    row: Tracked | None,
    back: str,
    *,
    given: Mapping[str, Any] | None = None,
    then: str = "",
    **options: Any,
) -> HttpResponse:
    """Show a form that commits a service with its values and those `given`.

    After saving, it shows the service's warnings and redirects to `then` or to the row's page.
    """

    def save(values: Values) -> str:
        result = commit(service, row, {**values, **(given or {})})
        warn(request, result.warnings)
        return then or result.row.page

    sections = [fields] if isinstance(fields, Section) else [Section(fields)] if fields else []
    return FormPage(title, sections, save, back, **options).respond(request)


def values_of(row: Tracked | None, columns: Sequence[Column]) -> Values:
    return {column.name: row.serializable_value(column.name) for column in columns} if row else {}
