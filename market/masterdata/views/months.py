"""A month's portfolios and switches, and the templates in which they come."""

from collections.abc import Callable
from datetime import date

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from common.messages import Message, say
from core.scope import current_viewer
from core.ui import downloads
from core.ui.cells import ListColumn, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from formats.tables.kinds import Choice, Text
from formats.tables.months import iso_month
from formats.tables.schema import Table, template_name
from formats.tables.writers import Output
from market import switches
from market.masterdata import columns
from market.masterdata.queries import held, lists
from market.views import is_tso_writer

DSO = ListColumn("dso", say("DSO"))
GOS = (ListColumn("gos_name", say("GOS")), ListColumn.of(columns.GOS, on_page=False))
SHIPPER = (ListColumn("shipper_name", say("Shipper")), ListColumn.of(columns.SHIPPER, on_page=False))
DAYS = (ListColumn.of(columns.FIRST_DAY), ListColumn.of(columns.LAST_DAY))
POINT = (
    ListColumn.of(columns.EAN, link=lambda row: url("access-point-data", row["access_point"])),
    ListColumn.of(columns.NAME),
    ListColumn.of(columns.DIRECTION),
)
_CARRIED = ListColumn("carried_from", say("Carried over from"), style="date")
_LAPSED = ListColumn("shipper_invalid_from", say("Shipper not valid from"), style="date")

_PORTFOLIOS = Listing(
    "portfolios",
    say("Portfolios"),
    lists.PORTFOLIO_ROWS,
    (
        *GOS,
        DSO,
        *SHIPPER,
        ListColumn.of(columns.SEGMENT),
        ListColumn.of(columns.YEARLY_VOLUME),
        *DAYS,
        _CARRIED,
        _LAPSED,
    ),
    empty=say("No portfolio holds in this month. Fill in the template and upload it, or send a PORTFOLIO message."),
    filters=lists.PORTFOLIO_FILTERS,
    search=lists.PORTFOLIO_SEARCH,
)
_SWITCHES = Listing(
    "switches",
    say("Switches"),
    lists.SWITCH_ROWS,
    (*POINT, ListColumn.of(columns.FREQUENCY, on_page=False), *GOS, DSO, *SHIPPER, *DAYS, _CARRIED, _LAPSED),
    empty=say("No point is active in this month. Fill in the template and upload it, or send a switch message."),
    filters=lists.SWITCH_FILTERS,
    search=lists.SWITCH_SEARCH,
)


def _respond(
    request: HttpRequest, listing: Listing, rows_of: Callable[[date], held.HeldRows], related: list[tuple[Message, str]]
) -> HttpResponse:
    month = lists.month_asked(request.GET)
    rows = rows_of(month)
    if rows:  # so that the filter shows which month this is: there is no list of all months
        query = request.GET.copy()
        query["month"] = query.get("month") or iso_month(month)
        request.GET = query  # type: ignore[assignment]
    ending = [(say("End a DSO’s portfolios or points"), url("market-ending"))] * is_tso_writer()
    return listing.respond(
        request,
        rows=rows,
        buttons=[(say("Upload a file"), url("files"))] * current_viewer().can_write,
        intro=say("A message is the whole truth for its month. Without one, the last day before carries over."),
        related=[*related, *ending],
    )


def portfolio_list(request: HttpRequest) -> HttpResponse:
    return _respond(request, _PORTFOLIOS, held.portfolio_rows, [(say("Template"), url("market-portfolios-template"))])


def switch_list(request: HttpRequest) -> HttpResponse:
    related = [(say("Template"), url("market-points-template"))]
    return _respond(request, _SWITCHES, held.switch_rows, related)


@require_safe
def template(request: HttpRequest, table: Table) -> HttpResponse:
    words, kinds = get_translator(), list(enumerate(column.kind for column in table.columns))
    choices = {at: list(map(words, kind.labels.values())) for at, kind in kinds if isinstance(kind, Choice)}
    if columns.SEGMENT in table.columns:
        choices[table.columns.index(columns.SEGMENT)] = list(columns.SEGMENTS_OF[switches.edition()])
    header = [template_name(column, words.language) for column in table.columns]
    output = Output(
        template_name(table, words.language), header, [], [at for at, kind in kinds if isinstance(kind, Text)], choices
    )
    return downloads.workbook([output], f"citygate-{table.name}")
