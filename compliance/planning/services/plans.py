"""Making, changing and deleting a plan."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from common.types import Values
from compliance.instruments.services.instruments import instrument_named
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument
from compliance.planning.agreeing.transitions import after_edit
from compliance.planning.later import Check
from compliance.planning.models import Plan, subject_field
from compliance.planning.progress import still_to_do
from compliance.planning.queries import may_change
from compliance.planning.services.index import PlanIndex, Work, plans_to_edit
from compliance.planning.services.races import (
    require_exists,
    require_finished,
    require_same_plans,
    require_still_due,
)
from compliance.rules import ObligationKind
from core.models import REGISTER_LOCK
from core.writing import Batch
from stations.models import Meter, Station
from stations.services.lookups import meter_named, picked, station_for

_OF_A_METER = (ObligationKind.METER_CONTROL, ObligationKind.CORRECTIVE)


def open_plans() -> QuerySet[Plan]:
    return plans_to_edit().filter(still_to_do())


def save_plan(batch: Batch, plan: Plan | None, values: Values) -> Plan:
    index = PlanIndex.of(batch)
    if plan is None:
        fields, work, check = work_named(batch, values)
        fields |= _new_plan(batch, work, check)
    else:
        station_for(batch, plan, values)
        require_planner(plan)
        _refuse_other_work(plan, values)
        _require_due(batch, plan.station, Work.of(plan))
        if (own := index.check_of(plan)) is None:
            raise Stale
        fields, check = {}, own
    person = _person(batch, plan, values)
    require_active(batch, person)
    fields |= picked(values, "date", "note") | {"made_for": check.due, "person": person}
    if values.get("pinned") is not None:
        fields["pinned"] = values["pinned"]
    if "date" in values and (plan is None or values["date"] != plan.date):
        _check_date(values["date"], check)
        if plan and plan.applies_from and values["date"] < plan.counts_from:
            # Work on the new day would not end a plan that was made for a later check.
            fields["counts_from"] = index.counts_from(Work.of(plan))
    if plan and not batch.viewer.acts_for(plan.person.party_id):
        fields.setdefault("note", "")  # The note is the former DSO's, which this DSO may not read.
    index.put(saved := batch.save(Plan, plan, fields | after_edit(batch, plan, fields, values)))
    return saved


def pin_plans(batch: Batch, plans: Iterable[Plan], pinned: bool) -> None:
    batch.require_writer()
    for plan in plans:
        require_planner(plan)
        batch.save(Plan, plan, {"pinned": pinned})


def delete_plan(batch: Batch, plan: Plan) -> None:
    batch.require_writer()
    require_planner(plan)
    # The station can pass to another DSO under the register's lock.
    batch.must_remain(plan, REGISTER_LOCK)
    PlanIndex.of(batch).drop(plan)
    batch.delete(plan)


def work_named(batch: Batch, values: Values) -> tuple[dict[str, Any], Work, Check]:
    """Return the fields that tie a plan to the work in `values`, that work, and its due date and plan."""
    station, kind = station_for(batch, None, values), values["kind"]
    subject, ahead = _subject_of(batch, values), values.get("ahead") or 0
    _require_due(batch, station, work := Work(station.pk, kind, subject.pk if subject else None))
    if ahead and kind != ObligationKind.SERIES_CHECK:
        raise Refused.because(say("Only a series check can be planned beyond the next one."), "ahead")
    check = PlanIndex.of(batch).checks(work)[ahead]
    return {"station": station, "kind": kind, subject_field(kind): subject}, work, check


def _new_plan(batch: Batch, work: Work, check: Check) -> dict[str, Any]:
    """Return the days from which a new plan applies and counts. Refuse a second plan, and delete a finished one."""
    if check.plan:
        raise Refused.because(Plan.duplicate[1])
    index = PlanIndex.of(batch)
    for each in index.finished(work):
        since = each.applies_from or date.min
        if since <= check.due and (check.after is None or since > check.after):
            batch.check_all(require_finished, each.pk)
            index.drop(each)
            batch.delete(each)
    if check.ahead:
        # Which check this is follows from the station's other plans, so no constraint can refuse a rival.
        batch.check_all(require_same_plans, (work, index.stored(work)), REGISTER_LOCK)
        return {"applies_from": check.applies_from, "counts_from": check.earliest}
    return {"counts_from": index.counts_from(work)}  # a constraint refuses a plan that comes meanwhile


def _check_date(day: date | None, check: Check) -> None:
    if day is None:
        raise Refused.because(say("A value is required here."), "date")
    require_to_come(day, "date")
    refuse_too_early(day, check, "date")


def require_to_come(day: date, column: str) -> None:
    if day < today():
        raise Refused.because(say("{date} has passed. Choose today or a later day.", date=day), column)


def refuse_too_early(day: date, check: Check, column: str) -> None:
    if check.is_too_early(day):
        message = say("That is too early for this check. Choose {date} or a later day.", date=check.earliest)
        raise Refused.because(message, column)


def _require_due(batch: Batch, station: Station, work: Work) -> None:
    if (due := PlanIndex.of(batch).due(work)) is None:
        raise Refused.because(say("Station {code} has no such obligation.", code=station.code), "kind")
    batch.check_all(require_still_due, (work, due), REGISTER_LOCK)


def require_planner(plan: Plan) -> None:
    if not may_change(plan.person.party.role):
        raise Forbidden.because(say("The TSO planned this work. Ask the TSO to change it."))


def _subject_of(batch: Batch, values: Values) -> Meter | Instrument | None:
    serial = values.get("serial")
    if values["kind"] in (*_OF_A_METER, INSTRUMENT_TEST) and not serial:
        raise Refused.because(say("A value is required here."), "serial")
    if values["kind"] == INSTRUMENT_TEST:
        return instrument_named(batch, values["serial"], "serial")
    if values["kind"] not in _OF_A_METER and serial:
        raise Refused.because(say("This work is for the station as a whole. Leave the meter out."), "serial")
    return meter_named(batch, serial) if serial else None


def _refuse_other_work(plan: Plan, values: Values) -> None:
    for name, own in {"kind": plan.kind, "serial": plan.subject.serial if plan.subject else ""}.items():
        if values.get(name, own).casefold() != own.casefold():
            raise Refused.because(say("A plan cannot move to other work. Delete it and plan that."), name)


def require_active(batch: Batch, person: User) -> None:
    still_active = partial(require_exists, User.objects.filter(pk=person.pk, is_active=True))
    batch.cached(f"active {person.pk}", lambda: batch.check(still_active, User.write_lock))


def assignable(batch: Batch) -> QuerySet[User]:
    """Return the people to whom the writer can give work: their own party's, or on the command line anyone."""
    active = User.objects.filter(is_active=True).select_related("party")
    return active.filter(party=batch.viewer.party_id) if batch.viewer.party_id else active


def _person(batch: Batch, plan: Plan | None, values: Values) -> User:
    """Return the user in `assignee`. Without one, return the plan's person, or the viewer for a new plan."""
    email = (values.get("assignee") or "").lower()
    lookup: Values = {"email": email} if email else {"pk": plan.person_id if plan else batch.viewer.user_id or 0}
    if (person := batch.cached(f"person {lookup}", lambda: assignable(batch).filter(**lookup).first())) is None:
        raise Refused.because(say("Choose an active user of your own party."), "assignee")
    return person
