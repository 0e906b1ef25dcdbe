"""The route for the definitions of custom fields, and `custom_fields` on the routes of stations and meters."""

from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.dates import today
from common.faults import BadValue, Refused
from common.messages import Translator, say
from common.text import shorten, tidy
from core.api import Creatable, Deletable, Editable, Listable, Readable, fields, serializer_for
from core.api.serializers import ColumnSerializer
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter
from formats.tables.style import Style
from stations import services
from stations.columns.custom_fields import FIELDS, column_of
from stations.custom_fields.lists import FieldFilters
from stations.custom_fields.queries import COUNTED_FIELD_ROWS, definitions, stored_values

_ABOUT = (
    "By the `key` that `custom-fields/` gives. A write keeps the fields that it omits, and null clears one. Another "
    "party's field is listed only if it is shared or filled."
)


class _WithValues(ColumnSerializer):
    of: ClassVar[str]

    custom_fields = serializers.DictField(required=False, allow_null=True, help_text=_ABOUT)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Give each of `custom_fields` under its column's name, as a form does."""
        given, errors = attrs.pop("custom_fields", None) or {}, []
        attrs = super().validate(attrs)
        columns = {field.heading: column_of(field) for field in definitions(self.of).values()} if given else {}
        for key, value in given.items():
            try:
                if key not in columns:
                    raise BadValue(say("This field is not known."))
                if isinstance(value, bool | list | dict):
                    raise BadValue(say("Give a text, a number or null."))
                style = Style(today(), decimal_mark=".", typed=True)
                attrs[columns[key].name] = None if value is None else columns[key].kind.read(str(value), style)
            except BadValue as error:
                errors.append(say("{name}: {meaning}", name=shorten(tidy(key), 100), meaning=error.message))
        if errors:
            raise serializers.ValidationError({"custom_fields": list(map(get_translator(local=False), errors))})
        return attrs


def serializer_with_values(serializer: type[ColumnSerializer], of: str) -> type[ColumnSerializer]:
    return type(serializer.__name__, (serializer, _WithValues), {"of": of})


def source_with_values(source: RowSource, of: str, key: str) -> RowSource:
    def add_values(rows: list[Row]) -> None:
        known = definitions(of)
        values = stored_values(of, [row[key] for row in rows] if known else [])
        for row in rows:
            own = values[row[key]]
            listed = (pk for pk, field in known.items() if field.is_writable or pk in own)
            row["custom_fields"] = {known[pk].heading: own.get(pk) for pk in listed}

    return source.finished_by(add_values)


class FilteredByFields(Listable):
    """Adds the filters on custom fields. The schema cannot list them, as anyone may read it."""

    # Whether the rows are of a `station` or a `meter`, and the name under which they hold its id.
    subject: ClassVar[tuple[str, str]]

    def list(self, request: Request) -> Response:
        if not any(name.startswith("cf_") for name in request.query_params):
            return super().list(request)
        custom = FieldFilters(*self.subject, request.query_params)
        if faults := custom.faults():
            raise Refused(faults)
        return self.list_with(request, (*self.filters, *custom.filters), custom.applied_to(self.source))


_FROM_COLUMNS = serializer_for(
    "CustomField",
    FIELDS.columns,
    id=fields.id_field(),
    key=fields.text("Its key in `custom_fields`: the name, after the party's code if the field is another party's."),
    filter=fields.text("Its filter on stations or meters. A number or a date also has one with `_from` and `_to`."),
    value_count=serializers.IntegerField(read_only=True, help_text="Of the values that the caller sees."),
)


class _ChoicesAsList(ColumnSerializer):
    choices = serializers.ListField(child=serializers.CharField(), required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("choices") is not None:
            attrs["choices"] = "\n".join(map(tidy, attrs["choices"]))
        return super().validate(attrs)


class CustomFieldViewSet(Readable, Creatable, Editable, Deletable):
    """A party's own columns for stations and meters. Deleting one that has values needs `?confirm=true`."""

    source = COUNTED_FIELD_ROWS
    serializer_class = type(_FROM_COLUMNS.__name__, (_ChoicesAsList, _FROM_COLUMNS), {})
    filters = tuple(Filter.on(FIELDS[name]) for name in ("name", "of", "type", "party", "shared"))
    search = ("name", "choices")
    save = staticmethod(services.save_field)
    remove = staticmethod(services.delete_field)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row, words) | {"choices": row["choices"].splitlines()}
