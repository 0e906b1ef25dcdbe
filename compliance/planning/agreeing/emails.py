"""One e-mail for each person whom the changed visits concern, with the events for their calendar."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from accounts.models import User
from common.messages import Message, Translator, say
from compliance.planning.agreeing import wording
from compliance.planning.agreeing.visits import Change
from contacts.directory import Directory
from contacts.models import ContactRole
from core.database import filter_in
from core.notifications import outbox
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.invitations import CANCELLED, MOST_INVITATIONS, Event, stored
from core.notifications.models import Purpose
from core.parties.columns import DSO, TSO
from core.parties.models import Party
from core.ui.cells import url

TOPIC = "visits"
# How a visit concerns a recipient. Someone with several roles gets the highest.
_NOTICE_ONLY, _RELIEVED, _INVITED = range(3)
_NO_LONGER_NAMED = say("You are no longer named for this visit.")


@dataclass
class _Mail:
    recipient: Recipient
    # The recipient's part in each change, by the change's index.
    parts: dict[int, int] = field(default_factory=dict)


def send_news(changes: list[Change], directory: Directory) -> None:
    changes = sorted(changes, key=lambda change: (change.invitation.date, change.invitation.station.code))
    tso = Party.objects.get(pk=directory.tso_id)
    users = _users_in(changes)
    mails: dict[tuple[int, str], _Mail] = {}
    for index, change in enumerate(changes):
        for each, part in _concerned(change, directory, users):
            parts = mails.setdefault((each.party_id, each.email.lower()), _Mail(each)).parts
            parts[index] = max(part, parts.get(index, part))

    @cache
    def worded(index: int, words: Translator) -> tuple[str, Event]:
        return wording.entry(changes[index], tso.name, words), wording.event(changes[index], tso.name, words)

    for mail in mails.values():
        words, side = mail.recipient.words, TSO if mail.recipient.party_id == tso.pk else DSO
        events = [
            worded(index, words)[1] if part == _INVITED else worded(index, words)[1]._replace(status=CANCELLED)
            for index, part in mail.parts.items()
            if part != _NOTICE_ONLY
        ]
        waiting = {index for index, part in mail.parts.items() if part == _INVITED and changes[index].awaits(side)}
        subject = words(_subject([changes[index] for index in mail.parts], len(waiting), bool(events)))
        request = f"{words(say('Please answer in the portal.'))}\n{link(url('plan-answers'))}" if waiting else ""
        entries = (
            worded(index, words)[0] + (f"\n  {words(_NO_LONGER_NAMED)}" if mail.parts[index] == _RELIEVED else "")
            for index in sorted(mail.parts, key=lambda index: index not in waiting)
        )
        body = paragraphs(subject, request, *entries, *map(words, _about_the_calendar(len(events))))
        outbox.queue(mail.recipient, MessageText(subject, body, events=stored(events)), Purpose.PLANNING, TOPIC)


def _concerned(change: Change, directory: Directory, users: dict[int, User]) -> Iterator[tuple[Recipient, int]]:
    """Yield who hears of a change. The writer's own party does too, so that its calendars stay right."""
    invitation, before = change.invitation, change.before
    for party in (directory.tso_id, invitation.dso_id):
        yield from ((each, _INVITED) for each in directory.by_mail(party, ContactRole.METERING))
        if change.notice:
            yield from ((each, _NOTICE_ONLY) for each in directory.by_mail(party, ContactRole.DISPATCHING))
    people = dict.fromkeys(before.people if before else (), _RELIEVED) | dict.fromkeys(invitation.people, _INVITED)
    yield from ((_recipient(users[pk]), part) for pk, part in people.items() if pk in users)


def _users_in(changes: list[Change]) -> dict[int, User]:
    ids = {pk for change in changes for each in (change.before, change.invitation) if each for pk in each.people}
    return {user.pk: user for user in filter_in(User.objects.filter(is_active=True).select_related("party"), "pk", ids)}


def _recipient(user: User) -> Recipient:
    return Recipient(user.party_id, user.name, user.email, language=user.language or user.party.language or "en")


def _subject(changes: list[Change], waiting: int, has_events: bool) -> Message:
    if len(changes) == 1:
        invitation = changes[0].invitation
        news, station = wording.headline(changes[0]), str(invitation.station)
        return say("{news}: visit to {station} on {date}", news=news, station=station, date=invitation.date)
    if waiting:
        return say("Dates that wait for your answer: {number}", number=waiting)
    if has_events:
        return say("New or changed visits: {number}", number=len(changes))
    return say("New or changed notices of visits: {number}", number=len(changes))


def _about_the_calendar(events: int) -> Iterator[Message]:
    if events > MOST_INVITATIONS:
        yield say("Import the attached file to bring your calendar up to date.")
    elif events > 1:
        yield say("Open each attached invitation to bring your calendar up to date.")
    if events:
        yield say("An answer in your calendar program does not reach the portal.")
