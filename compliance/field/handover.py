"""Lets the portal's own form of a check or a test move to My day, also at a station without a planned visit."""

from collections.abc import Callable
from dataclasses import replace

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.messages import say
from compliance.field import forms
from compliance.field.gas_tables import compressibility_table
from compliance.field.phone_copy import standards, whom_to_call
from compliance.instruments.queries import STATE_ROWS, settings_by_kind
from compliance.models import Instrument
from compliance.rules.consistency import line_order
from compliance.services.gas import gas_on
from core.scope import current_viewer
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.rows import Row
from stations.models import Station
from stations.models.meters import standing_on
from stations.queries import METER_TABLE_ROWS


def respond(page: FormPage, request: HttpRequest, handover: Callable[[], Row | None]) -> HttpResponse:
    """Respond as the page does. `handover` is called only when the form is shown, and not for each preview."""
    return replace(page, template="compliance/field/handover.html").respond(request, handover=handover)


def of_a_check(station: Station) -> Row | None:
    rows = sorted(METER_TABLE_ROWS.rows(standing_on(today()), station=station), key=lambda row: line_order(row["line"]))
    if len(rows) < 2:
        return None
    name = get_translator().readable
    meters = [{"line": row["line"], "serial": row["serial"], "name": name(row["serial"])} for row in rows]
    return _handover(station, forms.CHECK, subject="", title=get_translator()(say("Series check")), meters=meters)


def of_a_test(instrument: Instrument) -> Row | None:
    """Return nothing for an instrument that stands at no station."""
    rows = STATE_ROWS.rows(pk=instrument.pk)
    if not rows or not (station := Station.objects.filter(code=rows[0]["station"]).first()):
        return None
    return _handover(
        station,
        instrument.kind,
        subject=instrument.serial,
        title=get_translator()(say("Test of instrument {serial}", serial=instrument.serial)),
        tolerance=rows[0]["tolerance"] or settings_by_kind()[instrument.kind]["tolerance"],
        standards=standards(),
    )


def _handover(station: Station, form: str, **about: object) -> Row:
    """Return the `entry` to begin on the phone, and the names of its form's `fields`. The `figures` are numeric."""
    entry = about | {
        "form": form,
        "station": station.code,
        "place": str(station),
        "dso": station.current_dso.code,
        "gas": compressibility_table(gas_on(station, today())),
        "dispatchings": whom_to_call({station.current_dso_id}),
    }
    return {
        "user": current_viewer().user_id,
        "day": today(),
        "fields": [column.name for column in forms.columns_of(form)],
        "figures": list(forms.figures_in(form)),
        "entry": entry,
    }
