"""Plans and unit costs as rows under their public names."""

from collections import Counter
from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import F, Q, QuerySet, Value, When

from accounts.models import User
from accounts.queries import add_user_labels, user_lookups
from common.dates import today
from compliance.instruments.queries import due_tests
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Obligation
from compliance.planning.columns import State
from compliance.planning.forecast.costs import ASSUMED
from compliance.planning.models import Plan, Progress
from compliance.planning.progress import still_to_do
from core.parties.columns import DSO, TSO
from core.parties.models import Party
from core.reuse import reuse
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from operations.queries.inspections import status_of
from stations.queries import AT_STATION

# Matches the plans for what is due next, and so not those for a later series check.
IS_NEXT = Q(ahead=0)


def may_change(side: str) -> bool:
    """Return whether the viewer may change a plan whose person is of that side. A DSO may not change the TSO's."""
    viewer = current_viewer()
    return viewer.can_write and (viewer.is_tso or side != TSO)


def _name_planners(rows: list[Row]) -> None:
    """Add each plan's person and whether the viewer may change it, and hide another DSO's note.

    A station that changed hands may still have a plan of its former DSO.
    """
    viewer = current_viewer()
    for row in rows:
        row["may_plan"] = may_change(row["person_side"])
        if row["person_side"] != TSO and not viewer.acts_for(row["person_party_id"]):
            row["note"] = ""
    add_user_labels(rows, "person")


def _finish_plans(rows: list[Row]) -> None:
    _name_planners(rows)
    for row in rows:
        row["after_due"] = row["date"] > row["due"]


@lru_cache(maxsize=1)
def _status_on(day: date) -> dict[str, Any]:
    return {"status": status_of(day, When(due_status__gt="", then="due_status"))}


# The plans that apply, each with its work as it is today.
OPEN_ROWS = RowSource(
    Plan,
    same("id", "kind", "date", "note", "pinned", "state", "awaits", "offered_date", "reason", "counterpart", "notice")
    | AT_STATION
    | same("serial", "due", "ahead")
    | {"station_id": "station", "meter_id": "for_meter", "instrument_id": "for_instrument"}
    | user_lookups("person", "person"),
    order=("date", "station__code", "id"),
    finish=_finish_plans,
    where=still_to_do,
    reusable=True,
)
# The same with the work's status, which makes the query slower to build.
PLAN_ROWS = OPEN_ROWS.plus(status="status").but(annotations=lambda: _status_on(today()))
# The plans whose work is on record. Each stays until the next plan for the same work is made.
DONE_ROWS = PLAN_ROWS.plus(state="done").but(
    where=lambda: Q(progress=Progress.DONE),
    annotations=lambda: {"status": F("due_status"), "done": Value(State.DONE.value)},
    reusable=True,
)
_STORED = RowSource(
    Plan,
    same("station", "kind", "for_meter", "for_instrument", "date", "state", "offered_date")
    | user_lookups("person", "person"),
    finish=_name_planners,
    where=lambda: still_to_do() & IS_NEXT,
    reusable=True,
)


def no_plan() -> Row:
    return {"date": None, "person": "", "state": "", "offered_date": None, "may_plan": current_viewer().can_write}


def add_plans(obligations: list[Row]) -> None:
    """Give each obligation or due test the date, person and state of its plan, if it has one."""
    stored = _STORED.rows_in("station", {row["station_id"] for row in obligations})
    plans = {(plan["station"], plan["kind"], plan["for_meter"] or plan["for_instrument"]): plan for plan in stored}
    unplanned = no_plan()
    for row in obligations:
        row["instrument_id"] = row["id"] if row["kind"] == INSTRUMENT_TEST else None
        plan = plans.get((row["station_id"], row["kind"], row["meter_id"] or row["instrument_id"]), unplanned)
        row |= {name: plan[name] for name in unplanned}


def due_work(station: int, kind: str, subject: int | None) -> QuerySet:
    """Return the query for what a plan can be made for. `subject` is the id of its meter or instrument, if any."""
    if kind == INSTRUMENT_TEST:
        states: QuerySet = due_tests(today()).queryset().annotate(serial=F("instrument__serial"))
        return states.filter(station=station, instrument=subject or 0)
    return Obligation.objects.filter(station=station, kind=kind, meter=subject)


def with_plans(obligations: RowSource) -> RowSource:
    """Extend a source of obligations with what `cells.plan_columns` shows. This costs one more query."""
    return obligations.plus(station="station__code", station_id="station").but(finish=add_plans)


def colleagues() -> dict[str, str]:
    """Return the names of the people to whom the viewer can give work, by e-mail address."""
    people = list(reuse(_colleagues))
    names = Counter(name for _email, name in people)
    return {email: name if names[name] == 1 else f"{name} ({email})" for email, name in people}


def _colleagues() -> QuerySet:
    active = User.objects.filter(party=current_viewer().party_id or 0, is_active=True)
    return active.order_by("name", "email").values_list("email", "name")


def _assume_the_rest(rows: list[Row]) -> None:
    for row in rows:
        row["assumed"] = [kind for kind in ASSUMED if row[kind] is None]
        row |= {kind: ASSUMED[kind] for kind in row["assumed"]}


UNIT_COST_ROWS = RowSource(
    Party,
    {"dso": "code", "name": "name"} | {kind: f"unit_costs__{kind}" for kind in ASSUMED},
    order=("name", "id"),
    finish=_assume_the_rest,
    where=lambda: Q(role=DSO),
)
