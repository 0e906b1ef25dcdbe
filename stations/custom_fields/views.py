"""The list of custom fields, and the forms that add, change and delete one."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from common.types import Values
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.questions import EVERYTHING, confirming
from core.ui.rows import Row
from core.ui.selection import Filter
from core.ui.service_forms import saving
from core.writing import commit
from stations import services
from stations.columns.custom_fields import FIELDS
from stations.custom_fields.queries import COUNTED_FIELD_ROWS, FIELD_ROWS
from stations.models import CustomField
from stations.services.custom_fields import all_values, may_change, what_goes


def _list_with(row: Row) -> str:
    return f"{url('stations' if row['of'] == 'station' else 'meters')}?show_{row['filter']}=on"


def _edit(row: Row) -> str | None:
    return url("custom-field-edit", row["id"]) if current_viewer().is_admin or not row["definition"].party else None


_COLUMNS = (
    ListColumn.of(FIELDS["name"], link=_list_with),
    *(ListColumn.of(FIELDS[name]) for name in ("of", "type")),
    ListColumn.of(FIELDS["choices"], style="lines"),
    *(ListColumn.of(FIELDS[name]) for name in ("party", "shared")),
    ListColumn("value_count", say("Values"), style="number", sort=""),
    action(say("Edit"), _edit),
)


def field_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "custom-fields",
        FIELDS.label,
        COUNTED_FIELD_ROWS,
        for_viewer(*_COLUMNS),
        empty=say("There are no custom fields yet. Add one for each column of your own that has no place here."),
        filters=[Filter.on(FIELDS[name]) for name in ("of", "type")],
        search=("name", "choices"),
    ).respond(
        request,
        intro=say("Your own columns for stations and meters. The TSO sees a DSO’s fields, and no other DSO does."),
        buttons=[(say("Add a field"), url("custom-field-add"))] if current_viewer().can_write else [],
    )


@writers_only
def field_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    field, back = None if pk is None else _own_or_403(pk), url("custom-fields")
    may_share = field.party.role == TSO if field else current_viewer().is_tso
    columns = [FIELDS[name] for name in ("name", "of", "type", *["shared"] * may_share, "choices")]
    return FormPage(
        say("Edit the custom field “{name}”", name=field.name) if field else say("Add a field"),
        [Section(columns)],
        saving(services.save_field, field, back),
        back,
        initial=FIELD_ROWS.rows(pk=pk)[0] if field else {"type": "text", "shared": False},
        editing=bool(field),
        fixed=["of"] if field else [],
        links=[(say("Delete"), url("custom-field-delete", pk))] if field else [],
    ).respond(request)


@writers_only
def delete_field(request: HttpRequest, pk: int) -> HttpResponse:
    field, back = _own_or_403(pk), url("custom-fields")
    count = all_values(field).count()

    def save(values: Values) -> str:
        with confirming(EVERYTHING):  # the page has said how many values go
            commit(services.delete_field, field)
        return back

    return FormPage(
        say("Delete this?"),
        [],
        save,
        back,
        editing=True,
        depends_on=count,
        intro=what_goes(field, count),
        submit=say("Delete"),
        done=say("Deleted."),
    ).respond(request)


def _own_or_403(pk: int) -> CustomField:
    field = get_object_or_404(CustomField.objects.select_related("party"), pk=pk)
    if not may_change(field.party, current_viewer()):
        raise PermissionDenied
    return field
