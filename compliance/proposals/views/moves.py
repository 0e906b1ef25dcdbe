"""The admin's form that moves stations to another DSO, with its preview."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from common.messages import say
from common.types import Values
from compliance.proposals import cells, effects
from compliance.proposals.columns import MOVE, STATION_CODES
from compliance.proposals.move_preview import remarks, summary
from compliance.proposals.services.moving import move_stations
from core.decorators import admin_only
from core.parties.queries import dso_choices
from core.scope import current_viewer
from core.ui.cells import ListColumn, url
from core.ui.forms import FormPage, Preview, Section
from core.ui.i18n import get_translator
from core.writing import Batch, commit
from stations.cells import NAME, STATION

_STATIONS = (STATION, NAME, ListColumn("next_move", say("Moves again on"), style="date"))


@admin_only
def move_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(move_stations, _with_codes(values))
        return url("stations")

    dsos = dso_choices()
    return FormPage(
        say("Move stations to another DSO"),
        [Section((*MOVE, STATION_CODES))],
        save,
        url("stations"),
        intro=say("From that day the new DSO has the stations, with their technical history. Both DSOs are told."),
        submit=say("Move"),
        done=say("The move is on record."),
        choices={"from_dso": dsos, "to_dso": dsos},
        preview=_preview,
    ).respond(request)


def _with_codes(values: Values) -> Values:
    return values | {"stations": [code for code in values["stations"].splitlines() if code.strip()]}


def _preview(values: Values) -> Preview | None:
    if not all(values[column.name] for column in MOVE if column.required):
        return None
    move, words = move_stations(Batch(current_viewer()), _with_codes(values)), get_translator()
    affected = summary(move)
    parts = [
        *cells.effect_parts(effects.of_move(move), words),
        *cells.part(say("Costs that pass to the new DSO"), cells.COSTS, affected["costs"], words),
        *cells.part(say("Stations"), _STATIONS, affected["stations"], words),
    ]
    html = render_to_string("compliance/proposals/effect.html", {"remarks": remarks(move, affected), "parts": parts})
    return Preview(html, must_be_seen=True)
