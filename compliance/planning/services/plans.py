"""Making, changing and deleting a plan."""

from datetime import date
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from compliance.instruments.queries import due_tests
from compliance.instruments.services.instruments import instrument_named
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument, InstrumentState, Obligation
from compliance.planning.agreeing.transitions import after_edit
from compliance.planning.later import Check, renew_due_dates, series_checks
from compliance.planning.models import Plan, subject_field
from compliance.planning.progress import first_day_that_counts, still_to_do
from compliance.planning.queries import due_work, may_change
from compliance.rules import ObligationKind
from core.database import chunks
from core.models import REGISTER_LOCK
from core.writing import Batch
from stations.models import Meter, Station
from stations.services.lookups import meter_named, picked, station_for

_OF_A_METER = (ObligationKind.METER_CONTROL, ObligationKind.CORRECTIVE)


def save_plan(batch: Batch, plan: Plan | None, values: dict[str, Any]) -> Plan:
    station = station_for(batch, plan, values)
    if plan is None:
        kind, subject = values["kind"], _subject_of(batch, values)
    else:
        require_planner(plan)
        _refuse_other_work(plan, values)
        kind, subject = plan.kind, plan.subject
    work = due_work(station.pk, kind, subject.pk if subject else None)
    if (obligation := work.first()) is None:
        raise Refused.because(say("Station {code} has no such obligation.", code=station.code), "kind")
    person = _person(batch, plan, values)
    _rely_on(batch, obligation)
    require_active(batch, person)
    later = _later_check(batch, station, kind, plan, obligation.due, values)
    fields = picked(values, "date", "note") | {"made_for": later.due if later else obligation.due, "person": person}
    if values.get("pinned") is not None:
        fields["pinned"] = values["pinned"]
    if "date" in batch.differing(plan, fields):
        _check_date(values["date"], later)
    if plan is None:
        fields |= _new_plan(batch, {"station": station, "kind": kind, subject_field(kind): subject}, obligation, later)
    elif not batch.viewer.acts_for(plan.person.party_id):
        fields.setdefault("note", "")  # The note is the former DSO's, which this DSO may not read.
    _keep_later_plans_in_step(batch, station.pk, kind)
    return batch.save(Plan, plan, fields | after_edit(batch, plan, fields, values))


def delete_plan(batch: Batch, plan: Plan) -> None:
    batch.require_writer()
    require_planner(plan)
    # Unlike `Batch.must_remain`, this waits for the register's lock, under which the station can pass to another DSO.
    batch.check(partial(_require_exists, Plan.objects.filter(pk=plan.pk)), REGISTER_LOCK)
    _keep_later_plans_in_step(batch, plan.station_id, plan.kind)
    batch.delete(plan)


def _new_plan(batch: Batch, about: dict[str, Any], obligation: Any, later: Check | None) -> dict[str, Any]:
    """Return the fields that tie a new plan to its work. Refuse a second plan, and delete a finished one."""
    earlier = Plan.objects.filter(**about)
    if later:
        rivals = earlier.filter(applies_from__gt=later.after, applies_from__lte=later.due)
        days = {"applies_from": later.applies_from, "counts_from": later.counts_from}
    else:
        rivals = earlier.filter(Q(applies_from=None) | Q(applies_from__lte=obligation.due))
        days = {"counts_from": first_day_that_counts(obligation)}
    # If there is none now, a constraint refuses one that comes meanwhile.
    if finished := list(rivals):
        batch.check(partial(_require_finished, rivals))
    for each in finished:
        batch.delete(each)
    return about | days


def _later_check(
    batch: Batch, station: Station, kind: str, plan: Plan | None, due: date, values: dict[str, Any]
) -> Check | None:
    """Return the later series check that a plan is for, or None if it is for what is due next."""
    ahead = 0 if plan else values.get("ahead") or 0
    if not ahead and not (plan and plan.applies_from and plan.applies_from > due):
        return None
    if kind != ObligationKind.SERIES_CHECK:
        raise Refused.because(say("Only a series check can be planned beyond the next one."), "ahead")
    checks = batch.cached("series checks", series_checks) if batch.is_large else series_checks([station.pk])
    if plan is None:
        return checks[station.pk][ahead]
    own = (each for each in checks[station.pk] if each.plan and each.plan["id"] == plan.pk)
    return next(own, checks[station.pk][0])._replace(due=plan.made_for, counts_from=plan.counts_from)


