"""The custom fields that the viewer sees, and what they hold."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Count
from django.utils.safestring import SafeString

from common.messages import Translator
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts
from core.ui.rows import Row, RowSource, same
from stations.columns.custom_fields import FIELDS, FieldDefinition, column_of
from stations.models import CustomField, CustomValue
from stations.models.custom_fields import FILLED, value_in


def _add_definitions(rows: list[Row]) -> None:
    viewer = current_viewer()
    for row in rows:
        is_own = row["role"] == TSO if viewer.is_tso else row["party_id"] == viewer.dso_id
        row["definition"] = FieldDefinition.from_row(row, row["party"] if is_own else "")
        row["column"] = column_of(row["definition"]).name


def _add_counts(rows: list[Row]) -> None:
    _add_definitions(rows)
    counts = dict(CustomValue.objects.filter(FILLED).values_list("field").annotate(Count("pk")))
    for row in rows:
        field = row["definition"]
        row |= {"key": field.heading, "filter": field.parameter, "value_count": counts.get(row["id"], 0)}


def _add_value(rows: list[Row]) -> None:
    for row in rows:
        row["value"] = value_in(row.pop("text"), row.pop("number"), row.pop("date"))


FIELD_ROWS = RowSource(
    CustomField,
    same("id", "party_id", *FIELDS.by_name) | {"party": "party__code", "role": "party__role"},
    order=("-party__role", "party__code", "folded_name"),
    finish=_add_definitions,
)
COUNTED_FIELD_ROWS = FIELD_ROWS.but(finish=_add_counts)
VALUE_ROWS = RowSource(
    CustomValue,
    same("id", "field", "station", "meter", "text", "number", "date"),
    finish=_add_value,
    where=lambda: FILLED,
    reusable=True,
)


def definitions(of: str) -> dict[int, FieldDefinition]:
    """Return the fields of a `station` or of a `meter`, by id."""
    return {row["id"]: row["definition"] for row in FIELD_ROWS.rows(of=of)}


def stored_values(of: str, subjects: Iterable[int]) -> defaultdict[int, dict[int, Any]]:
    """Return the filled values of these stations or meters, by their id and then by the field's."""
    values = defaultdict[int, dict[int, Any]](dict)
    for row in VALUE_ROWS.rows_in(of, set(subjects)):
        values[row[of]][row["field"]] = row["value"]
    return values


def values_of(of: str, subject: int | None) -> dict[FieldDefinition, Any]:
    """Return each field with its value for one station or meter, or for a new one."""
    fields = definitions(of)
    values = stored_values(of, [subject])[subject] if fields and subject else {}
    return {field: values.get(pk) for pk, field in fields.items()}


def list_column(field: FieldDefinition, **changes: Any) -> ListColumn:
    return ListColumn.of(column_of(field), name=field.parameter, **changes)


def custom_facts(of: str, subject: int, words: Translator) -> SafeString:
    values = values_of(of, subject)
    return facts(list(map(list_column, values)), {field.parameter: value for field, value in values.items()}, words)
