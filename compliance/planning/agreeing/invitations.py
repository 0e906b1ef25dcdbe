"""Compares the plans with what the parties were told, and tells them the difference. It runs unscoped.

So it does not matter what changed a plan: an answer, a move, a record, a removal, or a station's new DSO.
"""

from collections.abc import Iterator
from copy import copy
from datetime import date

from common.dates import today
from common.messages import Message, say
from compliance.planning.agreeing.emails import send_news
from compliance.planning.agreeing.notices import follow_visits
from compliance.planning.agreeing.transitions import DRAFT, NOBODY, proposed
from compliance.planning.agreeing.visits import Change, Visit, visits_of
from compliance.planning.columns import State
from compliance.planning.models import Invitation, Plan
from compliance.planning.progress import still_to_do
from contacts.directory import Directory
from core.database import advisory_lock, delete_rows, filter_in
from core.notifications.invitations import CANCELLED
from core.parties.columns import TSO
from core.scope import SYSTEM
from core.writing import Batch

_OF_A_PLAN = ("station__current_dso", "person__party", "for_meter", "for_instrument", "answerer", "with_dso")
_OF_AN_INVITATION = ("station", "dso", "person__party", "notice")


def bring_up_to_date(stations: set[int]) -> None:
    advisory_lock("invitations")
    plans = filter_in(Plan.objects.exclude(state=State.DRAFT).select_related(*_OF_A_PLAN), "station", stations)
    invitations = filter_in(Invitation.objects.select_related(*_OF_AN_INVITATION), "station", stations)
    ids = {plan.pk for plan in plans}
    finished = ids - set(filter_in(Plan.objects.filter(still_to_do()).values_list("pk", flat=True), "pk", ids))
    _let_lapse(plans, finished)
    visits = visits_of(plan for plan in plans if plan.pk not in finished and plan.state != State.DRAFT)
    if changes := list(_changes(visits, invitations, {str(pk) for pk in finished})):
        directory = Directory({change.invitation.dso_id for change in changes})
        follow_visits(changes, directory, {x.notice_id for x in plans if x.notice_id and x.pk in finished})
        _store(changes)
        send_news(changes, directory)


def call_off(station: int) -> None:
    """Cancel the visits to a station that is about to be removed. Afterwards there is nothing left to compare."""
    advisory_lock("invitations")
    invitations = Invitation.objects.filter(station=station).select_related(*_OF_AN_INVITATION)
    cause = say("The station is removed from the register.")
    if changes := [_called_off(each, cause) for each in invitations if _is_expected(each)]:
        send_news(changes, Directory({change.invitation.dso_id for change in changes}))
    invitations.delete()


def _let_lapse(plans: list[Plan], finished: set[int]) -> None:
    """End the agreements that no longer hold. The TSO's dates are put to a station's new DSO afresh."""
    batch, day = Batch(SYSTEM), today()
    for plan in plans:
        if plan.with_dso_id != plan.station.current_dso_id:
            ask = plan.side == TSO and plan.pk not in finished and plan.date >= day
            batch.save(Plan, plan, NOBODY | proposed(plan.station.current_dso, TSO) if ask else DRAFT)
        elif plan.pk in finished and (plan.date > day or plan.awaits):
            # The visit is called off, so a plan that returns because its record is voided must be agreed again.
            batch.save(Plan, plan, DRAFT)
    batch.commit()


def _changes(visits: list[Visit], invitations: list[Invitation], finished: set[str]) -> Iterator[Change]:
    day = today()
    for invitation in invitations:
        if invitation.date <= day and finished & invitation.plans.keys():  # Work that is done on its day is no news.
            invitation.plans = {pk: digest for pk, digest in invitation.plans.items() if pk not in finished}
            invitation.save(update_fields=["plans"])
    unclaimed = {each.pk: each for each in invitations}
    for visit, found in _paired(visits, unclaimed):
        if change := _change_of(visit, found, day):
            yield change
    silent = []
    for each in unclaimed.values():
        if _is_expected(each):
            yield _called_off(each, _cause(each, finished))
        elif each.date < day or each.plans:
            silent.append(each.pk)
    delete_rows(Invitation, silent)


def _is_expected(invitation: Invitation) -> bool:
    return invitation.date >= today() and bool(invitation.plans) and invitation.in_calendars


def _called_off(invitation: Invitation, cause: Message) -> Change:
    before = copy(invitation)
    invitation.sequence, invitation.in_calendars = invitation.sequence + 1, False
    return Change(invitation, before, None, cause)


def _paired(visits: list[Visit], unclaimed: dict[int, Invitation]) -> Iterator[tuple[Visit, Invitation | None]]:
    """Give each visit the invitation for its day and person, or else the one that its plans have left."""
    ours = [each for each in unclaimed.values() if each.dso_id == each.station.current_dso_id]
    by_visit = {(each.station_id, each.date, each.person_id): each.pk for each in ours}
    by_plan = {plan: each.pk for each in ours for plan in each.plans}
    stayed = [unclaimed.pop(by_visit.get((x.station.pk, x.date, x.person.pk), 0), None) for x in visits]
    for visit, own in zip(visits, stayed, strict=True):
        left = (by_plan[plan] for plan in visit.digests if by_plan.get(plan) in unclaimed)
        yield visit, own or unclaimed.pop(next(left, 0), None)


def _change_of(visit: Visit, invitation: Invitation | None, day: date) -> Change | None:
    if visit.date < day and not any(plan.awaits for plan in visit.plans):
        return None
    before = copy(invitation)
    if invitation is None:
        invitation = Invitation(station=visit.station, dso=visit.station.current_dso)
    elif (invitation.date, invitation.person_id, invitation.plans) == (visit.date, visit.person.pk, visit.digests):
        return None
    else:
        invitation.sequence += 1
    invitation.date, invitation.person, invitation.plans = visit.date, visit.person, visit.digests
    invitation.attendees, invitation.in_calendars = visit.attendees, visit.status != CANCELLED
    return Change(invitation, before, visit)


def _cause(invitation: Invitation, finished: set[str]) -> Message:
    if invitation.dso_id != invitation.station.current_dso_id:
        return say("The station has passed to another DSO.")
    if invitation.plans.keys() <= finished:
        return say("The work is done, or no longer due.")
    return say("The work is withdrawn, or is now part of another visit.")


def _store(changes: list[Change]) -> None:
    delete_rows(Invitation, [change.invitation.pk for change in changes if change.visit is None])
    Invitation.objects.bulk_create([change.invitation for change in changes if not change.before], batch_size=500)
    for change in changes:
        if change.visit is None:
            continue
        if change.before:
            change.invitation.save()
        notice = change.invitation.notice_id
        if unlinked := [plan.pk for plan in change.visit.plans if plan.notice_id != notice]:
            Plan.objects.filter(pk__in=unlinked).update(notice=notice)
