"""The annex 4 notice of an agreed visit: a planned intervention that is made, moved and cancelled with it."""

from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.utils import timezone

from common.dates import day_of, today
from common.messages import Translator, say
from compliance.planning.agreeing.transitions import start_of
from compliance.planning.agreeing.visits import Change, Visit, work_of
from compliance.planning.columns import State
from compliance.planning.figures import planning_rules
from compliance.planning.models import Plan
from contacts.directory import Directory
from contacts.models import ContactRole
from core.parties.columns import TSO
from core.parties.sides import other_side
from core.scope import SYSTEM
from core.writing import Batch
from operations import kinds
from operations.models import Notice
from operations.models import State as NoticeState

_NOT_AGREED = say("The visit is no longer agreed.")


def follow_visits(changes: list[Change], directory: Directory, worked_under: set[int]) -> None:
    """Write the notices, and set `notice` on each change whose notice is different now.

    `worked_under` has the ids of the notices some of whose work is on record.
    """
    batch = Batch(SYSTEM)
    touched = [(change, _follow(batch, change, directory, worked_under)) for change in changes]
    written = {id(edit.instance) for edit in batch.edits}
    batch.commit()
    for change, notice in touched:
        if notice and id(notice) in written:
            change.notice = notice
            change.invitation.notice = notice if notice.state == NoticeState.OPEN else None


def _follow(batch: Batch, change: Change, directory: Directory, worked_under: set[int]) -> Notice | None:
    invitation, visit, notice = change.invitation, change.visit, change.invitation.notice
    if invitation.date < today():
        return None
    words = Translator(invitation.dso.language or "en")
    if notice and (day_of(notice.starts_at) < today() or notice.pk in worked_under):
        # It is the record of a visit that was made or missed, so it stays. What it does not cover gets another.
        if visit and _covers(notice, visit, words):
            return None
        notice = invitation.notice = None
    if visit is None or not (plans := _announced(visit, notice)):
        cancelled = {"state": NoticeState.CANCELLED, "awaits": "", "remark": words(change.cause or _NOT_AGREED)}
        return notice and batch.save(Notice, notice, cancelled)
    fields = _content(visit, plans, notice, words) | _confirmation(visit, plans[0], notice)
    if notice is None:
        addressee = invitation.dso_id if plans[0].side == TSO else directory.tso_id
        fields |= {
            "kind": kinds.INTERVENTION,
            "of_visit": True,
            "station": visit.station,
            "dso": invitation.dso,
            "sender": plans[0].side,
            "author": visit.person,
            "told": bool(directory.by_mail(addressee, ContactRole.DISPATCHING)),
            "fingerprint": uuid4().hex,
        }
    return batch.save(Notice, notice, fields)


def _covers(notice: Notice, visit: Visit, words: Translator) -> bool:
    tasks = {words(work_of(plan)) for plan in visit.that_are(State.AGREED)}
    return notice.starts_at == start_of(visit.date) and tasks <= set(notice.description.splitlines())


def _announced(visit: Visit, notice: Notice | None) -> list[Plan]:
    """Return the plans that the notice is for. That of a moved visit goes along, and waits for the new agreement."""
    if agreed := visit.that_are(State.AGREED):
        return agreed
    has_moved = notice and (notice.awaits or notice.starts_at != start_of(visit.date))
    return visit.that_are(State.PROPOSED) if notice and has_moved and notice.sender == visit.plans[0].side else []


def _content(visit: Visit, plans: list[Plan], notice: Notice | None, words: Translator) -> dict[str, Any]:
    start, tasks, side = start_of(visit.date), [words(work_of(plan)) for plan in plans], plans[0].side
    fields = {
        "starts_at": start,
        "ends_at": start + timedelta(minutes=planning_rules().day_minutes),
        "description": "\n".join(tasks),
        f"{side}_leader": visit.person.name[:100],
        f"{other_side(side)}_leader": plans[0].counterpart,
    }
    # As for any intervention, the hours of notice start again for an earlier start or other tasks.
    if notice is None or start < notice.starts_at or not set(tasks) <= set(notice.description.splitlines()):
        fields["announced_at"] = max(plan.proposed_at or timezone.now() for plan in plans)
    return fields


def _confirmation(visit: Visit, plan: Plan, notice: Notice | None) -> dict[str, Any]:
    if plan.state != State.AGREED:
        return {"confirmed_at": None, "confirmer": None, "awaits": other_side(plan.side)}
    if notice and notice.confirmed_at and notice.starts_at == start_of(visit.date):
        return {}
    return {"confirmed_at": timezone.now(), "confirmer": plan.answerer, "awaits": ""}
