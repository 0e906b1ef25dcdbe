"""Erasing the copies of a person's details. It runs unscoped, once the removal's own audit entries are written."""

from functools import reduce
from operator import or_

from django.db.models import F, Q

from accounts.models import User
from contacts.models import Contact, RecordedCall
from formats.tables.addresses import readable
from notifications.models import Attempt, Outgoing, Purpose, State
from parties.columns import TSO
from parties.database import chunks
from parties.models import PersonalValue
from people.models import AccessRequest, Block, PrivacyRequest
from people.traces import Traces, values_of

_NEXT_VERSION = {"version": F("version") + 1}


def erase(traces: Traces, pseudonym: str) -> None:
    user = traces.user
    requests, privacy = list(traces.requests()), PrivacyRequest.objects.filter(user=user)
    _erase_messages(traces, pseudonym, [each.audit_topic for each in (user, *requests, *privacy)])
    _erase_mentions(traces, pseudonym)
    traces.reminders().delete()
    traces.links().delete()
    traces.acknowledgements().update(acknowledged_name=pseudonym, **_NEXT_VERSION)
    traces.timeline().update(name=pseudonym, **_NEXT_VERSION)
    traces.visits().update(visitor=pseudonym, mobile="", **_NEXT_VERSION)
    traces.requests().update(name=pseudonym, email="", mobile="", remark="", reason="", **_NEXT_VERSION)
    privacy.update(text="", answer="", **_NEXT_VERSION)
    Block.objects.filter(user=user).update(note="", **_NEXT_VERSION)
    values_of(User, [user.pk]).delete()
    values_of(AccessRequest, [each.pk for each in requests]).delete()
    _erase_sheet_history(traces)


def _erase_messages(traces: Traces, pseudonym: str, topics: list[str]) -> None:
    """Those to the person, and those to others about the person's account. That they were sent stays on record."""
    own = list(traces.messages().values_list("pk", flat=True))
    about = list(Outgoing.objects.filter(topic__in=topics).values_list("pk", flat=True))
    for ids in chunks({*own, *about}):
        messages = Outgoing.objects.filter(pk__in=ids)
        messages.exclude(state__in=(State.SENT, State.EXPIRED)).update(state=State.WITHDRAWN, due_at=None)
        messages.update(body="", secret_until=None, **_NEXT_VERSION)
    for ids in chunks(own):
        # A server's refusal quotes the address.
        Outgoing.objects.filter(pk__in=ids).update(name=pseudonym, address="", cause="")
        Attempt.objects.filter(message__in=ids).update(cause="")


def _erase_mentions(traces: Traces, pseudonym: str) -> None:
    """A message about an incident says whom to call at the other party."""
    numbers = {readable(value) for value in traces.details if value.startswith("+")}
    if not (traces.contacts and numbers):
        return
    messages = Outgoing.objects.filter(reduce(or_, (Q(body__contains=each) for each in numbers)))
    if traces.user.party.role != TSO:
        incidents = Outgoing.objects.filter(party=traces.party_id, purpose=Purpose.INCIDENT).values("topic")
        messages = messages.filter(party__role=TSO, topic__in=incidents)
    names = {each.name for each in traces.contacts}
    for pk, body in list(messages.filter(purpose=Purpose.INCIDENT).values_list("pk", "body")):
        lines = [
            pseudonym if any(name in line for name in names) and any(each in line for each in numbers) else line
            for line in body.split("\n")
        ]
        Outgoing.objects.filter(pk=pk, body=body).update(body="\n".join(lines))


def _erase_sheet_history(traces: Traces) -> None:
    """All of an entry that is gone; of one that has become someone else's, all but what it holds now."""
    for model in (Contact, RecordedCall):
        history = PersonalValue.objects.filter(party_id=traces.party_id, subject_type=model._meta.label_lower)
        ids = set(history.filter(value__in=traces.unique).values_list("subject_id", flat=True))
        ids |= {each.pk for each in traces.contacts if model is Contact}
        rows = {row.pk: row for row in model.objects.filter(pk__in=ids)}
        for pk in ids:
            current = [getattr(rows[pk], name) for name in model.personal_fields] if pk in rows else []
            history.filter(subject_id=pk).exclude(value__in=current).delete()
