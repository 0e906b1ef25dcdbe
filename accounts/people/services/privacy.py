"""A user's corrections and objections (annex 7, §8)."""

from accounts.models import User
from accounts.people import emails
from accounts.people.columns import CORRECTION
from accounts.people.models import PrivacyRequest
from accounts.people.permissions import require_answerer
from accounts.services.users import require_not_removed
from common.dates import today
from common.faults import Refused, Stale
from common.messages import say, verbatim
from common.types import Values
from core.scope import Role
from core.ui.cells import url
from core.writing import Batch

MOST_OPEN = 10


def correct_own(batch: Batch, values: Values) -> User:
    """Change the user's own name or language. The address and number control sign-in, so a SPOC changes those."""
    user = batch.user()
    require_not_removed(batch, user.pk)
    return batch.save(User, user, {name: values[name] for name in ("name", "language") if name in values})


def submit(batch: Batch, values: Values) -> PrivacyRequest:
    user = batch.user()
    require_not_removed(batch, user.pk)
    batch.check(lambda: _require_room(user))
    fields = {"user": user, "kind": values["kind"], "text": values["text"], "received_on": today()}
    request = batch.save(PrivacyRequest, None, fields)
    batch.after_write(lambda: _tell_answerers(request))
    return request


def _require_room(user: User) -> None:
    if PrivacyRequest.objects.filter(user=user, answered_on=None).count() >= MOST_OPEN:
        raise Refused.because(say("You have {limit} requests that wait for an answer.", limit=MOST_OPEN))


def answer(batch: Batch, request: PrivacyRequest, values: Values) -> None:
    batch.check(lambda: require_answerer(batch.viewer, request))
    if request.answered_on:
        raise Stale.because(say("This request has been answered already."))
    batch.save(PrivacyRequest, request, {"answer": values["answer"], "answered_on": today()})
    subject, text = say("The answer to your privacy request"), verbatim(request.answer)
    batch.after_write(lambda: emails.send([request.user.as_recipient()], request.audit_topic, subject, text))


def _tell_answerers(request: PrivacyRequest) -> None:
    user, is_correction = request.user, request.kind == CORRECTION
    emails.send(
        emails.spocs(user.party_id) if is_correction and user.role != Role.ADMIN else emails.admins(),
        request.audit_topic,
        say("A user asks for a correction") if is_correction else say("A user objects to the use of their data"),
        say("{name} of {party} writes:", name=user.name, party=user.party.name),
        verbatim(request.text),
        path=url("privacy-request", request.pk),
    )