def _check_date(day: date, later: Check | None) -> None:
    if day < today():
        raise Refused.because(say("{date} has passed. Choose today or a later day.", date=day), "date")
    if later and later.counts_from and day < later.counts_from:
        message = say("That is too early for this check. Choose {date} or a later day.", date=later.counts_from)
        raise Refused.because(message, "date")


def _keep_later_plans_in_step(batch: Batch, station: int, kind: str) -> None:
    def start() -> set[int]:
        stations: set[int] = set()
        batch.after_write(lambda: renew_due_dates(stations))
        return stations

    if kind == ObligationKind.SERIES_CHECK:
        batch.cached("planned stations", start).add(station)


def _rely_on(batch: Batch, obligation: Obligation | InstrumentState) -> None:
    """Refuse the commit as stale if this work is gone, or due on another day. One check serves the whole batch."""

    def start() -> set[tuple[Any, ...]]:
        read: set[tuple[Any, ...]] = set()
        batch.check(partial(_require_still_due, read), REGISTER_LOCK)
        return read

    subject = obligation.instrument_id if isinstance(obligation, InstrumentState) else obligation.meter_id
    batch.cached("planned work", start).add((obligation.station_id, obligation.kind, subject, obligation.due))  # type: ignore[union-attr]


def _require_still_due(read: set[tuple[Any, ...]]) -> None:
    found = set()
    for ids in chunks({station for station, *_rest in read}):
        found |= set(Obligation.objects.filter(station__in=ids).values_list("station", "kind", "meter", "due"))
        tests = due_tests(today()).queryset().filter(station__in=ids)
        found |= set(tests.values_list("station", "kind", "instrument", "due"))
    if read - found:
        raise Stale


def require_planner(plan: Plan) -> None:
    if not may_change(plan.person.party.role):
        raise Forbidden.because(say("The TSO planned this work. Ask the TSO to change it."))


def _subject_of(batch: Batch, values: dict[str, Any]) -> Meter | Instrument | None:
    serial = values.get("serial")
    if values["kind"] in (*_OF_A_METER, INSTRUMENT_TEST) and not serial:
        raise Refused.because(say("A value is required here."), "serial")
    if values["kind"] == INSTRUMENT_TEST:
        return instrument_named(batch, values["serial"], "serial")
    if values["kind"] not in _OF_A_METER and serial:
        raise Refused.because(say("This work is for the station as a whole. Leave the meter out."), "serial")
    return meter_named(batch, serial) if serial else None


def _refuse_other_work(plan: Plan, values: dict[str, Any]) -> None:
    for name, own in {"kind": plan.kind, "serial": plan.subject.serial if plan.subject else ""}.items():
        if values.get(name, own).casefold() != own.casefold():
            raise Refused.because(say("A plan cannot move to other work. Delete it and plan that."), name)


def _require_finished(plans: QuerySet[Plan]) -> None:
    if plans.filter(still_to_do()).exists():
        raise Refused.because(Plan.duplicate[1])


def _require_exists(rows: QuerySet) -> None:
    if not rows.exists():
        raise Stale


def require_active(batch: Batch, person: User) -> None:
    still_active = partial(_require_exists, User.objects.filter(pk=person.pk, is_active=True))
    batch.cached(f"active {person.pk}", lambda: batch.check(still_active, User.write_lock))


def _person(batch: Batch, plan: Plan | None, values: dict[str, Any]) -> User:
    """Return the user in `assignee`. Without one, return the plan's person, or the viewer for a new plan."""
    colleagues = User.objects.filter(party=batch.viewer.party_id or 0, is_active=True).select_related("party")
    if email := values.get("assignee"):
        person = batch.cached(f"person {email.lower()}", colleagues.filter(email=email.lower()).first)
    else:
        pk = plan.person_id if plan else batch.viewer.user_id or 0
        person = batch.cached(f"person #{pk}", colleagues.filter(pk=pk).first)
    if person is None:
        raise Refused.because(say("Choose an active user of your own party."), "assignee")
    return person
