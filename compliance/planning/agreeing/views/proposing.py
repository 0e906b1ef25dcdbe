"""The page that confirms proposing, or withdrawing, the ticked plans or all that match its filters."""

from dataclasses import dataclass

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.dates import today
from common.faults import BadValue, Refused, Stale
from common.messages import Message, say
from compliance.planning.agreeing import batches, services
from compliance.planning.agreeing.queries import plans_by_id, visits_of
from compliance.planning.agreeing.views.cards import Cards
from compliance.planning.agreeing.views.selecting import selected_plans
from compliance.planning.columns import State
from core.decorators import writers_only
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import next_page, status_of
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import whole_number
from core.writing import commit
from operations.views.shortcuts import warn

# Each visit is a field, and a form has at most 5,000.
MOST_VISITS = 4_500


@dataclass(frozen=True)
class _Action:
    step: services.Step
    title: Message
    intro: Message
    submit: Message
    done: Message
    # The states that it applies to. Without ticked plans, it offers only the first.
    states: tuple[State, ...]


_PROPOSE = _Action(
    services.propose_plan,
    say("Propose dates"),
    say("The other party gets one e-mail with these visits, and answers in the portal."),
    say("Propose"),
    say("Visits proposed"),
    (State.DRAFT, State.DECLINED),
)
_WITHDRAW = _Action(
    services.withdraw_plan,
    say("Withdraw dates"),
    say("The plans become drafts again. The other party is told, and their notices are cancelled."),
    say("Withdraw"),
    say("Visits withdrawn"),
    (State.PROPOSED, State.AGREED, State.DECLINED),
)


@writers_only
def propose_page(request: HttpRequest) -> HttpResponse:
    return _confirm(request, _PROPOSE, Q(date__gte=today()))


@writers_only
def withdraw_page(request: HttpRequest) -> HttpResponse:
    return _confirm(request, _WITHDRAW, Q())


def _confirm(request: HttpRequest, action: _Action, possible: Q) -> HttpResponse:
    words, ids, is_sent = get_translator(), _ticked(request), "confirm" in request.POST
    chosen = Q(pk__in=ids, state__in=action.states) if ids else Q(state=action.states[0])
    plans, context = selected_plans(request, chosen & possible & Q(person__party=current_viewer().party_id))
    visits = visits_of(plans)
    back, status, faults = next_page(request) or f"{url('plan-answers')}?show=all", 200, []
    marks = set(request.POST.getlist("visit"))
    if is_sent:
        try:
            _commit(request, action, visits, marks)
            return redirect(back)
        except Refused as refusal:
            status, faults = status_of(refusal), [fault.message for fault in refusal.faults]
    shown = visits[:MOST_VISITS]
    for visit in shown:
        visit["ticked"] = not is_sent or visit["mark"] in marks
    context |= {
        "action": action,
        "visits": shown,
        "cards": Cards(words).to_tick(shown),
        "more": len(visits) - len(shown),
        "ids": ",".join(map(str, ids)),
        "left_out": len(ids) - sum(len(visit["ids"]) for visit in visits) if ids else 0,
        "faults": faults,
        "back": back,
    }
    return render(request, "compliance/planning/agreeing/propose.html", context, status=status)


def _commit(request: HttpRequest, action: _Action, visits: list[Row], marks: set[str]) -> None:
    if not marks:
        raise Refused.because(say("Tick at least one visit."))
    ticked = [visit for visit in visits if visit["mark"] in marks]
    plans = plans_by_id(pk for visit in ticked for pk in visit["ids"])
    if len(ticked) < len(marks) or len(plans) < sum(len(visit["ids"]) for visit in ticked):
        raise Stale.because(say("Some of these visits have changed, so nothing was saved. Check the list again."))
    items = {str(x["id"]): ([plans[pk] for pk in x["ids"]], {"date": x["date"]}) for x in ticked}
    warnings = commit(batches.for_many, action.step, items).warnings
    messages.success(request, get_translator()(say("{label}: {value}", label=action.done, value=len(ticked))))
    warn(request, warnings)


def _ticked(request: HttpRequest) -> list[int]:
    """Return the ids that a list has sent, or that this page carries along in one field."""
    texts = request.POST.getlist("id") or request.GET.getlist("id") or request.POST.get("ids", "").split(",")
    if len(texts) > 2 * MOST_VISITS:
        raise Refused.because(say("Choose at most {limit} plans at a time.", limit=2 * MOST_VISITS))
    try:
        return sorted({whole_number(text) for text in texts if text})
    except BadValue as error:
        raise Refused.because(error.message) from None
