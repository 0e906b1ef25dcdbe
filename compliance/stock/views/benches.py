"""The register of test benches. Its forms show what a change does to the due dates before it is saved."""

from collections.abc import Callable
from copy import copy

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from common.types import Values
from compliance.assessments.dry_run import preview_changes
from compliance.cells import EDIT
from compliance.columns.stock import BENCHES
from compliance.models import Bench, Control
from compliance.stock import queries, services
from compliance.views.effects import dry_run_tables
from compliance.views.register_lists import add_button
from core.decorators import tso_writers_only
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Preview, Section
from core.ui.listing import Listing
from core.ui.service_forms import saving
from core.writing import Batch, commit

_SUGGESTED = 200


def bench_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "benches",
        BENCHES.label,
        queries.BENCH_ROWS,
        for_viewer(
            *map(ListColumn.of, BENCHES.columns),
            action(EDIT, lambda row: url("bench-edit", row["id"])),
            tso_writes=True,
        ),
        empty=say("No bench is on record, so each control says for itself whether its bench was accredited."),
        search=("bench", "accreditation"),
    ).respond(
        request,
        intro=say("Work at one of these benches counts only within one of its periods of accreditation."),
        buttons=add_button(say("Add an accreditation"), "bench-add") if current_viewer().is_tso else [],
    )


def _effect(stage: Callable[[Batch], object]) -> Preview:
    stage(batch := Batch(current_viewer()))
    stations = preview_changes(batch)
    return Preview(dry_run_tables(stations), must_be_seen=bool(stations))


@tso_writers_only
def bench_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    bench = None if pk is None else get_object_or_404(Bench, pk=pk)
    named = Control.objects.exclude(bench="").order_by("bench").values_list("bench", flat=True).distinct()

    def preview(values: Values) -> Preview | None:
        return _effect(lambda batch: services.save_bench(batch, copy(bench), values)) if values["bench"] else None

    return FormPage(
        say("Accreditation of a bench"),
        [Section(BENCHES.columns)],
        saving(services.save_bench, bench, url("benches")),
        url("benches"),
        queries.BENCH_ROWS.rows(pk=pk)[0] if bench else {},
        editing=bool(bench),
        suggestions={"bench": list(named[:_SUGGESTED])},
        links=[(say("Delete"), url("bench-delete", pk))] if bench else [],
        preview=preview,
        live=False,
    ).respond(request)


@tso_writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    bench = get_object_or_404(Bench, pk=pk)

    def save(values: Values) -> str:
        commit(services.delete_bench, bench)
        return url("benches")

    return FormPage(
        say("Delete this?"),
        [],
        save,
        url("benches"),
        intro=say("This accreditation of {name}.", name=bench.name),
        submit=say("Delete"),
        done=say("Deleted."),
        preview=lambda values: _effect(lambda batch: services.delete_bench(batch, copy(bench))),
        live=False,
    ).respond(request)
