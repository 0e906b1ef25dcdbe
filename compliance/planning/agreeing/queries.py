"""Plans by the state of their agreement, and as the visits that pages show."""

from collections.abc import Iterable, Mapping
from operator import itemgetter
from typing import Any

from django.db.models import Min, Q, QuerySet

from common.faults import Refused
from common.messages import say
from compliance.planning.columns import STATE, State
from compliance.planning.models import Plan
from compliance.planning.queries import DONE_ROWS, OPEN_ROWS, PLAN_ROWS
from compliance.rules.history import group
from core.database import filter_in
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter

BY_STATE = Filter("state", say("Agreement on the date"), choices=STATE.labels)
VISIT_ROWS = OPEN_ROWS.plus(planner="person__party__role", person_id="person", date_before="date_before")
SAME_VISIT = ("date", "station", "person_id", "state", "offered_date", "date_before")


def plans_for(query: Mapping[str, Any]) -> RowSource:
    """Return the plans that are still to do or, for `?state=done`, the finished ones."""
    states = set(query.get(BY_STATE.name, "").strip().split(","))
    if State.DONE in states and len(states) > 1:
        raise Refused.because(say("Plans that are done are listed apart from the others."), BY_STATE.name)
    return DONE_ROWS if State.DONE in states else PLAN_ROWS


def as_visits(rows: Iterable[Row]) -> list[Row]:
    """Join the rows of `VISIT_ROWS` that are one visit and stand alike. `mark` changes if anything answerable does."""
    visits = []
    for key, own in group(rows, itemgetter(*SAME_VISIT)).items():
        ids, work = sorted([row["id"] for row in own]), [(row["kind"], row["serial"]) for row in own]
        visit = own[0] | {"id": ids[0], "ids": ids, "work": work, "mark": " ".join(map(str, (*ids, key[0], *key[3:])))}
        if len(own) > 1:
            visit |= {name: " ".join(dict.fromkeys(row[name] for row in own)).strip() for name in ("reason", "note")}
            visit["due"] = min(row["due"] for row in own)
        visits.append(visit)
    return visits


def visits_of(plans: QuerySet) -> list[Row]:
    return as_visits(VISIT_ROWS.named(VISIT_ROWS.tuples(plans)))


class PagedVisits:
    """The same as `visits_of`, for a paginator. Of the visits on other pages it reads only a key."""

    def __init__(self, plans: QuerySet) -> None:
        grouped = plans.values(*(VISIT_ROWS.paths[name] for name in SAME_VISIT)).annotate(first=Min("id"))
        self._plans = plans
        self._keys = list(grouped.order_by("date", "station__code", "first").values_list("first", "station__code"))

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, part: slice) -> list[Row]:
        stations = dict(self._keys[part])
        there = self._plans.filter(station__code__in=set(stations.values()))
        return [visit for visit in visits_of(there) if visit["id"] in stations]


def plans_by_id(ids: Iterable[int]) -> dict[int, Plan]:
    """Return the plans that are still to do, with what a service reads of them."""
    plans = PLAN_ROWS.queryset().select_related("station", "person__party", "with_dso", "answerer", "attendee")
    return {plan.pk: plan for plan in filter_in(plans, "pk", ids)}


def our_turn() -> Q:
    return Q(awaits=side_of(current_viewer()))
