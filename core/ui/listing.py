"""A list page: searched, filtered, sorted, paged and exported as shown, with all of that in its URL."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from common.dates import today
from common.faults import Fault
from common.messages import Message, Translator, say
from core.ui import downloads
from core.ui.cells import ListColumn, table_body
from core.ui.controls import column_controls, filter_controls, shows, sortable_head
from core.ui.i18n import get_translator
from core.ui.paging import RowPaginator
from core.ui.rows import Calculated, QueryRows, RowSource, UnionRows
from core.ui.selection import Filter, Selection
from core.ui.ticks import MOST_TICKS, Ticks
from formats.tables.writers import Output

PAGE_SIZE = 50
EXPORT_ROWS = 200_000
# An export holds this many rows in memory at a time.
CHUNK_ROWS = 2_000


@dataclass(frozen=True)
class Listing:
    """A list page. `name` names the exported file, and `empty` says what to do when there are no rows at all.

    The rows of `also` are sorted in among the source's: see `UnionRows`. `optional_columns` are on the page only if
    the user ticks them, and always in an export. They and `more_filters` are folded away until one is used.
    """

    name: str
    title: Message
    source: RowSource
    columns: Sequence[ListColumn]
    empty: Message
    filters: Sequence[Filter] = ()
    search: Sequence[str] = ()
    template: str = "core/ui/list.html"
    also: Sequence[RowSource] = ()
    optional_columns: Sequence[ListColumn] = ()
    more_filters: Sequence[Filter] = ()
    ticks: Ticks | None = None

    def respond(
        self,
        request: HttpRequest,
        *,
        rows: Calculated | None = None,
        buttons: Sequence[tuple[Message, str]] = (),
        faults: Sequence[Fault] = (),
        **context: Any,
    ) -> HttpResponse:
        """Render the page or its export. `rows` replace the source's, for a list that is calculated."""
        words, query = get_translator(), request.GET.dict()
        every_column = (*self.columns, *self.optional_columns)
        sortable = {column.name: column.sort or column.name for column in every_column if column.sort != ""}
        selection = Selection.read(query, (*self.filters, *self.more_filters), self.search, sortable)
        faults = [*faults, *selection.faults]
        found: Any = self._stored(selection) if rows is None else selection.of_calculated(rows)

        tick_all = self.ticks is not None and query.get("ticked") == "all"
        paginator = RowPaginator([] if faults else found, MOST_TICKS if tick_all else PAGE_SIZE)
        if (export := query.pop("export", None)) in ("csv", "xlsx") and not faults:
            if paginator.count <= EXPORT_ROWS:
                return self._export(found, export, words)
            faults = [
                Fault(say("An export holds at most {limit} rows. Narrow the list first.", limit=Decimal(EXPORT_ROWS)))
            ]

        ticked = [column for column in self.optional_columns if shows(query, column)]
        columns = [column for column in (*self.columns, *ticked) if column.on_page]
        page = paginator.get_page(query.pop("page", 1))
        shown = list(page)
        query = {name: value for name, value in query.items() if value}
        if self.ticks and any(self.ticks.value(row) is not None for row in shown):
            columns[0] = self.ticks.before(columns[0], tick_all)
            afterwards = urlencode({name: value for name, value in query.items() if name != "ticked"})
            context |= {
                "actions": [(words(label), target) for label, target in self.ticks.actions],
                # An action comes back to other rows, which must not be ticked.
                "afterwards": f"{request.path}?{afterwards}" if tick_all else request.get_full_path(),
                "more_to_tick": min(paginator.count, MOST_TICKS) if page.has_other_pages() and not tick_all else 0,
            }
        context |= {
            "title": words(self.title),
            "buttons": [(words(label), target) for label, target in buttons],
            "faults": [words(fault.message) for fault in faults],
            "searchable": bool(self.search),
            "query": query,
            "controls": filter_controls(self.filters, query, words),
            "column_controls": column_controls(self.optional_columns, query, words),
            "more_controls": filter_controls(self.more_filters, query, words, free_text=True),
            "more_is_used": ticked or any(each.name in query for each in self.more_filters),
            "head": sortable_head(columns, query, words),
            "body": table_body(columns, shown, words),
            "page": page,
            "base": f"?{urlencode(query)}&" if query else "?",
            "narrowed": bool(selection.words or selection.conditions or faults),
            "empty": words(self.empty),
        }
        return render(request, self.template, context, status=400 if faults else 200)

    def _stored(self, selection: Selection) -> QueryRows | UnionRows:
        return selection.of_sources(self.source, self.also) if self.also else selection.of_source(self.source)

    def _export(self, found: QueryRows | UnionRows | Calculated, kind: str, words: Translator) -> HttpResponse:
        columns = [column for column in (*self.columns, *self.optional_columns) if column.exported]
        rows = found.iterator(CHUNK_ROWS) if isinstance(found, QueryRows) else found[:]
        cells = ([column.value(row, words) for column in columns] for row in rows)
        output = Output(self.name, [words(column.label) for column in columns], cells)
        name = f"{self.name}-{today()}"
        return downloads.csv_file(output, name) if kind == "csv" else downloads.workbook([output], name)
