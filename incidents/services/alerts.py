"""Queueing the messages about an incident. Everything here runs in the transaction of an `IncidentEditor`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from django.db.models import QuerySet

from accounts.models import User
from common.messages import Translator
from contacts.directory import Directory, distinct
from contacts.models import Contact, ContactRole
from core.notifications import outbox
from core.notifications.arrival import UNDER_WAY
from core.notifications.emails import MessageText, Recipient
from core.notifications.models import Purpose, State
from core.scope import Role, unscoped
from incidents.emails import IncidentMessages
from incidents.models import Affected, Alert, EntryKind, Part
from incidents.services import links
from incidents.services.editor import IncidentEditor

# The first repeat goes to the dispatching again. Each of the next two adds a step.
ESCALATION_CHAIN = (
    (ContactRole.DISPATCHING,),
    (ContactRole.MAINTENANCE,),
    (ContactRole.CONTRACT, ContactRole.CONTRACT_BACKUP),
)


def alert(editor: IncidentEditor, parts: Iterable[Part], first: bool = False) -> None:
    """Queue one round of messages that ask these parties to acknowledge."""
    with unscoped():
        notifier = _Notifier(editor)
        for part in parts:
            notifier.alert(part, 0 if first else part.repeats + 1)


def inform(
    editor: IncidentEditor,
    dsos: list[Part],
    compose: Callable[[IncidentMessages, Translator], MessageText],
    calm: bool = False,
) -> None:
    """Tell the dispatchings of these DSOs and of the TSO some news, without asking for an answer.

    If the news is `calm`, only those without an e-mail address get the SMS. If not, it is a reopening, which must
    arrive.
    """
    with unscoped():
        notifier = _Notifier(editor)
        for part in (editor.tso, *dsos):
            compose_for = partial(compose, notifier.messages_for(part, dsos))
            recipients = [
                replace(each, mobile="") if calm and each.email else each for each in notifier.first_in_line(part)
            ]
            messages = outbox.tell(recipients, compose_for, Purpose.INCIDENT, notifier.topic, urgent=True)
            if not calm:
                forget_reopening(part)
                Alert.objects.bulk_create(
                    Alert(part=part, message=each, repeat=0, to_dispatching=True, reopening=True) for each in messages
                )


def forget_reopening(part: Part) -> None:
    with unscoped():
        Alert.objects.filter(part=part, reopening=True).delete()


def obsolete_repeats() -> QuerySet[Alert]:
    """Return the unsent repeats to parties that have acknowledged. The report's own messages are always sent."""
    return Alert.objects.filter(repeat__gt=0, part__acknowledged_at__isnull=False, message__state=State.WAITING)


def withdraw_repeats(editor: IncidentEditor) -> None:
    with unscoped():
        outbox.withdraw(
            list(obsolete_repeats().filter(part__incident=editor.incident).values_list("message", flat=True))
        )


class _Notifier:
    """Finds the recipients of an incident's messages, and queues the messages."""

    def __init__(self, editor: IncidentEditor) -> None:
        self.editor, self.topic = editor, editor.incident.audit_topic
        parties = [part.party_id for part in editor.parts]
        self.directory = Directory(parties)
        affected = Affected.objects.filter(incident=editor.incident).order_by("pk")
        self.stations = list(affected.values_list("dso", "station__code", "name"))
        dispatchings = Contact.objects.filter(party__in=parties, role=ContactRole.DISPATCHING).order_by("pk")
        self.numbers = list(dispatchings.values_list("party", "phone", "mobile"))

    def messages_for(self, part: Part, dsos: list[Part]) -> IncidentMessages:
        """Return the messages for a party. For the TSO, `dsos` are those that they are about."""
        others, about = (dsos, dsos) if part is self.editor.tso else ([self.editor.tso], [part])
        owners, names = {each.party_id for each in about}, {each.party_id: each.party.name for each in others}
        stations = [f"{code} {name}".strip() for dso, code, name in self.stations if dso in owners]
        to_call = [(names[party], phone or mobile) for party, phone, mobile in self.numbers if party in names]
        return IncidentMessages(self.editor.incident, stations, [each for each in dict.fromkeys(to_call) if each[1]])

    def first_in_line(self, part: Part) -> list[Recipient]:
        """Return the dispatching, or else the next contacts in the escalation chain, or else the SPOCs."""
        steps = (self.directory.contacts(part.party_id, *roles) for roles in ESCALATION_CHAIN)
        return next(filter(None, steps), self.directory.spocs(part.party_id))

    def alert(self, part: Part, repeat: int) -> None:
        editor, texts = self.editor, self.messages_for(part, self.editor.dsos)
        dispatching = {each.contact_id for each in self.directory.contacts(part.party_id, *ESCALATION_CHAIN[0])}
        expires_at, sent = editor.now + links.LIFETIME, []
        recipients = self._recipients(part, repeat)
        without_link = links.barred_contact_ids(recipients)
        for each in recipients:
            address = None if each.contact_id in without_link else links.issue(part, each, expires_at)
            content = texts.alert(each.words, address, repeat, not dispatching, bool(part.resolved_at))
            sent += [
                Alert(part=part, message=message, repeat=repeat, to_dispatching=each.contact_id in dispatching)
                for message in outbox.queue(
                    each, content, Purpose.INCIDENT, self.topic, urgent=True, secret_until=expires_at
                )
            ]
        Alert.objects.bulk_create(sent)
        if repeat and sent:
            editor.write(EntryKind.REPEATED, editor.witness(part), by_system=True, party=part.party, repeat=repeat)
        if not dispatching and not part.unreachable:
            editor.write(EntryKind.UNREACHABLE, editor.witness(part), by_system=True, party=part.party)
            self._raise_alarm(part)
        # This update is not audited, because the timeline already records it.
        Part.objects.filter(pk=part.pk).update(repeats=repeat, told_at=editor.now, unreachable=not dispatching)

    def _recipients(self, part: Part, repeat: int) -> list[Recipient]:
        """Return a round's recipients, without the addresses for which an earlier message is still waiting."""
        reached = self.directory.contacts(
            part.party_id, *(role for roles in ESCALATION_CHAIN[:repeat] for role in roles)
        )
        waiting = Alert.objects.filter(part=part, reopening=False, message__state__in=UNDER_WAY)
        busy = set(waiting.values_list("message__address", flat=True))
        return distinct(
            replace(
                each, email="" if each.email in busy else each.email, mobile="" if each.mobile in busy else each.mobile
            )
            for each in (*self.first_in_line(part), *reached)
        )

    def _raise_alarm(self, part: Part) -> None:
        """Tell the TSO's admins that a party has no dispatching contact."""
        texts = self.messages_for(self.editor.tso, self.editor.dsos)
        emails = set(User.objects.filter(role=Role.ADMIN).values_list("email", flat=True))
        admins = [each for each in self.directory.spocs(self.editor.tso.party_id) if each.email in emails]
        outbox.tell(admins, partial(texts.alarm, party=part.party.name), Purpose.INCIDENT, self.topic, urgent=True)
