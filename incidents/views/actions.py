"""The forms that add to an incident or move it on."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from common.messages import Message, say
from common.types import Values
from core.decorators import writers_only
from core.exchange.attachments import ATTACHMENT
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from formats.tables.schema import Column
from incidents import columns
from incidents.queries.incidents import incident_or_404, number_or_404
from incidents.services import workflow

View = Callable[[HttpRequest, int], HttpResponse]


@require_POST
@writers_only
def acknowledge(request: HttpRequest, pk: int) -> HttpResponse:
    workflow.acknowledge(number_or_404(pk))
    if "board" in request.POST:
        return redirect("incident-board")
    messages.success(request, get_translator()(say("Acknowledged.")))
    return redirect("incident", pk)


def _form(title: Message, service: Callable[..., object], *fields: Column, intro: Message, **options: Any) -> View:
    @writers_only
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        row, back, own = incident_or_404(pk), url("incident", pk), current_viewer().party_id
        parties = [each for each in Party.objects.order_by("name") if each.role == TSO or each.code in row["dsos"]]
        others = [party for party in parties if party.pk != own]

        def save(values: Values) -> str:
            service(pk, values)
            return back

        page = FormPage(
            say("{action}: incident {number}", action=title, number=pk),
            [Section([each for each in fields if each is not columns.FOR_DSO or row["dsos"][1:]])],
            save,
            back,
            {"kind": "note", "party": others[0].code if len(others) == 1 else None},
            intro=intro,
            choices={
                "party": {party.code: party.name for party in parties},
                "dso": {party.code: party.name for party in parties if party.role != TSO},
            },
            **options,
        )
        return page.respond(request)

    return view


call_form = _form(
    say("Log a call"),
    workflow.log_call,
    *(columns.CALLED, columns.SPOKE_TO, columns.REMARK),
    intro=say("Log only a call that was answered: it counts as that dispatching’s acknowledgement."),
)
note_form = _form(
    say("Add a note or measure"),
    workflow.add_note,
    *(columns.NOTE_KIND.but(required=True, help=None), columns.FOR_DSO, columns.TEXT),
    intro=say("The other party reads it too. It cannot be changed afterwards."),
)
attach_form = _form(
    say("Attach a file"),
    workflow.attach,
    *(ATTACHMENT.but(required=True), columns.FOR_DSO),
    intro=say("The other party sees it too. It cannot be removed afterwards."),
)
resolve_form = _form(
    say("Resolve"),
    workflow.resolve,
    *(columns.FOR_DSO, columns.REMARK),
    intro=say("Both dispatchings are told that the threat is over. One that has not acknowledged must still do so."),
    submit=say("Resolve"),
    done=say("Resolved."),
)
close_form = _form(
    say("Close"),
    workflow.close,
    *(columns.FOR_DSO, columns.REMARK),
    intro=say("Close a resolved incident when nothing is left to do or to record."),
    submit=say("Close"),
    done=say("Closed."),
)
reopen_form = _form(
    say("Reopen"),
    workflow.reopen,
    *(columns.FOR_DSO, columns.REMARK),
    intro=say("Both dispatchings are told once, and need not acknowledge again. For a new threat, report an incident."),
    submit=say("Reopen"),
    done=say("Reopened."),
)
