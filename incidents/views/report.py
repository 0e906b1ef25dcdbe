"""The form that reports an incident."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.faults import Refused
from common.messages import say
from common.types import Values
from core.decorators import writers_only
from core.ui.cells import url
from core.ui.fields import ColumnForm, add_faults
from core.ui.forms import Section, status_of
from core.ui.i18n import get_translator
from formats.tables.identifiers import StationCode, StationCodes
from formats.tables.schema import Column
from incidents import columns
from incidents.queries.parties import dispatchings, to_call
from incidents.services import reporting
from stations.naming import station_or_none

_OTHERS = Column(
    "other_stations",
    say("Further stations"),
    StationCodes(20_000),
    help=say("Their numbers or names, with commas between them or one on each line."),
)
_FIRST = Section((columns.STATION.but(kind=StationCode(), help=None), columns.CATEGORY, columns.SUMMARY))
_REST = Section(
    (
        columns.SEVERITY.but(help=None),
        columns.BEGAN_AT,
        columns.DETECTED_AT,
        _OTHERS,
        columns.MEASURES,
        columns.DESCRIPTION,
    )
)


@writers_only
def report_form(request: HttpRequest) -> HttpResponse:
    """Show and handle the report form. It has its own layout, so it does not use `FormPage`."""

    def save(values: Values) -> str:
        values = values | {"other_stations": values["other_stations"].splitlines()}
        return url("incident", reporting.report(values).pk)

    station = station_or_none(request.GET.get("station", ""))
    initial = {"station": station, "severity": columns.USUAL_SEVERITY}
    data = request.POST if request.method == "POST" else None
    form = ColumnForm([*_FIRST.columns, *_REST.columns], data, values=initial)
    status = 400 if form.is_bound else 200
    if form.is_valid():
        try:
            target = save(form.values)
        except Refused as refusal:
            add_faults(form, refusal)
            status = status_of(refusal)
        else:
            messages.success(
                request, get_translator()(say("The incident is saved. Telephone the dispatching as well."))
            )
            return redirect(target)
    rest = [form[column.name] for column in _REST.columns]
    context = {
        "form": form,
        "rest": rest,
        "unfolded": form.is_bound
        and any(field.errors or field.data not in (None, "", field.initial) for field in rest),
        "to_call": to_call(dispatchings(), []),
    }
    return render(request, "incidents/report.html", context, status=status)
