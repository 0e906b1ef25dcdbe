"""The list of records that wait for an answer or have one, and acknowledging many at once."""

from decimal import Decimal
from html import escape

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.faults import BadValue, Refused
from common.messages import Translator, say
from common.types import Values
from compliance.filters import ACCEPTANCE_FILTERS, RECORD_TYPES
from compliance.models import Acceptance, AcceptanceState
from compliance.models.answers import ANSWERABLE
from compliance.records.naming import page_name
from compliance.records.queries import ACCEPTANCE_ROWS
from compliance.services import answers
from core.decorators import writers_only
from core.parties.cells import DSO, for_viewer
from core.parties.columns import SIDE
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, table, url
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Selection, whole_number
from core.writing import commit

AT_ONCE = 200
_SEARCH = ("station", "serial")


def _tick(row: Row, words: Translator) -> str:
    if not (row["waits"] and row["side"] == side_of(current_viewer())):
        return ""
    label = " ".join((words(RECORD_TYPES[row["type"]]), row["station"], row["serial"]))
    return f'<input type="checkbox" form="ticked" name="id" value="{row["id"]}" aria-label="{escape(label)}">'


_TICK = ListColumn("action", say("Choose"), sort="", html=_tick, exported=False)
_RECORD_COLUMNS = (
    ListColumn("type", say("Record"), RECORD_TYPES, link=lambda row: url(page_name(row["type"]), row[row["type"]])),
    ListColumn("date", say("Date"), style="date"),
    ListColumn("station", say("Station"), style="code"),
    ListColumn("serial", say("Serial number"), style="code"),
    DSO,
    ListColumn("state", say("Status"), dict(AcceptanceState.choices), style="status"),
)


def answer_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "answers",
        say("Answers"),
        ACCEPTANCE_ROWS,
        for_viewer(
            _TICK,
            *_RECORD_COLUMNS,
            ListColumn("side", say("Answer of"), SIDE.labels),
            ListColumn("waits", say("Waits for an answer"), {True: say("Yes"), False: ""}),
            ListColumn("since", say("Since"), style="date"),
        ),
        empty=say("Nothing has waited for an answer yet."),
        filters=ACCEPTANCE_FILTERS,
        search=_SEARCH,
        template="compliance/answer_list.html",
    ).respond(
        request,
        intro=say(
            "A control, a swap or a signed report counts at once, and the other party acknowledges or disputes it."
        ),
        waits=Acceptance.objects.filter(waits=True, side=side_of(current_viewer())).exists(),
    )


@writers_only
def acknowledge_many(request: HttpRequest) -> HttpResponse:
    """Acknowledge the ticked records, or all that the list shows. A disputed one must be ticked on purpose."""
    selection, words = Selection.read(request.GET.dict(), ACCEPTANCE_FILTERS, _SEARCH, {}), get_translator()
    if selection.faults:
        raise Refused(selection.faults)
    waiting = selection.of_source(ACCEPTANCE_ROWS).queryset.filter(waits=True, side=side_of(current_viewer()))
    try:
        ids = [whole_number(each) for each in request.GET.getlist("id")]
    except BadValue as error:
        raise Refused.because(error.message) from None
    waiting = waiting.exclude(state=AcceptanceState.DISPUTED) if "all" in request.GET else waiting.filter(pk__in=ids)
    if not (chosen := list(waiting.select_related(*ANSWERABLE)[:AT_ONCE])):
        messages.warning(request, words(say("Tick at least one record that waits for your answer.")))
        return redirect("answers")
    records, number = [each.record for each in chosen], Decimal(len(chosen))

    def save(values: Values) -> str:
        commit(answers.acknowledge_all, records)
        return url("answers")

    rows = ACCEPTANCE_ROWS.rows(pk__in=[each.pk for each in chosen])
    return FormPage(
        say("Acknowledge these records"),
        [],
        save,
        url("answers"),
        editing=True,
        depends_on=[(each.pk, each.record.version) for each in chosen],
        intro=say("Records that you accept as they are now: {number}.", number=number),
        submit=say("Acknowledge"),
        done=say("Records acknowledged: {number}", number=number),
        template="compliance/acknowledge_many.html",
    ).respond(request, records=table(for_viewer(*_RECORD_COLUMNS), rows, words))
