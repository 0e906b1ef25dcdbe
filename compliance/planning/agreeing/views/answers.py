"""The page on which a party answers many dates at once, a row for each visit."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.dates import today
from common.faults import Refused, Stale
from common.messages import Message, say
from common.types import Values
from compliance.planning.agreeing import batches, columns, services
from compliance.planning.agreeing.columns import ACCEPT, DECLINE, OFFER, TAKE_BACK, WITHDRAW
from compliance.planning.agreeing.queries import PagedVisits, our_turn, plans_by_id
from compliance.planning.agreeing.views.cards import Cards
from compliance.planning.agreeing.views.selecting import selected_plans
from compliance.planning.cells import lateness
from compliance.planning.columns import State
from compliance.planning.queries import colleagues
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.fields import ColumnForm
from core.ui.forms import status_of
from core.ui.i18n import get_translator
from core.ui.listing import PAGE_SIZE
from core.ui.questions import Questioned, confirming
from core.ui.rows import Row
from core.writing import commit
from operations.views.shortcuts import viewer_batch, warn

# Each visit has five fields, and a form has at most 5,000.
MOST_VISITS = 400
_ANSWERS = columns.ANSWERS.labels
_COLUMNS = (columns.ANSWER, *columns.DETAILS)
# The fields that the page shows with each answer. Any other is hidden, and so does not count.
_USED = {ACCEPT: ("counterpart",), OFFER: ("offered_date", "reason", "counterpart"), DECLINE: ("reason",)}
_CHANGED = say("This visit has changed since you opened the page. Check it, and answer again.")


def answers_page(request: HttpRequest) -> HttpResponse:
    shows_all, status = request.GET.get("show") == "all", 200
    plans, context = selected_plans(request, ~Q(state=State.DRAFT) if shows_all else our_turn())
    visits: Any = PagedVisits(plans)
    is_long = request.GET.get("rows") == "most"
    page = Paginator(visits, MOST_VISITS if is_long else PAGE_SIZE).get_page(request.GET.get("page"))
    typed = request.POST if request.method == "POST" else None
    doubts, side, day = _about_offers(list(page)), side_of(current_viewer()), today()
    for visit in page:
        visit["doubts"] = list(dict.fromkeys(message for pk in visit["ids"] for message in doubts.get(pk, ())))
        visit["is_ours"] = visit["planner"] == side
        visit["options"] = _options(visit, side, day)
        visit["warning"] = lateness(visit["offered_date"] or visit["date"], visit["due"], day)
        visit["errors"] = []
        visit["typed"] = _filled_in(visit, typed, suggest=not shows_all and not visit["doubts"])
    if typed is not None:
        viewer_batch().require_writer()
        try:
            _send(request, list(page))
            return redirect(request.get_full_path())
        except Refused as refusal:
            status, context["faults"] = status_of(refusal), _show(refusal, list(page))
            context["question"] = refusal.mark if isinstance(refusal, Questioned) else ""
    query = request.GET.copy()
    query.pop("page", None)
    shared = typed or {"counterpart": getattr(request.user, "name", "")}
    no_answer = say("No change") if shows_all else say("Answer later")
    context |= {
        "page": page,
        "cards": Cards(get_translator()).to_answer(page, no_answer, shared.get("counterpart", "")),
        "base": f"?{query.urlencode()}&",
        "shows_all": shows_all,
        "more_at_once": min(len(visits), MOST_VISITS) if page.has_other_pages() and not is_long else 0,
        "labels": json.dumps({answer: get_translator()(label) for answer, label in _ANSWERS.items()}),
        "may_answer": current_viewer().can_write,
        "shared": shared,
        "names_people": any(not visit["is_ours"] for visit in page),
        "colleagues": lambda: colleagues().values(),
        "wrong": [visit for visit in page if visit["errors"]],
    }
    return render(request, "compliance/planning/agreeing/answers.html", context, status=status)


def _about_offers(visits: list[Row]) -> dict[int, list[Message]]:
    """Return what speaks against the dates that are offered to the viewer's party, such as an absence."""
    side = side_of(current_viewer())
    offers = [pk for visit in visits if visit["offered_date"] and visit["planner"] == side for pk in visit["ids"]]
    return batches.warnings_if_accepted(list(plans_by_id(offers).values())) if offers else {}


