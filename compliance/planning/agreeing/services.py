"""Proposing a plan's date, and answering it. The write listener tells the parties and keeps the notices."""

from collections.abc import Callable
from datetime import date

from accounts.helpdesk.queries import working_days
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from common.types import Values
from compliance.planning.agreeing.columns import ACCEPT, DECLINE, OFFER, TAKE_BACK, WITHDRAW
from compliance.planning.agreeing.people import our_person
from compliance.planning.agreeing.transitions import AGREED, DRAFT, NO_ANSWER, NOBODY, Fields, asked_of, proposal
from compliance.planning.columns import State
from compliance.planning.models import Plan
from compliance.planning.services.index import PlanIndex
from compliance.planning.services.plans import refuse_too_early, require_to_come, save_plan
from core.models import REGISTER_LOCK
from core.parties.sides import other_side, side_of
from core.writing import Batch

Step = Callable[[Batch, Plan, Values], Plan]
_REQUIRED = say("A value is required here.")


def propose_plan(batch: Batch, plan: Plan, values: Values) -> Plan:
    _require_own(batch, plan)
    _require_shown(plan, plan.date, values)
    if plan.state in (State.DRAFT, State.DECLINED):
        _save(batch, plan, NOBODY | proposal(batch, plan.station, plan.side, plan.date))
    return plan


def withdraw_plan(batch: Batch, plan: Plan, values: Values) -> Plan:
    _require_own(batch, plan)
    return _save(batch, plan, DRAFT)


def accept_date(batch: Batch, plan: Plan, values: Values) -> Plan:
    if not _answers_as_planner(batch, plan, values):
        if plan.state != State.AGREED:
            require_to_come(plan.date, "date")
        return _save(batch, plan, ({} if plan.state == State.AGREED else AGREED) | _answered_by(batch, plan, values))
    if plan.state != State.AGREED:
        save_plan(batch, plan, {"date": _offered(plan)})
    return plan


def decline_date(batch: Batch, plan: Plan, values: Values) -> Plan:
    """Decline the planned date. A planner who declines an offer asks for the planned date again."""
    is_planner = _answers_as_planner(batch, plan, values)
    if not (reason := values.get("reason")):
        raise Refused.because(_REQUIRED, "reason")
    if is_planner:
        _offered(plan)
        require_to_come(plan.date, "date")
        return _save(batch, plan, asked_of(other_side(plan.side)) | {"reason": reason})
    declined = {"state": State.DECLINED.value, "awaits": plan.side, "reason": reason}
    return _save(batch, plan, NO_ANSWER | NOBODY | declined)


def offer_date(batch: Batch, plan: Plan, values: Values) -> Plan:
    is_planner, reason = _answers_as_planner(batch, plan, values), values.get("reason", "")
    if (day := values.get("offered_date")) is None:
        raise Refused.because(_REQUIRED, "offered_date")
    if day == plan.date:
        raise Refused.because(say("That is the planned date. Choose another day."), "offered_date")
    require_to_come(day, "offered_date")
    if plan.applies_from and (check := PlanIndex.of(batch).check_of(plan)):
        refuse_too_early(day, check, "offered_date")
    if is_planner:
        save_plan(batch, plan, {"date": day, "propose": True})
        return plan if plan.state == State.AGREED else _save(batch, plan, {"reason": reason})
    if day != plan.offered_date:
        _question(batch, plan, day)
    offer = asked_of(plan.side) | {"offered_date": day, "reason": reason}
    return _save(batch, plan, offer | _answered_by(batch, plan, values))


def take_back_answer(batch: Batch, plan: Plan, values: Values) -> Plan:
    """Let the date wait for an answer again. For the planner, that brings back the offer which it had accepted."""
    if not _answers_as_planner(batch, plan, values):
        return plan if plan.awaits == other_side(plan.side) else _save(batch, plan, _asked_again(plan))
    if plan.date_before is None:
        raise Refused.because(say("You have no answer to take back. Move the date or withdraw it."))
    offer = asked_of(plan.side) | {"offered_date": plan.date, "proposed_at": plan.proposed_at}
    save_plan(batch, plan, {"date": plan.date_before})
    return _save(batch, plan, offer)


_STEPS: dict[str, Step] = {
    ACCEPT: accept_date,
    OFFER: offer_date,
    DECLINE: decline_date,
    TAKE_BACK: take_back_answer,
    WITHDRAW: withdraw_plan,
}


def answer_plan(batch: Batch, plan: Plan, values: Values) -> Plan:
    return _STEPS[values["answer"]](batch, plan, values)


def _save(batch: Batch, plan: Plan, fields: Fields) -> Plan:
    # The station can pass to another DSO, and the work can be recorded, under the register's lock.
    batch.lock_at_commit(REGISTER_LOCK)
    return batch.save(Plan, plan, fields)


def _asked_again(plan: Plan) -> Fields:
    return asked_of(other_side(plan.side)) | NOBODY


def _answered_by(batch: Batch, plan: Plan, values: Values) -> Fields:
    return {"answerer": batch.cached("writer", batch.user)} | our_person(batch, plan, values.get("counterpart"))


def _require_own(batch: Batch, plan: Plan) -> None:
    batch.require_writer()
    if plan.person.party_id != batch.viewer.party_id:
        raise Forbidden.because(say("Only the party that planned the work proposes or withdraws its date."))


def _answers_as_planner(batch: Batch, plan: Plan, values: Values) -> bool:
    """Return whether the writer is of the planner's side. Refuse an answer to a date that is no longer in question."""
    batch.require_writer()
    if plan.state == State.DRAFT:
        raise Stale.because(say("The date at station {code} is not proposed, or no longer.", code=plan.station.code))
    is_planner = side_of(batch.viewer) == plan.side
    _require_shown(plan, (is_planner and plan.offered_date) or plan.date, values)
    return is_planner


def _require_shown(plan: Plan, day: date, values: Values) -> None:
    if values.get("date") not in (None, day):
        message = say("The date at station {code} is now {date}. Nothing was saved.", code=plan.station.code, date=day)
        raise Stale.because(message)


def _offered(plan: Plan) -> date:
    if plan.offered_date is None:
        raise Forbidden.because(say("Your party planned this work, so the other party answers."))
    return plan.offered_date


def _question(batch: Batch, plan: Plan, day: date) -> None:
    """Ask about an unlikely offer. The planner's absences and other visits are not the other party's to know."""
    if not batch.cached("working days", working_days).is_working(day):
        batch.question(say("{date} is not a working day.", date=day), "offered_date")
    if plan.due and day > plan.due >= plan.date:
        batch.question(say("{date} is after the due date, {due}.", date=day, due=plan.due), "offered_date")
