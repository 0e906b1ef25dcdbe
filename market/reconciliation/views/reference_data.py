"""A list, a form and a delete page for each table of reference data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Message, say, verbatim
from core.decorators import tso_writers_only
from core.parties.queries import dso_choices
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import RowSource
from core.ui.selection import Filter
from core.ui.service_forms import confirm_deletion, saving
from formats.tables.schema import Column
from market.reconciliation import columns, queries
from market.reconciliation.services import reference_data
from market.reconciliation.views import cells
from market.views import is_tso_writer


@dataclass(frozen=True)
class ReferenceTable:
    """The views of one table. `name` is its list's URL name; `-add`, `-edit` and `-delete` give the others."""

    name: str
    title: Message
    one: Message
    intro: Message
    fields: Sequence[Column]
    source: RowSource
    save: Callable[..., Any]
    filters: Sequence[Filter]
    search: Sequence[str] = ()

    def listing(self, request: HttpRequest) -> HttpResponse:
        shown = [cells.MONTH if each.name == "month" else ListColumn.of(each) for each in self.fields]
        if "name" in self.source.paths and not any(each.name == "name" for each in self.fields):
            shown.insert(1, ListColumn("name", say("Name")))
        edit = action(say("Edit"), lambda row: url(f"{self.name}-edit", row["id"]))
        may_edit = is_tso_writer()
        return Listing(
            self.name,
            self.title,
            self.source,
            cells.for_viewer(*shown, *[edit] * may_edit),
            empty=say("The TSO has entered none."),
            filters=self.filters,
            search=self.search,
        ).respond(
            request,
            buttons=[(say("Add"), url(f"{self.name}-add"))] * may_edit,
            intro=self.intro,
        )

    @tso_writers_only
    def form(self, request: HttpRequest, pk: int | None = None) -> HttpResponse:
        found = None if pk is None else get_object_or_404(self.source.queryset(), pk=pk)
        choices = {"dso": dso_choices()}
        if columns.NETWORK_POINT in self.fields:
            points = queries.POINT_ROWS.rows()
            choices["network_point"] = {
                row["network_point"]: f"{row['name']} · {row['network_point']}" for row in points
            }
        return FormPage(
            self.one,
            [Section(self.fields)],
            saving(self.save, found, url(self.name)),
            url(self.name),
            self.source.rows(pk=pk)[0] if found else {"month": request.GET.get("month", "")},
            editing=found is not None,
            intro=self.intro,
            choices=choices,
            links=[(say("Delete"), url(f"{self.name}-delete", pk))] if found else [],
        ).respond(request)

    @tso_writers_only
    def delete(self, request: HttpRequest, pk: int) -> HttpResponse:
        found = get_object_or_404(self.source.queryset(), pk=pk)
        what = say("{label}: {value}", label=self.one, value=verbatim(str(found)))
        return confirm_deletion(request, what, reference_data.remove, found, url(self.name))


POINTS = ReferenceTable(
    "network-points",
    columns.POINTS.label,
    columns.NETWORK_POINT.label,
    say("Its DSO sends an RNINFO for each network point, until 17 months after the point has ended."),
    columns.POINTS.columns,
    queries.POINT_ROWS,
    reference_data.save_point,
    (queries.BY_DSO, queries.BY_POINT),
    ("network_point", "name"),
)
PRICES = ReferenceTable(
    "gas-prices",
    columns.PRICES.label,
    columns.PRICE.label,
    say("A month’s price cannot change once it has gone out in an RSINFO."),
    columns.PRICES.columns,
    queries.PRICE_ROWS,
    reference_data.save_price,
    (queries.BY_MONTH,),
)
CORRECTIONS = ReferenceTable(
    "measurement-corrections",
    columns.CORRECTIONS.label,
    say("Measurement correction"),
    say("A network point’s total for a month may change only while a correction is on record for it."),
    columns.CORRECTIONS.columns,
    queries.CORRECTION_ROWS,
    reference_data.save_correction,
    (queries.BY_DSO, queries.BY_POINT, queries.BY_MONTH),
    ("network_point", "name", "reason"),
)
ADMISSIONS = ReferenceTable(
    "late-admissions",
    say("Late admissions"),
    say("Late admission"),
    say("An admitted DSO may send that month’s RNINFO after the deadline, until the RSINFO has gone out."),
    columns.ADMISSION,
    queries.ADMISSION_ROWS,
    reference_data.save_admission,
    (queries.BY_DSO, queries.BY_MONTH),
)
