"""The list of proposals, the page of one, and deciding on one or on all of a DSO's."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_POST

from common.dates import today
from common.messages import Message, say
from common.types import Values
from compliance.proposals import cells, effects, queries
from compliance.proposals.columns import REASON
from compliance.proposals.models import STILL_WAITS, Proposal, State
from compliance.proposals.register_state import RegisterState
from compliance.proposals.services import deciding
from core.decorators import tso_writers_only, writers_only
from core.parties.cells import DSO, for_viewer
from core.parties.columns import DSO as DSO_ROLE
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, table, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.writing import commit

_DETAILS = (cells.AT_STATION, DSO, *cells.WHAT[1:], *cells.WHO, ListColumn("file", say("File")), *cells.OUTCOME)
_WHY_NOT = ListColumn("why", say("Why"), style="prose")
_REMARK = ListColumn("why", say("Remark"), style="prose")


def proposal_list(request: HttpRequest) -> HttpResponse:
    viewer, buttons = current_viewer(), []
    if viewer.is_tso and viewer.can_write:
        per_dso = Proposal.objects.filter(STILL_WAITS).values_list("dso__name", "dso__code").annotate(Count("pk"))
        buttons = [
            (say("Review {dso} ({number})", dso=name, number=Decimal(number)), url("proposals-review", code))
            for name, code, number in per_dso.order_by("dso__name")
        ]
    return Listing(
        "proposals",
        say("Proposals"),
        queries.PROPOSAL_ROWS,
        for_viewer(*cells.COLUMNS),
        empty=say("Nothing has been proposed. A DSO’s change to what both parties sign for waits here for the TSO."),
        filters=queries.FILTERS,
        search=queries.SEARCH,
        template="compliance/proposals/list.html",
    ).respond(request, buttons=buttons)


def proposal_page(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, words = get_object_or_404(queries.stored(), pk=pk), get_translator()
    (row,) = queries.PROPOSAL_ROWS.rows(pk=pk)
    status = SafeString(cells.STATUS.content(row, words))
    context: dict[str, Any] = {"proposal": row, "status": status, "details": facts(_DETAILS, row, words)}
    if proposal.state == State.WAITING:
        register = RegisterState([proposal])
        context["obstacle"] = register.obstacle(proposal)
        if context["obstacle"] is None:
            effect = effects.of_proposal(proposal)
            context["remarks"] = list(filter(None, (register.remark(proposal), *cells.no_effect(effect))))
            context["parts"] = cells.effect_parts(effect, words, unchanged_too=True)
    return render(request, "compliance/proposals/proposal.html", context)


@require_POST
@tso_writers_only
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    commit(deciding.confirm, [get_object_or_404(queries.stored(), pk=pk)])
    messages.success(request, get_translator()(say("Confirmed. The change is in the register.")))
    return redirect("proposals")


@require_POST
@writers_only
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    commit(deciding.withdraw, get_object_or_404(queries.stored(), pk=pk))
    messages.success(request, get_translator()(say("Withdrawn.")))
    return redirect("proposals")


@tso_writers_only
def reject(request: HttpRequest, pk: int) -> HttpResponse:
    proposal = get_object_or_404(queries.stored(), pk=pk)
    title = say("Reject a proposal for station {station}", station=str(proposal.station))
    return _rejection(request, [proposal], title, proposal.amendment.in_words, url("proposal", pk))


@tso_writers_only
def reject_all(request: HttpRequest, code: str) -> HttpResponse:
    dso = _dso_or_404(code)
    if not (proposals := queries.waiting_of(dso)):
        return _nothing_waits(request)
    title = say("Reject the proposals of {dso}", dso=dso.name)
    intro = say("Proposals that will be rejected: {number}.", number=Decimal(len(proposals)))
    return _rejection(request, proposals, title, intro, url("proposals-review", code))


@tso_writers_only
def review(request: HttpRequest, code: str) -> HttpResponse:
    dso, words = _dso_or_404(code), get_translator()
    if not (proposals := queries.waiting_of(dso)):
        return _nothing_waits(request)
    register = RegisterState(proposals)
    obstacles = {each.pk: why for each in proposals if (why := register.obstacle(each))}
    sound = [each for each in proposals if each.pk not in obstacles]

    def save(_values: Values) -> str:
        commit(deciding.confirm, sound)
        return url("proposals")

    rows = {row["id"]: row for row in queries.PROPOSAL_ROWS.rows(pk__in=[each.pk for each in proposals])}
    listed = [rows[each.pk] | {"why": register.remark(each)} for each in sound]
    left = [rows[pk] | {"why": why} for pk, why in obstacles.items()]
    effect = effects.of_proposals(sound, today())
    parts = [
        *cells.part(say("These cannot be confirmed"), (cells.AT_STATION, *cells.WHAT, _WHY_NOT), left, words),
        *cells.effect_parts(effect, words),
        (say("Proposals"), table((cells.AT_STATION, *cells.WHAT, *cells.WHO, _REMARK), listed, words)),
    ]
    more = [say("One step takes at most {limit}. The rest follow afterwards.", limit=Decimal(queries.AT_ONCE))]
    return FormPage(
        say("Proposals of {dso}", dso=dso.name),
        [],
        save,
        url("proposals"),
        editing=True,
        depends_on=[each.pk for each in sound],
        intro=say("Proposals that will be confirmed: {number}. Their effect is below.", number=Decimal(len(sound))),
        submit=say("Confirm all"),
        done=say("Proposals confirmed: {number}", number=Decimal(len(sound))),
        links=[(say("Reject all"), url("proposals-reject", code))],
        template="compliance/proposals/decide.html",
    ).respond(request, parts=parts, remarks=cells.no_effect(effect) + more * (len(proposals) == queries.AT_ONCE))


def _rejection(
    request: HttpRequest, proposals: list[Proposal], title: Message, intro: Message, back: str
) -> HttpResponse:
    def save(values: Values) -> str:
        commit(deciding.reject, proposals, values["reason"])
        return url("proposals")

    return FormPage(
        title,
        [Section([REASON])],
        save,
        back,
        editing=True,
        depends_on=[each.pk for each in proposals],
        intro=intro,
        submit=say("Reject"),
        done=say("Proposals rejected: {number}", number=Decimal(len(proposals))),
    ).respond(request)


def _dso_or_404(code: str) -> Party:
    return get_object_or_404(Party, role=DSO_ROLE, code=code if code.isprintable() else "")


def _nothing_waits(request: HttpRequest) -> HttpResponse:
    messages.warning(request, get_translator()(say("No proposal of this DSO is waiting.")))
    return redirect("proposals")
