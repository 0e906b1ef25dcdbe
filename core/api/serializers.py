"""Serializers from columns. They check payloads and describe the schema; answers are built without them, for speed."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from common.dates import today
from common.faults import BadValue
from common.messages import say
from common.rough_dates import Precision, RoughDate, earliest, with_precision
from core.rough_dates import SUFFIX
from core.ui.fields import Upload
from core.ui.i18n import get_translator
from formats.tables.kinds import Choice, Date, Number, Whole, YesNo
from formats.tables.moments import Moment
from formats.tables.named_numbers import NamedNumbers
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
        precisions = {name: attrs.pop(name + SUFFIX, None) for name in filter(self._is_rough, self.columns)}
        for name, value in attrs.items():
            column = self.columns[name]
            style.unit = column.read_in
            try:
                attrs[name] = column.kind.empty if value is None else column.kind.read(value, style)
                if column.must_be_filled and attrs[name] == column.kind.empty:
                    errors[name] = say("A value is required here.")
            except BadValue as error:
                errors[name] = error.message
        for name, precision in precisions.items() if not errors else ():
            try:
                attrs |= self._as_precise_as(name, attrs, precision)
            except BadValue as error:
                errors[name + SUFFIX] = error.message
        if errors:
            raise serializers.ValidationError(
                {name: [get_translator(local=False)(each)] for name, each in errors.items()}
            )
        return attrs

    def _is_rough(self, name: str) -> bool:
        return name + SUFFIX in self.fields

    def _as_precise_as(self, name: str, attrs: dict[str, Any], precision: str | None) -> dict[str, date]:
        """Return the date with its precision. A date that comes back as it was read, and without one, stays rough."""
        stored = getattr(self.instance, name, None)
        if (day := attrs.get(name, stored)) is None:
            return {}
        if precision is None:
            return {name: stored} if name in attrs and stored and day == earliest(stored) else {}
        given = with_precision(day, precision)
        if name in attrs and earliest(given) != day:
            raise BadValue(
                say("Give a rough date by its earliest day, {date}, or send the precision “day”.", date=earliest(given))
            )
        if isinstance(given, RoughDate) and given > today():
            raise BadValue(say("{date} is in the future. Only a date in the past can be rough.", date=given))
        return {name: given}


def serializer_for(
    name: str, /, columns: Sequence[Column], write_only: Sequence[str] = (), **read_only: serializers.Field
) -> type[ColumnSerializer]:
    fields = {column.name: _field(column, column.name in write_only) for column in columns}
    for column in columns:
        if isinstance(column.kind, Date) and column.kind.rough:
            about = f"How well `{column.name}` is known. Unless that is `day`, it holds the earliest day."
            fields[column.name + SUFFIX] = serializers.ChoiceField(
                [each.value for each in Precision], required=False, allow_null=True, help_text=about
            )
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
    if isinstance(kind, Upload):
        return serializers.FileField(**options)
    if isinstance(kind, YesNo):
        return serializers.BooleanField(**options)
    if isinstance(kind, Choice):
        return serializers.ChoiceField(list(kind.labels), **options)
    if isinstance(kind, Date):
        return serializers.DateField(**options)
    if isinstance(kind, Moment):
        options["help_text"] += " ISO 8601; without an offset, Belgian time."
        return serializers.CharField(**options)
    if isinstance(kind, NumberRows | NamedNumbers):
        row = {"type": "object", "properties": dict.fromkeys(kind.table.by_name, _DECIMAL)}
        shape = {"type": "array", "items": row} if isinstance(kind, NumberRows) else row
        described = extend_schema_field(shape)(type("Numbers", (serializers.JSONField,), {}))
        field: serializers.Field = described(**options | {"help_text": str(column.label)})
        return field
    if isinstance(kind, Whole):
        return serializers.IntegerField(**options)
    if isinstance(kind, Number):
        return serializers.DecimalField(max_digits=40, decimal_places=20, **options)
    return serializers.CharField(allow_blank=optional, **options)
