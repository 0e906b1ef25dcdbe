"""Starting a run, and looking at what it proposes before it is stored."""

from contextlib import suppress
from datetime import date
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from common.dates import iso_date, today
from common.faults import BadValue
from common.messages import Message, say, verbatim
from common.types import Values
from compliance.planning.crew.queries import station_regions, technician_names
from compliance.planning.models import Run
from compliance.planning.runs import columns, jobs, queries, services, tables
from core.decorators import writers_only
from core.parties.queries import dso_filter_choices
from core.ui import downloads
from core.ui.cells import table, url
from core.ui.fields import Tick
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.service_forms import confirm_deletion
from core.writing import commit
from formats.tables import month_sets
from formats.tables.schema import Column

_RUNS_SHOWN = 50
# A run's page shows the start of each list, and links to the rest.
_ROWS_SHOWN = 10
_LISTS = {
    "work": (say("Checks and tests"), tables.WORK, queries.WORK_FILTERS),
    "trips": (say("Trips"), tables.TRIPS, queries.TRIP_FILTERS),
    "unplaced": (say("Not placed"), tables.UNPLACED, queries.UNPLACED_FILTERS),
}


def _run_or_404(pk: int) -> Run:
    return get_object_or_404(Run.objects.defer("proposal"), pk=pk)


def run_list(request: HttpRequest) -> HttpResponse:
    people, dsos, regions = technician_names(), dso_filter_choices(), station_regions()
    ticks = {f"only:{address}": address for address in people}
    initial = dict(zip(("from", "until"), services.default_period(), strict=True)) | _asked(request, ticks)

    def save(values: Values) -> Saved:
        chosen = ",".join(address for name, address in ticks.items() if values[name])
        result = commit(services.start_run, None, values | {"technicians": chosen})
        return Saved(url("planning-run", result.row.pk), None, result.warnings)

    narrowing = [column for column, options in ((columns.DSO, dsos), (columns.REGION, regions)) if options]
    year = today().year + 1
    return FormPage(
        say("Plan the year"),
        [
            Section([column.but(required=True) for column in (columns.FROM, columns.UNTIL)]),
            Section([*narrowing, columns.EVERY_INSTRUMENT.but(kind=Tick())], say("Which work"), folded=True),
            Section(
                [Column(name, verbatim(people[address]), Tick()) for name, address in ticks.items()],
                say("Only these technicians"),
                folded=True,
            ),
        ],
        save,
        url("planning-runs"),
        initial,
        choices={"dso": dsos, "region": dict(zip(regions, regions, strict=True))},
        template="compliance/planning/runs.html",
    ).respond(
        request,
        has_crew=bool(people),
        next_year=year,
        next_years_query=urlencode({"from": date(year, 1, 1), "until": date(year, 12, 31)}),
        runs=table(tables.RUNS, queries.RUN_ROWS.rows(limit=_RUNS_SHOWN), get_translator()),
    )


def _asked(request: HttpRequest, ticks: dict[str, str]) -> Values:
    """Return what a link to the form fills in."""
    query = request.GET
    values: Values = {name: query[name] for name in ("dso", "region") if name in query}
    for name in ("from", "until"):
        with suppress(BadValue):
            values[name] = iso_date(query.get(name, ""))
    values |= {name: True for name, address in ticks.items() if address in query.get("technicians", "").split(", ")}
    return values | ({"every_instrument": True} if query.get("every_instrument") else {})


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run, words = _run_or_404(pk), get_translator()
    (row,) = queries.RUN_ROWS.rows(pk=pk)
    again = {name: row[name] for name in ("until", "dso", "region", "technicians", "every_instrument") if row[name]}
    context = {
        "run": row,
        "status": tables.status_badge(row),
        "narrowing": tables.narrowing(row),
        "is_busy": run.is_busy,
        "lacks_a_worker": jobs.lacks_a_worker(run),
        "board": f"{url('planning-board')}?{urlencode({'from': run.first})}",
        "propose": f"{url('plans-propose')}?{urlencode({'date_from': run.first, 'date_to': run.last})}",
        "again": urlencode(again | ({"from": run.first} if run.first > today() else {})),
    }
    if run.totals and not run.is_busy:
        result = queries.Result(run)
        if request.GET.get("export") == "xlsx":
            return downloads.workbook(tables.workbook_of(result, words), f"planning-{run.first}-{run.last}")
        changes = [each for each in result.work if each["effect"] == columns.SKIPPED]
        moved = [each for each in result.work if each["effect"] == columns.MOVED]
        context |= {
            "result": result,
            "has_news": any(each["effect"] != columns.SAME for each in result.work),
            "early": sum(each["early"] for each in result.work),
            "months": [(each, month_sets.written(frozenset({each.month}), words.language)) for each in result.months],
            "shown": _ROWS_SHOWN,
            "unplaced": table(tables.UNPLACED, result.unplaced[:_ROWS_SHOWN], words),
            "skipped": table(tables.WORK, changes[:_ROWS_SHOWN], words),
            "moved": table(tables.WORK, moved[:_ROWS_SHOWN], words),
            "trips": table(tables.TRIPS, result.trips[:_ROWS_SHOWN], words),
        }
    return render(request, "compliance/planning/run.html", context)


def result_list(request: HttpRequest, pk: int, part: str) -> HttpResponse:
    run, (title, shown, filters) = _run_or_404(pk), _LISTS[part]
    listing = Listing(
        f"planning-{part}", title, queries.RUN_ROWS, shown, say("There are none."), filters, queries.SEARCH
    )
    return listing.respond(
        request, rows=getattr(queries.Result(run), part), related=[(_name_of(run), url("planning-run", pk))]
    )


def _name_of(run: Run) -> Message:
    return say("The run for {first} to {last}", first=run.first, last=run.last)


@writers_only
def store_run(request: HttpRequest, pk: int) -> HttpResponse:
    run, back = _run_or_404(pk), url("planning-run", pk)
    return FormPage(
        _name_of(run),
        [],
        lambda values: Saved(back, None, commit(services.store_run, run, values).warnings),
        back,
        intro=say("Each check and test becomes a draft. Nobody is told until you propose the dates."),
        submit=say("Store as drafts"),
    ).respond(request)


@writers_only
def undo_run(request: HttpRequest, pk: int) -> HttpResponse:
    run, back = _run_or_404(pk), url("planning-run", pk)
    return FormPage(
        _name_of(run),
        [],
        lambda values: Saved(back, None, commit(services.undo_run, run, values).warnings),
        back,
        intro=say(
            "The drafts that this run made are deleted, and those that it moved go back. "
            "A plan that has been changed, pinned or proposed since stays as it is."
        ),
        submit=say("Undo this run"),
    ).respond(request)


@writers_only
def delete_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = _run_or_404(pk)
    what = say("{run}. No plan changes, and what it has stored can no longer be undone at once.", run=_name_of(run))
    return confirm_deletion(request, what, services.delete_run, run, url("planning-runs"))
