"""The list of series runs, and the forms that confirm, dismiss and restore one."""

from dataclasses import replace

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse

from common.messages import Message, say
from common.types import Values
from compliance.columns import REASON
from compliance.runs.cells import RUN_COLUMNS
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING, STATES
from compliance.services import runs
from compliance.views.series_checks import check_page
from core.decorators import tso_writers_only
from core.parties.cells import for_viewer
from core.parties.queries import BY_DSO
from core.ui.cells import ListColumn, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import display_value, get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from core.ui.stacking import stacked
from core.writing import commit
from stations.columns import STATION
from stations.views.shortcuts import station_or_404

_WAITING = RUN_ROWS.but(where=lambda: Q(outcome__state__in=PENDING), reusable=True)


def run_columns(*columns: ListColumn) -> list[ListColumn]:
    styles = {"serial_a": "code", "serial_b": "code", "state": "remarks"}
    styled = [replace(each, style=styles.get(each.name, each.style)) for each in for_viewer(*columns, tso_writes=True)]
    return stacked(
        styled, ("start", "hours"), ("serial_a", "volume_a"), ("serial_b", "volume_b"), ("deviation_percent", "verdict")
    )


def series_runs(request: HttpRequest, everything: bool = False) -> HttpResponse:
    waiting, whole = say("Series runs to confirm"), say("All series runs")
    states = {state: label for state, label in STATES.items() if everything or state in PENDING}
    return Listing(
        "series-runs",
        whole if everything else waiting,
        RUN_ROWS if everything else _WAITING,
        run_columns(*RUN_COLUMNS),
        empty=say("There are none. A run appears when loaded data has two lines that both weigh 0.5."),
        filters=(
            Filter("state", say("Status"), choices=states),
            Filter.on(STATION),
            BY_DSO,
            *Filter.days("start", "end"),
        ),
        search=("station__search_text",),
    ).respond(
        request,
        intro=say("Hours in which two lines were in series. A run counts for nothing until the TSO confirms it."),
    )


def _run(pk: int) -> Row:
    if rows := RUN_ROWS.rows(pk=pk):
        return rows[0]
    raise Http404


def _about(run: Row) -> Message:
    return say(
        "Lines {first} and {second} of station {station} were in series from {start} until {end}.",
        first=run["line_a"],
        second=run["line_b"],
        station=run["station"],
        start=display_value(run["start"], get_translator()),
        end=display_value(run["end"], get_translator()),
    )


@tso_writers_only
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    run = _run(pk)
    page = check_page(
        station_or_404(run["station"]),
        lambda values: url("series-check", commit(runs.confirm_run, run, values).row.pk),
        url("series-runs"),
        runs.as_check(run),
    )
    return replace(
        page,
        intro=say("{about} This is what their meters counted. It counts once you confirm it.", about=_about(run)),
        editing=True,
        fixed=("line_a", "line_b"),
        submit=say("Confirm"),
        done=say("The series check is on record."),
        links=[(say("Dismiss this run"), url("series-run-dismiss", pk))],
        template="compliance/run.html",
    ).respond(request, run=run)


@tso_writers_only
def dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    run = _run(pk)

    def save(values: Values) -> str:
        commit(runs.dismiss_run, run, values["reason"])
        return url("series-runs")

    return FormPage(
        say("Dismiss this run"),
        [Section([REASON.but(required=True, help=say("The DSO can read it."))])],
        save,
        url("series-runs"),
        editing=True,
        depends_on=(run["volume_a"], run["volume_b"]),
        intro=_about(run),
        submit=say("Dismiss"),
        done=say("The run is dismissed."),
    ).respond(request)


@tso_writers_only
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    run = _run(pk)

    def save(values: Values) -> str:
        commit(runs.restore_run, run)
        return url("series-runs")

    title, done = say("Undo the dismissal"), say("The dismissal is undone.")
    return FormPage(title, [], save, url("series-runs"), intro=_about(run), submit=say("Undo"), done=done).respond(
        request
    )
