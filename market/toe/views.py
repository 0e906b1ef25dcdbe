from dataclasses import replace
from html import escape
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from common.messages import Message, Translator, say, verbatim
from common.types import Values
from core.decorators import tso_writers_only, writers_only
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, badge, facts, table, url
from core.ui.downloads import download
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from core.ui.service_forms import confirm_deletion
from formats.toe import schema
from formats.toe.columns import VOLUMES
from formats.toe.volumes import Key
from market.queries import OUTCOMES
from market.toe import queries, services
from market.toe.models import Delivery, Month


def _status(row: Row, words: Translator) -> str:
    return badge(
        "warning" if row["status"] == queries.CHANGED else row["status"], words(queries.STATUSES[row["status"]])
    )


def _number(name: str, label: Message) -> ListColumn:
    return ListColumn(name, label, style="number")


def _loaded_by(row: Row, words: Translator) -> str:
    return escape(row["dso_name"] or words(say("TSO")))


_QUARTERS, _ENERGY = _number("quarters", say("Quarter-hour values")), _number("energy", say("Energy (kWh)"))
_AMOUNTS = (_number("access_points", say("Access points")), _QUARTERS, _ENERGY)
_MONTH = (
    ListColumn("month", say("Month"), link=lambda row: url("toe-month", row["id"])),
    ListColumn("status", say("Status"), queries.STATUSES, html=_status),
    ListColumn("due", say("Files due"), style="date"),
    *_AMOUNTS,
    ListColumn("kept_until", say("Kept until"), style="date"),
)
_DELIVERY = (
    ListColumn("dso", say("Loaded by"), html=_loaded_by),
    *_AMOUNTS,
    ListColumn("changed_at", say("Last changed"), style="date"),
)
_WITHDRAW = action(say("Withdraw"), lambda row: url("toe-withdraw", row["id"]) if row["quarters"] else None)
_TYPES = {
    "TOE01": say("TOE01, summed for each FSP"),
    "TOE02": say("TOE02, summed for each supplier"),
    "TOE03": say("TOE03, pass-through per access point"),
    "TOE04": say("TOE04, summed for each BRP"),
}
_TOTALS = (
    ListColumn("type", say("Type"), _TYPES),
    _number("files", say("Files")),
    _number("quantity", say("Sum of the quantities (kW)")),
    _ENERGY,
)
_FILES = (
    ListColumn("type", say("Type")),
    ListColumn("counterpart", say("Receiver")),
    ListColumn("name", say("File"), link=lambda row: url("market-message-download", row["id"]), style="prose"),
    ListColumn("outcome", say("Status"), OUTCOMES, style="status"),
)
_PARTY = (
    ListColumn("role", say("Role"), queries.ROLES),
    ListColumn("name", say("Name")),
    ListColumn("enterprise_number", say("Enterprise number")),
    *(_number(name, say("{label} ({unit})", label=regime, unit="kWh")) for regime, name in queries.REGIMES.items()),
)


def month_list(request: HttpRequest) -> HttpResponse:
    columns = ", ".join(column.name for column in VOLUMES.columns if column.required)
    return Listing(
        "transfer-of-energy",
        say("Transfer of energy"),
        queries.MONTH_ROWS,
        _MONTH,
        empty=say("No volumes have been loaded. Upload a table with these columns: {columns}.", columns=columns),
        filters=(Filter("status", say("Status"), choices=queries.STATUSES),),
        search=("month",),
    ).respond(
        request,
        rows=queries.MONTH_ROWS.rows(),
        buttons=[(say("Load volumes"), url("files"))] * current_viewer().can_write,
        intro=say("The TSO sends each month’s flexibility volumes to the market parties by the end of M+2."),
        related=[(say("Our XML schema"), url("toe-schema"))],
    )


def month_page(request: HttpRequest, pk: int) -> HttpResponse:
    month, viewer, words = get_object_or_404(Month, pk=pk), current_viewer(), get_translator()
    (row,) = queries.MONTH_ROWS.rows(pk=pk)
    made = queries.generation_row(generation) if (generation := queries.last_generation(month)) else None
    obstacles = services.obstacles(month)
    label = say("Make the files again") if made else say("Make the files")
    deliveries = queries.DELIVERY_ROWS.rows(month=pk)
    return Listing(
        f"transfer-of-energy-{month}",
        say("Transfer of energy of {month}", month=str(month)),
        queries.MONTH_ROWS,
        _PARTY,
        empty=say("This month has no volumes."),
        filters=(Filter("role", say("Role"), choices=queries.ROLES),),
        search=("name", "enterprise_number"),
        template="market/toe/month.html",
    ).respond(
        request,
        rows=queries.party_rows(month),
        buttons=[(label, url("toe-generate", pk))] * (viewer.is_tso and viewer.can_write and not obstacles),
        month=month,
        details=facts(_MONTH[1:], row, words),
        is_changed=row["status"] == queries.CHANGED,
        obstacles=obstacles,
        made=made,
        totals=made and table(_TOTALS, made["totals"], words),
        files=made and table(_FILES, made["files"], words),
        deliveries=table((*_DELIVERY, *[_WITHDRAW] * viewer.can_write), deliveries, words),
        volumes=f"{url('toe-volumes')}?{urlencode({'month': month})}",
    )


def volume_list(request: HttpRequest) -> HttpResponse:
    keys = [ListColumn.of(VOLUMES[name], on_page=name != "delivery_point") for name in Key._fields]
    if "export" not in request.GET:  # the roles' full names would make the table wider than a laptop
        keys = [replace(key, label=verbatim(key.name.upper())) if key.name in ("brp", "fsp") else key for key in keys]
    dso = ListColumn("dso", say("DSO"), on_page=False)
    return Listing(
        "flexibility-volumes",
        say("Volumes per access point"),
        queries.SERIES_ROWS,
        (ListColumn("month", say("Month"), style="date"), *keys, dso, replace(_QUARTERS, on_page=False), _ENERGY),
        empty=say("No volumes have been loaded."),
        filters=queries.SERIES_FILTERS,
        search=queries.SERIES_SEARCH,
    ).respond(request)


@tso_writers_only
def generate(request: HttpRequest, pk: int) -> HttpResponse:
    month, back = get_object_or_404(Month, pk=pk), url("toe-month", pk)

    def save(values: Values) -> str:
        services.generate(month)
        return back

    return FormPage(
        say("Transfer of energy of {month}", month=str(month)),
        [],
        save,
        back,
        intro=say("Every supplier, BRP and FSP gets its files in its outbox at once, each under a new ID."),
        submit=say("Make the files"),
        done=say("The files are made."),
    ).respond(request)


@writers_only
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery.objects.select_related("month", "dso"), pk=pk)
    what = say(
        "All volumes that {party} loaded for {month}. Files that have been made stay as they are.",
        party=verbatim(delivery.dso.name) if delivery.dso else say("the TSO"),
        month=str(delivery.month),
    )
    return confirm_deletion(request, what, services.withdraw, delivery, url("toe-month", delivery.month_id))


@require_safe
def schema_download(request: HttpRequest) -> HttpResponse:
    return download(schema.text(), schema.NAME, "application/xml")
