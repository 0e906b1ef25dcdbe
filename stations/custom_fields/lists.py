"""Custom fields as filters and optional columns of a list of stations or meters."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse

from common.dates import iso_date, today
from common.faults import Fault, Place
from common.messages import say, verbatim
from common.text import shorten, tidy
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter
from formats.tables.style import Style
from stations.columns.custom_fields import FieldDefinition, column_of
from stations.custom_fields.queries import definitions, list_column, stored_values
from stations.models import CustomValue
from stations.models.custom_fields import FILLED, value_field


class FieldFilters:
    """The filters on the viewer's fields of a `station` or a `meter`, for one query string.

    `key` names the id of that station or meter among the rows' names.
    """

    def __init__(self, of: str, key: str, query: Mapping[str, Any]) -> None:
        self.of, self.key, self.query = of, key, query
        self.fields = definitions(of)
        self.filters = [each for pk, field in self.fields.items() for each in _filters(field, _alias(pk))]

    def faults(self) -> list[Fault]:
        """Report a filter on a field that was renamed or deleted. If it were ignored, every row would match."""
        known = {each.name for each in self.filters}
        unknown = (shorten(tidy(name)) for name in self.query if name.startswith("cf_") and name not in known)
        return [Fault(say("No custom field has the filter {name}.", name=name), Place(column=name)) for name in unknown]

    def applied_to(self, source: RowSource) -> RowSource:
        """Return the source with the fields that the query filters or sorts by."""
        filtered = {each.field for each in self.filters if self.query.get(each.name)}
        sorted_by = self.query.get("sort", "").removeprefix("-")
        values = CustomValue.objects.filter(FILLED, **{self.of: OuterRef(source.paths[self.key])})
        used = {
            _alias(pk): Subquery(values.filter(field=pk).values(value_field(field.type)))
            for pk, field in self.fields.items()
            if _alias(pk) in filtered or field.parameter == sorted_by
        }
        own = source.annotations or dict
        return source.but(annotations=lambda: {**own(), **used}) if used else source


def respond_with_fields(listing: Listing, request: HttpRequest, of: str, key: str, **options: Any) -> HttpResponse:
    """Render a list with the viewer's custom fields among its optional columns and filters."""
    custom = FieldFilters(of, key, request.GET)

    def add_values(rows: list[Row]) -> None:
        values = stored_values(of, (row[key] for row in rows))
        for row in rows:
            row |= {field.parameter: values[row[key]].get(pk) for pk, field in custom.fields.items()}

    source = custom.applied_to(listing.source)
    if custom.fields and any(name.startswith(("show_cf_", "export")) for name in request.GET):
        source = source.finished_by(add_values)
    columns = [list_column(field, sort=_alias(pk)) for pk, field in custom.fields.items()]
    return replace(
        listing,
        source=source,
        optional_columns=[*listing.optional_columns, *columns],
        more_filters=[*listing.more_filters, *custom.filters],
    ).respond(request, faults=custom.faults(), **options)


def _alias(pk: int) -> str:
    return f"custom_{pk}"


def _filters(field: FieldDefinition, alias: str) -> Iterator[Filter]:
    name, label = field.parameter, verbatim(field.heading)
    if field.type == "text":
        yield Filter(name, label, alias, "icontains")
    elif field.type == "choice":
        # Given as a function, the choices are taken one at a time, so they may hold commas.
        choices = dict(zip(field.choices, field.choices, strict=True))
        yield Filter(name, label, alias, choices=lambda: choices, parse=partial(_read, field))
    else:
        parse: Callable[[str], Any] = iso_date if field.type == "date" else partial(_read, field)
        yield Filter(name, label, alias, parse=parse, hidden=True)
        yield Filter(f"{name}_from", say("{label}, from", label=label), alias, "gte", parse=parse)
        yield Filter(f"{name}_to", say("{label}, up to", label=label), alias, "lte", parse=parse)


def _read(field: FieldDefinition, text: str) -> str | Decimal:
    value: str | Decimal = column_of(field).kind.parse(text, Style(today(), decimal_mark=".", typed=True))
    return value
