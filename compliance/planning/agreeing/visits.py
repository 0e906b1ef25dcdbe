"""A visit that the parties are agreeing: the plans of one station, date and person that are no drafts."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from accounts.models import User
from common.messages import Message
from compliance.labels import work_on
from compliance.planning.columns import State
from compliance.planning.models import Invitation, Plan
from compliance.rules.history import group
from core.notifications.invitations import CANCELLED, CONFIRMED, TENTATIVE
from operations.models import Notice
from stations.models import Station


@dataclass(frozen=True)
class Visit:
    station: Station
    date: date
    person: User
    plans: list[Plan]

    def that_are(self, state: State) -> list[Plan]:
        return [plan for plan in self.plans if plan.state == state]

    @property
    def status(self) -> str:
        return CONFIRMED if self.that_are(State.AGREED) else TENTATIVE if self.that_are(State.PROPOSED) else CANCELLED

    @property
    def attendees(self) -> list[int]:
        return sorted({plan.attendee_id for plan in self.plans if plan.attendee_id})

    @property
    def digests(self) -> dict[str, str]:
        return {str(plan.pk): _digest(plan) for plan in self.plans}


@dataclass
class Change:
    """News of one visit. `before` is its invitation as it was. A visit that is called off has only its `cause`.

    `notice` is the visit's notice, if that has changed too.
    """

    invitation: Invitation
    before: Invitation | None
    visit: Visit | None
    cause: Message | None = None
    notice: Notice | None = None

    def awaits(self, side: str) -> bool:
        return bool(self.visit and any(plan.awaits == side for plan in self.visit.plans))


def visits_of(plans: Iterable[Plan]) -> list[Visit]:
    grouped = group(sorted(plans, key=lambda plan: plan.pk), lambda plan: (plan.station_id, plan.date, plan.person_id))
    return [Visit(own[0].station, own[0].date, own[0].person, own) for own in grouped.values()]


def work_of(plan: Plan) -> Message:
    return work_on(plan.kind, plan.subject.serial if plan.subject else "")


def _digest(plan: Plan) -> str:
    standing = (str(plan.state), plan.awaits, plan.offered_date, plan.reason)
    names = (plan.counterpart, plan.attendee_id, plan.subject and plan.subject.serial)
    return hashlib.sha256(repr((standing, names)).encode()).hexdigest()[:16]
