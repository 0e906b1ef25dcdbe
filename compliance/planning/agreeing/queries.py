"""Plans by the state of their agreement, and as the visits that pages show."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Q

from common.faults import Refused
from common.messages import Message, say
from compliance.labels import work_on
from compliance.planning.columns import STATE, State
from compliance.planning.models import Plan
from compliance.planning.queries import DONE_ROWS, PLAN_ROWS
from compliance.rules.history import group
from core.database import filter_in
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter

BY_STATE = Filter("state", say("Agreement on the date"), choices=STATE.labels)
VISIT_ROWS = PLAN_ROWS.plus(planner="person__party__role", person_id="person", date_before="date_before")
_SAME_VISIT = ("date", "station", "person_id", "state", "offered_date", "date_before")


def plans_for(query: Mapping[str, Any]) -> RowSource:
    """Return the plans that are still to do or, for `?state=done`, the finished ones."""
    states = set(query.get(BY_STATE.name, "").strip().split(","))
    if State.DONE in states and len(states) > 1:
        raise Refused.because(say("Plans that are done are listed apart from the others."), BY_STATE.name)
    return DONE_ROWS if State.DONE in states else PLAN_ROWS


def as_visits(rows: Iterable[Row]) -> list[Row]:
    """Join the rows of `VISIT_ROWS` that are one visit and stand alike. `mark` changes if anything answerable does."""
    visits = []
    for key, own in group(rows, lambda row: tuple(row[name] for name in _SAME_VISIT)).items():
        ids = sorted(row["id"] for row in own)
        texts = {name: " ".join(dict.fromkeys(row[name] for row in own)).strip() for name in ("reason", "note")}
        joined = {
            "id": ids[0],
            "ids": ids,
            "work": [work_on(row["kind"], row["serial"]) for row in own],
            "due": min(row["due"] for row in own),
            "mark": " ".join(map(str, (*ids, key[0], *key[3:]))),
        }
        visits.append(own[0] | texts | joined)
    return visits


def plans_by_id(ids: Iterable[int]) -> dict[int, Plan]:
    """Return the plans that are still to do, with what a service reads of them."""
    plans = PLAN_ROWS.queryset().select_related("station", "person__party", "with_dso", "answerer", "attendee")
    return {plan.pk: plan for plan in filter_in(plans, "pk", ids)}


def our_turn() -> Q:
    return Q(awaits=side_of(current_viewer()))


def dates_to_answer() -> list[tuple[Message, str]]:
    """Return the dashboard's line. A finished plan awaits nobody, so this need not read the records."""
    visits = Plan.objects.filter(our_turn()).values(*_SAME_VISIT).distinct().count()
    return [(say("Dates that wait for your answer: {number}", number=visits), url("plan-answers"))] if visits else []
