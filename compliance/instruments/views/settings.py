"""The tolerance and interval of each kind of instrument."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from compliance.cells import EDIT
from compliance.columns.instruments import CONVERTER, INSTRUMENT_SETTINGS
from compliance.instruments import queries
from compliance.instruments.services import instruments as services
from compliance.instruments.verdict import ASSUMED, unit_of
from compliance.models import InstrumentSetting
from core.decorators import tso_writers_only
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion, saving


def _form_of(row: Row) -> str:
    return (
        url("instrument-setting-edit", row["id"])
        if row["id"]
        else f"{url('instrument-setting-add')}?kind={row['kind']}"
    )


def setting_list(request: HttpRequest) -> HttpResponse:
    kind, tolerance, interval = map(ListColumn.of, INSTRUMENT_SETTINGS.columns)
    rows = [
        row | {"unit": unit_of(row["kind"]), "assumed": not row["id"]} for row in queries.settings_by_kind().values()
    ]
    columns = (kind, tolerance, ListColumn("unit", say("Unit")), interval, ListColumn("assumed", say("Assumed")))
    return Listing(
        "instrument-settings",
        INSTRUMENT_SETTINGS.label,
        queries.SETTING_ROWS,
        for_viewer(*columns, action(EDIT, _form_of), tso_writes=True),
        empty=say("None on record."),
    ).respond(
        request,
        rows=rows,
        intro=say("They hold for each instrument without figures of its own. A test on record keeps its tolerance."),
        related=[(say("Instruments"), url("instruments"))],
    )


@tso_writers_only
def setting_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    setting = None if pk is None else get_object_or_404(InstrumentSetting, pk=pk)
    kind = kind if (kind := request.GET.get("kind", "")) in ASSUMED else CONVERTER
    return FormPage(
        say("Tolerance and interval"),
        [Section(INSTRUMENT_SETTINGS.columns)],
        saving(services.save_setting, setting, url("instrument-settings")),
        url("instrument-settings"),
        queries.SETTING_ROWS.rows(pk=pk)[0] if setting else {"kind": kind} | ASSUMED[kind],
        editing=bool(setting),
        fixed=["kind"] if setting else [],
        links=[(say("Delete"), url("instrument-setting-delete", pk))] if setting else [],
    ).respond(request)


@tso_writers_only
def delete_setting(request: HttpRequest, pk: int) -> HttpResponse:
    setting = get_object_or_404(InstrumentSetting, pk=pk)
    what = say("The assumed tolerance and interval then hold again.")
    return confirm_deletion(request, what, services.delete_setting, setting, url("instrument-settings"))
