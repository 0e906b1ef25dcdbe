"""Erasing the copies of a person's details. It runs unscoped, once the removal's own audit entries are written."""

from django.db.models import F, Q, Value
from django.db.models.functions import Replace

from accounts.models import User
from accounts.people.models import AccessRequest, Block, PrivacyRequest
from accounts.people.traces import Traces, values_of
from contacts.importers import CONTACTS_IMPORTER
from contacts.models import Contact, RecordedCall
from core.audit.models import PersonalValue
from core.database import chunks
from core.exchange.models import InboxFile
from core.notifications.models import Attempt, Outgoing, Purpose, State
from core.parties.columns import TSO
from operations.models import Notice

_NEXT_VERSION = {"version": F("version") + 1}


def erase(traces: Traces, pseudonym: str, kept: set[str]) -> None:
    """`kept` are the addresses and numbers that stay on the sheet, for dispatching."""
    user = traces.user
    requests, privacy = list(traces.requests()), PrivacyRequest.objects.filter(user=user)
    topics = [each.audit_topic for each in (user, *requests, *privacy)]
    _erase_messages(traces, pseudonym, topics + [visit.topic for visit in traces.visits()], kept)
    for name, notices in traces.notices().items():
        _erase_in_notices(list(notices), name, traces, pseudonym)
    _erase_numbers_to_call(traces)
    _erase_file_reports(traces)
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


def _erase_messages(traces: Traces, pseudonym: str, topics: list[str], kept: set[str]) -> None:
    """Those to the person, and those to others about the person. That they were sent stays on record."""
    to_the_desk = Q(address__in=kept, purpose__in=(Purpose.INCIDENT, Purpose.NOTICE))
    traces.messages().filter(to_the_desk).update(name=pseudonym)
    own = list(traces.messages().exclude(to_the_desk).values_list("pk", flat=True))
    about = list(Outgoing.objects.filter(topic__in=topics).values_list("pk", flat=True))
    for ids in chunks({*own, *about}):
        messages = Outgoing.objects.filter(pk__in=ids)
        messages.exclude(state__in=(State.SENT, State.FILED, State.EXPIRED)).update(state=State.WITHDRAWN, due_at=None)
        messages.update(body="", secret_until=None, **_NEXT_VERSION)
    for ids in chunks(own):
        # A server's refusal quotes the address.
        Outgoing.objects.filter(pk__in=ids).update(name=pseudonym, address="", cause="")
        Attempt.objects.filter(message__in=ids).update(cause="")


def _erase_in_notices(notices: list[Notice], field: str, traces: Traces, pseudonym: str) -> None:
    ids = [each.pk for each in notices]
    Notice.objects.filter(pk__in=ids).update(**{field: pseudonym}, **_NEXT_VERSION)
    values_of(Notice, ids).filter(value__in=traces.names).delete()
    for name in traces.names:
        messages = Outgoing.objects.filter(topic__in=[each.topic for each in notices])
        messages.update(body=Replace("body", Value(name), Value(pseudonym)))


def _erase_numbers_to_call(traces: Traces) -> None:
    """A message about an incident gives the other party's dispatching numbers. One that has yet to leave needs them."""
    messages = Outgoing.objects.filter(purpose=Purpose.INCIDENT, due_at=None)
    if traces.user.party.role != TSO:
        messages = messages.filter(party__role=TSO)
    for number in traces.mobiles:
        messages.filter(body__contains=number).update(body=Replace("body", Value(number), Value("…")))


def _erase_file_reports(traces: Traces) -> None:
    """The report of a loaded contact sheet lists what it changed. The file itself stays, as it was received."""
    personal = {model._meta.label_lower: model.personal_fields for model in (Contact, RecordedCall)}
    senders = Q(party=traces.party_id) | Q(party__role=TSO) | Q(party=None)
    labels = {each.audit_label for each in traces.contacts}
    for file in InboxFile.objects.filter(senders, type=CONTACTS_IMPORTER.type):
        for edit in file.report["edits"]:
            changes = edit["changes"]
            pairs = [changes[name] for name in changes.keys() & personal.get(edit["type"], ())]
            own = changes.get("party", [traces.user.party.code])[-1] == traces.user.party.code
            if edit["label"] in labels or (
                own and any(traces.owns(name) & set(pair) for name, pair in changes.items())
            ):
                for pair in pairs:
                    pair[:] = [value and "…" for value in pair]
        InboxFile.objects.filter(pk=file.pk).update(report=file.report)


def _erase_sheet_history(traces: Traces) -> None:
    """All of an entry that is gone; of one that has become someone else's, all but what it holds now."""
    theirs = traces.names | traces.emails | traces.mobiles
    for model in (Contact, RecordedCall):
        history = PersonalValue.objects.filter(party_id=traces.party_id, subject_type=model._meta.label_lower)
        ids = set(history.filter(value__in=theirs).values_list("subject_id", flat=True))
        ids |= {each.pk for each in traces.contacts if model is Contact}
        rows = {row.pk: row for row in model.objects.filter(pk__in=ids)}
        for pk in ids:
            current = [getattr(rows[pk], name) for name in model.personal_fields] if pk in rows else []
            history.filter(subject_id=pk).exclude(value__in=current).delete()
