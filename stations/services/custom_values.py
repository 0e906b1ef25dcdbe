"""Writes to what custom fields hold. A value is given under the name of its field's column."""

from collections import defaultdict
from typing import Any

from common.dates import today
from common.faults import BadValue, Forbidden, Refused
from common.messages import say
from core.writing import Batch
from formats.tables.style import Style
from stations.columns.custom_fields import column_of, custom_among
from stations.models import CustomField, CustomValue, Meter, Station
from stations.models.custom_fields import value_field
from stations.services.lookups import require_keeper

Subject = Station | Meter


def fields_by_column(batch: Batch) -> dict[str, CustomField]:
    """Return the fields that the writer sees. A file adds those that it stages."""

    def fetch() -> dict[str, CustomField]:
        fields = CustomField.objects.select_related("party")
        return {column_of(field.definition_for(batch.viewer)).name: field for field in fields}

    return batch.cached("custom_fields", fetch)


def save_custom_values(batch: Batch, subject: Subject, values: dict[str, Any]) -> None:
    """Stage those of `values` that are of custom fields, and differ."""
    for name, value in differing_values(batch, subject, values).items():
        field = fields_by_column(batch)[name]
        if not (field.definition_for(batch.viewer).is_writable or batch.viewer.is_admin):
            raise Forbidden.because(say("Only {party} fills in this field.", party=field.party.name), name)
        if isinstance(subject, Meter):
            require_keeper(batch, subject)
        put_value(batch, subject, field, value)


def differing_values(batch: Batch, subject: Subject, values: dict[str, Any]) -> dict[str, Any]:
    """Return the values of custom fields that saving would change."""
    differing = {}
    for name in custom_among(values):
        field = fields_by_column(batch).get(name)
        if field is None or field.of != subject._meta.model_name:
            raise Refused.because(say("This field is not known."), name)
        row = _rows_of(batch, subject).get(field.pk)
        if (value := _checked(batch, name, field, values[name])) != (row and row.value):
            differing[name] = value
    return differing


def put_value(batch: Batch, subject: Subject, field: CustomField, value: Any) -> None:
    """Stage one value. The caller has checked it, and the writer's right to it."""
    batch.must_remain(subject)
    batch.rely_on(field)
    cells = {"text": "", "number": None, "date": None} | ({} if value is None else {value_field(field.type): value})
    if row := (rows := _rows_of(batch, subject)).get(field.pk):
        row.field = field  # the staged one, which may have a new name
        setattr(row, field.of, subject)
    row = batch.save(CustomValue, row, {field.of: subject, "field": field} | cells)
    if field.pk:  # only a file has new fields, and it gives each value once
        rows[field.pk] = row


def _checked(batch: Batch, name: str, field: CustomField, value: Any) -> Any:
    """Read the value again by the field as it is staged or stored now, which may not be the one that it was read by."""
    if value is None:
        return None
    column = batch.cached(f"column:{name}", lambda: column_of(field.definition_for(batch.viewer)))
    try:
        return column.kind.read(value, Style(today(), typed=True))
    except BadValue as error:
        raise Refused.because(error.message, name) from None


def _rows_of(batch: Batch, subject: Subject) -> dict[int, CustomValue]:
    """Return the subject's stored and staged rows, by their field's id."""
    of = str(subject._meta.model_name)

    def by_subject(**lookup: Any) -> defaultdict[int, dict[int, CustomValue]]:
        rows = defaultdict[int, dict[int, CustomValue]](dict)
        for row in CustomValue.objects.filter(**lookup):
            rows[row.station_id or row.meter_id or 0][row.field_id] = row
        return rows

    if batch.is_new(subject):
        return {}
    if batch.is_large:
        return batch.cached(f"values:{of}", lambda: by_subject(field__of=of))[subject.pk]
    return batch.cached(f"values:{of}:{subject.pk}", lambda: by_subject(**{of: subject}))[subject.pk]
