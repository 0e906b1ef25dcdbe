"""Custom fields on the form of a station or a meter."""

from dataclasses import replace

from common.messages import Message, say
from core.scope import current_viewer
from core.ui.forms import FormPage, Section
from stations.columns.custom_fields import FIELDS, FieldDefinition, column_of
from stations.custom_fields.queries import values_of


def with_custom_fields(page: FormPage, of: str, subject: int | None) -> FormPage:
    """Add a section with the fields that the viewer fills in. The form is stale once one of them has changed."""
    values = {field: value for field, value in values_of(of, subject).items() if field.is_writable}
    if not values:
        return page
    columns = {column_of(field).but(help=_who_sees(field)): value for field, value in values.items()}
    return replace(
        page,
        sections=[*page.sections, Section(list(columns), FIELDS.label)],
        initial={**page.initial, **{column.name: value for column, value in columns.items()}},
        depends_on=list(values),
    )


def _who_sees(field: FieldDefinition) -> Message:
    if current_viewer().is_tso and not field.shared:
        return say("Only the TSO sees this.")
    return say("The TSO and the DSO see this.")
