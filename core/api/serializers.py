"""Serializers from columns. They check payloads and describe the schema; answers are built without them, for speed."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from common.dates import today
from common.faults import BadValue
from common.messages import say
from core.ui.i18n import get_translator
from formats.tables.kinds import Choice, Date, Number, Whole, YesNo
from formats.tables.moments import Moment
from formats.tables.number_rows import NumberRows
from formats.tables.schema import Column
from formats.tables.style import Style

_DECIMAL = {"type": "string", "format": "decimal", "nullable": True}


class ColumnSerializer(serializers.Serializer):
    columns: ClassVar[Mapping[str, Column]]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt name would otherwise be dropped without a word.
        errors = {name: say("This field is not known.") for name in self.initial_data if name not in self.fields}
        style = Style(today(), decimal_mark=".", typed=True)
        for name, value in attrs.items():
            column = self.columns[name]
            style.unit = column.read_in
            try:
                attrs[name] = column.kind.empty if value is None else column.kind.read(value, style)
                if column.must_be_filled and attrs[name] == column.kind.empty:
                    errors[name] = say("A value is required here.")
            except BadValue as error:
                errors[name] = error.message
        if errors:
            raise serializers.ValidationError(
                {name: [get_translator(local=False)(each)] for name, each in errors.items()}
            )
        return attrs


def serializer_for(
    name: str, /, columns: Sequence[Column], write_only: Sequence[str] = (), **read_only: serializers.Field
) -> type[ColumnSerializer]:
    fields = {column.name: _field(column, column.name in write_only) for column in columns}
    namespace = {**read_only, **fields, "columns": {column.name: column for column in columns}}
    return type(f"{name}Serializer", (ColumnSerializer,), namespace)


def _field(column: Column, write_only: bool) -> serializers.Field:
    kind, optional = column.kind, not column.must_be_filled
    about = str(column.label) + (f", in {column.unit}" if column.unit else "") + f". {column.help or ''}"
    options: dict[str, Any] = {
        "required": not optional,
        "allow_null": optional,
        "write_only": write_only,
        "help_text": about.strip(),
    }
    if isinstance(kind, YesNo):
        return serializers.BooleanField(**options)
    if isinstance(kind, Choice):
        return serializers.ChoiceField(list(kind.labels), **options)
    if isinstance(kind, Date):
        return serializers.DateField(**options)
    if isinstance(kind, Moment):
        options["help_text"] += " ISO 8601; without an offset, Belgian time."
        return serializers.CharField(**options)
    if isinstance(kind, NumberRows):
        row = {"type": "object", "properties": dict.fromkeys(kind.table.by_name, _DECIMAL)}
        described = extend_schema_field({"type": "array", "items": row})(type("Rows", (serializers.JSONField,), {}))
        field: serializers.Field = described(**options | {"help_text": str(column.label)})
        return field
    if isinstance(kind, Whole):
        return serializers.IntegerField(**options)
    if isinstance(kind, Number):
        return serializers.DecimalField(max_digits=40, decimal_places=20, **options)
    return serializers.CharField(allow_blank=optional, **options)
