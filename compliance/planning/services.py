"""Writes to plans, calendar links and unit costs."""

import secrets
from functools import partial
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from accounts.services.tokens import token_digest
from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from compliance.instruments.services.instruments import instrument_named
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument
from compliance.planning.columns import FEED_CONTENT
from compliance.planning.forecast.costs import ASSUMED
from compliance.planning.models import CalendarLink, Plan, UnitCosts, subject_field
from compliance.planning.progress import first_day_that_counts, still_to_do
from compliance.planning.queries import due_work, may_change
from compliance.rules import ObligationKind
from core.models import REGISTER_LOCK
from core.parties.models import Party
from core.writing import Batch
from stations.models import Meter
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
    batch.check(partial(_require_exists, work.filter(due=obligation.due)), REGISTER_LOCK)
    _require_active(batch, person)
    fields = picked(values, "date", "note") | {"made_for": obligation.due, "person": person}
    if "date" in batch.differing(plan, fields) and values["date"] < today():
        raise Refused.because(say("{date} has passed. Choose today or a later day.", date=values["date"]), "date")
    if plan is None:
        about = {"station": station, "kind": kind, subject_field(kind): subject}
        fields |= about | {"counts_from": first_day_that_counts(obligation)}
        earlier = Plan.objects.filter(**about)
        finished = list(earlier)
        batch.check(partial(_require_finished, earlier))
        for each in finished:
            batch.delete(each)
    elif not batch.viewer.acts_for(plan.person.party_id):
        fields.setdefault("note", "")  # The note is the former DSO's, which this DSO may not read.
    return batch.save(Plan, plan, fields)


def delete_plan(batch: Batch, plan: Plan) -> None:
    batch.require_writer()
    require_planner(plan)
    # Unlike `Batch.must_remain`, this waits for the register's lock, under which the station can pass to another DSO.
    batch.check(partial(_require_exists, Plan.objects.filter(pk=plan.pk)), REGISTER_LOCK)
    batch.delete(plan)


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


def _require_active(batch: Batch, person: User) -> None:
    batch.check(partial(_require_exists, User.objects.filter(pk=person.pk, is_active=True)), User.write_lock)


def _person(batch: Batch, plan: Plan | None, values: dict[str, Any]) -> User:
    """Return the user in `assignee`. Without one, return the plan's person, or the viewer for a new plan."""
    colleagues = User.objects.filter(party=batch.viewer.party_id or 0, is_active=True)
    if email := values.get("assignee"):
        candidates = colleagues.filter(email=email.lower())
    else:
        candidates = colleagues.filter(pk=plan.person_id if plan else batch.viewer.user_id or 0)
    if (person := candidates.first()) is None:
        raise Refused.because(say("Choose an active user of your own party."), "assignee")
    return person


def renew_calendar_link(batch: Batch, content: str, language: str) -> str:
    """Replace the viewer's calendar link and return its secret, which is not stored."""
    if content not in FEED_CONTENT.labels:
        raise Refused.because(say("Choose what the calendar shows."), "content")
    revoke_calendar_link(batch)
    secret, user = secrets.token_urlsafe(32), User.objects.get(pk=batch.viewer.user_id or 0)
    fields = {"user": user, "digest": token_digest(secret), "content": content, "language": language}
    _require_active(batch, user)
    batch.save(CalendarLink, None, fields)
    return secret


def revoke_calendar_link(batch: Batch) -> None:
    for link in CalendarLink.objects.filter(user=batch.viewer.user_id or 0):
        batch.delete(link)


def save_unit_costs(batch: Batch, dso: Party, values: dict[str, Any]) -> Party:
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin changes unit costs."))
    batch.save(UnitCosts, UnitCosts.objects.filter(dso=dso).first(), picked(values, *ASSUMED) | {"dso": dso})
    return dso
