"""The pages for the switches, the market parties and the message log."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from common.faults import Fault
from common.messages import say
from common.types import Values
from core.decorators import admin_only, tso_writers_only
from core.exchange import originals
from core.exchange.report_tables import coded_fault_table
from core.removal.page import REMOVE
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, facts, table, url
from core.ui.downloads import download
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.service_forms import saving
from core.writing import commit
from market import columns, queries, services
from market.models import MarketMessage, Participant

MESSAGE = (
    ListColumn("type", say("Type"), link=lambda row: url("market-message", row["id"])),
    ListColumn("at", say("Time"), style="date"),
    ListColumn("is_outgoing", say("Direction"), queries.DIRECTIONS),
    ListColumn("counterpart", say("From or to"), sort="party__name"),
    ListColumn("month", say("Month"), style="date"),
    ListColumn("outcome", say("Status"), queries.OUTCOMES, style="status"),
    ListColumn("name", say("File"), style="prose"),
    ListColumn("process", say("Process"), columns.PROCESSES.labels, on_page=False),
)
_MESSAGES = Listing(
    "market-messages",
    say("Market messages"),
    queries.MESSAGE_ROWS,
    MESSAGE,
    empty=say("No message has come in or gone out yet. Upload one under Files, or drop it in your watched folder."),
    filters=queries.MESSAGE_FILTERS,
    search=queries.MESSAGE_SEARCH,
)


@admin_only
def switches_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(services.save_switches, values)
        return url("market-switches")

    return FormPage(
        say("Market processes"),
        [Section(columns.SWITCHES)],
        save,
        url("dashboard"),
        queries.switches_now(),
        editing=True,
        intro=say("A process that is off shows nowhere, and keeps its data."),
    ).respond(request)


def is_tso_writer() -> bool:
    viewer = current_viewer()
    return viewer.is_tso and viewer.can_write


def participant_list(request: HttpRequest) -> HttpResponse:
    may_edit = is_tso_writer()
    edit = action(say("Edit"), lambda row: url("market-party-edit", row["id"]))
    return Listing(
        "market-parties",
        say("Market parties"),
        queries.PARTICIPANT_ROWS,
        (*map(ListColumn.of, columns.PARTICIPANT), *[edit] * may_edit),
        empty=say("The TSO has entered no shipper, supplier or other market party yet."),
        filters=queries.PARTICIPANT_FILTERS,
        search=queries.PARTICIPANT_SEARCH,
    ).respond(request, buttons=[(say("Add a market party"), url("market-party-add"))] * may_edit)


@tso_writers_only
def participant_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    found = None if pk is None else get_object_or_404(Participant, pk=pk)
    return FormPage(
        say("Market party"),
        [Section(columns.PARTICIPANT)],
        saving(services.save_participant, found, url("market-parties")),
        url("market-parties"),
        {column.name: getattr(found, column.name) for column in columns.PARTICIPANT} if found else {},
        editing=found is not None,
        fixed=("gln", "role") if found else (),
        links=[(REMOVE, url("market-party-remove", pk))] if found else [],
    ).respond(request)


def message_list(request: HttpRequest) -> HttpResponse:
    return _MESSAGES.respond(request)


@require_safe
def message_page(request: HttpRequest, pk: int) -> HttpResponse:
    message, words = get_object_or_404(queries.MESSAGE_ROWS.queryset(), pk=pk), get_translator()
    (row,) = queries.MESSAGE_ROWS.rows(pk=pk)
    context = {
        "message": message,
        "details": facts(MESSAGE[1:], row, words),
        "faults": coded_fault_table([Fault.from_json(each) for each in message.faults], words),
        "answers": table(MESSAGE, queries.MESSAGE_ROWS.rows(answers=pk), words),
        "answered": table(MESSAGE, queries.MESSAGE_ROWS.rows(pk=message.answers_id or 0), words),
    }
    return render(request, "market/message.html", context)


@require_safe
def message_download(request: HttpRequest, pk: int) -> HttpResponse:
    return as_download(get_object_or_404(queries.MESSAGE_ROWS.queryset(), pk=pk))


def as_download(message: MarketMessage) -> HttpResponse:
    return download(originals.read(message.sha256), message.name)