def _filled_in(visit: Row, typed: Mapping[str, Any] | None, suggest: bool) -> dict[str, str]:
    """Return the values of a visit's fields: those that were typed, or else the suggested ones."""
    if typed is not None:
        return {each.name: typed.get(f"{visit['id']}.{each.name}", "") for each in _COLUMNS}
    answer = ACCEPT if suggest and ACCEPT in visit["options"] else ""
    return {"answer": answer, "offered_date": "", "reason": "", "counterpart": visit["counterpart"]}


def _options(visit: Row, side: str, day: date) -> dict[str, Message]:
    labels, offered = dict(_ANSWERS), visit["offered_date"]
    if visit["is_ours"]:
        labels[DECLINE] = say("Keep our date")
        if offered:
            labels[ACCEPT] = say("Accept {date}", date=offered)
        possible = {
            ACCEPT: offered and offered >= day,
            OFFER: True,
            DECLINE: offered and visit["date"] >= day,
            TAKE_BACK: visit["date_before"] and visit["date_before"] >= day,
            WITHDRAW: True,
        }
    else:
        if visit["state"] == State.AGREED:
            labels[ACCEPT] = say("Change our person")
        has_answered = visit["awaits"] != side
        possible = {ACCEPT: visit["date"] >= day, OFFER: True, DECLINE: True, TAKE_BACK: has_answered}
    return {answer: labels[answer] for answer, applies in possible.items() if applies}


def _send(request: HttpRequest, visits: list[Row]) -> None:
    typed, words = request.POST, get_translator()
    answered = [visit for visit in visits if visit["typed"]["answer"]]
    changed = [visit for visit in answered if typed.get(f"{visit['id']}.shown") != visit["mark"]]
    for visit in changed:
        visit["typed"]["answer"], visit["errors"] = "", [words(_CHANGED)]
    plans = plans_by_id(pk for visit in answered for pk in visit["ids"])
    sent = sum(1 for name, value in typed.items() if name.endswith(".answer") and value)
    if changed or sent > len(answered) or len(plans) < sum(len(visit["ids"]) for visit in answered):
        raise Stale.because(say("Some of these visits have changed, so nothing was saved. Check the list again."))
    if not answered:
        raise Refused.because(say("Choose an answer for at least one visit."))
    items = {str(visit["id"]): ([plans[pk] for pk in visit["ids"]], _values(visit, typed)) for visit in answered}
    if any(visit["errors"] for visit in answered):
        raise Refused(())
    with confirming(typed.get("confirmed", "")):
        result = commit(batches.for_many, services.answer_plan, items)
    if result.row:
        messages.success(request, words(say("Visits answered: {number}", number=len(answered))))
    else:
        messages.info(request, words(say("Nothing was different, so nothing was saved.")))
    warn(request, result.warnings)


def _values(visit: Row, shared: Mapping[str, Any]) -> Values:
    """Read a row. The person and the reason for declining default to those at the top of the page."""
    typed, answer = visit["typed"], visit["typed"]["answer"]
    data = {name: typed[name].strip() for name in ("answer", *_USED.get(answer, ()))}
    for name in ("reason",) if answer == DECLINE else ("counterpart",):
        data[name] = data.get(name) or shared.get(name, "")
    form = ColumnForm(_COLUMNS, data, values={})
    visit["errors"] += [f"{form[name].label}: {error}" for name, errors in form.errors.items() for error in errors]
    return form.values | {"date": (visit["is_ours"] and visit["offered_date"]) or visit["date"]}


def _show(refusal: Refused, visits: list[Row]) -> list[Message]:
    """Put each fault at its visit, and return the others."""
    words, by_id, others = get_translator(), {str(visit["id"]): visit for visit in visits}, []
    labels = {each.name: each.label for each in columns.DETAILS}
    for fault in refusal.faults:
        key, _dot, name = fault.place.column.partition(".")
        if key in by_id:
            text = say("{label}: {value}", label=labels[name], value=fault.message) if name in labels else fault.message
            by_id[key]["errors"].append(words(text))
        else:
            others.append(fault.message)
    return others
