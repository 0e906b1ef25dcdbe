"""The news of a visit in words, for an e-mail and for its calendar event."""

from collections.abc import Iterator
from urllib.parse import urlencode

from common.messages import Message, Translator, listed, say, verbatim
from compliance.planning.agreeing.visits import Change, Visit, work_of
from compliance.planning.columns import State
from compliance.planning.models import Plan
from compliance.rules.history import group
from core.notifications.emails import link
from core.notifications.invitations import CANCELLED, Event
from core.parties.columns import TSO
from core.ui.cells import url
from core.ui.i18n import display_value
from operations.models import Notice
from operations.models import State as NoticeState
from operations.queries.notices import short_notice
from operations.rules import is_short_notice

_CALLED_OFF = say("Cancelled")


def person_label(name: str, party: str) -> str:
    """Name a person in a message. A user's removal finds the name in this form."""
    return f"{name} ({party})"


def headline(change: Change) -> Message:
    """Return the news in a word or two."""
    if change.visit is None:
        return _CALLED_OFF
    if any(plan.offered_date for plan in change.visit.plans):
        return say("Other date offered")
    if change.visit.that_are(State.DECLINED):
        return say("Declined")
    return say("Proposed") if change.visit.that_are(State.PROPOSED) else say("Agreed")


def entry(change: Change, tso: str, words: Translator) -> str:
    """Return a visit's part of an e-mail. `tso` is the TSO's name."""
    invitation, before = change.invitation, change.before
    lines = [f"- {words.value(invitation.date)} · {invitation.station}"]
    if before and before.date != invitation.date:
        lines.append(words(say("Moved from {date}.", date=before.date)))
    lines += _details(change, tso, words)
    if change.notice:
        lines += _of_notice(change.notice, words)
    return "\n  ".join(part for line in lines for part in line.splitlines())


def event(change: Change, tso: str, words: Translator) -> Event:
    invitation, visit = change.invitation, change.visit
    what = listed([work_of(plan) for plan in visit.plans[:3]]) if visit else _CALLED_OFF
    return Event(
        uid=str(invitation.uid),
        sequence=invitation.sequence,
        day=invitation.date.isoformat(),
        status=visit.status if visit else CANCELLED,
        summary=f"{invitation.station} · {words(what)}{'; …' if visit and len(visit.plans) > 3 else ''}",
        location=(visit and visit.station.address) or str(invitation.station),
        description="\n".join(_details(change, tso, words)),
        url=link(f"{url('plan-answers')}?{urlencode({'show': 'all', 'station': invitation.station.code})}"),
    )


def _details(change: Change, tso: str, words: Translator) -> list[str]:
    if change.visit is None:
        return [words(say("{label}: {value}", label=_CALLED_OFF, value=change.cause or ""))]
    other = change.invitation.dso.name if change.visit.plans[0].side == TSO else tso
    return [*map(words, _standing(change.visit, other))]


def _standing(visit: Visit, other: str) -> Iterator[Message]:
    for plans in group(visit.plans, lambda plan: (plan.state, plan.offered_date, plan.reason)).values():
        yield from map(work_of, plans)
        yield _state(plans[0], other)
        if reason := plans[0].reason:
            yield say("{label}: {value}", label=say("Reason"), value=reason)
    people = [person_label(visit.person.name, visit.person.party.name)]
    names = dict.fromkeys(plan.counterpart for plan in visit.plans if plan.counterpart)
    yield verbatim(" · ".join(people + [person_label(name, other) for name in names]))
    for note in dict.fromkeys(plan.note for plan in visit.plans if plan.note):
        yield say("{label}: {value}", label=say("Remark"), value=note)


def _state(plan: Plan, other: str) -> Message:
    if plan.offered_date:
        return say("{party} offers {date} instead.", party=other, date=plan.offered_date)
    if plan.state == State.DECLINED:
        return say("{party} declines this date.", party=other)
    if plan.state == State.PROPOSED:
        return say("This date waits for the answer of {party}.", party=other)
    return say("This date is agreed.")


def _of_notice(notice: Notice, words: Translator) -> list[str]:
    if notice.state == NoticeState.CANCELLED:
        return [words(say("Notice {number} is cancelled.", number=notice.pk))]
    start, end = (display_value(at, words) for at in (notice.starts_at, notice.ends_at))
    lines = [say("Notice {number}: a planned intervention, {start} – {end}.", number=notice.pk, start=start, end=end)]
    if is_short_notice(notice.announced_at, notice.starts_at):
        lines.append(short_notice(agreed=bool(notice.confirmed_at)))
    return [*map(words, lines), link(notice.page)]
