"""A person's corrections and objections (annex 7, §8)."""

from django.db.models import Q

from accounts.models import User
from accounts.people import emails
from accounts.people.columns import CORRECTION, KIND
from accounts.people.models import PrivacyRequest
from accounts.services import manages_users, rely_on_account
from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import say, verbatim
from common.types import Values
from core.scope import Role, Viewer, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from core.writing import Batch, committed

MOST_OPEN = 10
STATUSES = {"open": say("Open"), "answered": say("Answered")}


def to_answer(viewer: Viewer) -> Q:
    if viewer.is_admin:
        return Q(pk__isnull=False)
    if not manages_users(viewer):
        return Q(pk__in=())
    return Q(kind=CORRECTION, user__party=viewer.party_id) & ~Q(user__role=Role.ADMIN)


def _add_status(rows: list[Row]) -> None:
    for row in rows:
        row["status"] = "answered" if row["answered_on"] else "open"


PRIVACY_ROWS = RowSource(
    PrivacyRequest,
    same("id", "user", "kind", "text", "received_on", "answer", "answered_on")
    | {"user_name": "user__name", "party": "user__party__code", "party_name": "user__party__name"},
    order=("-id",),
    where=lambda: Q(user=current_viewer().user_id) | to_answer(current_viewer()),
    finish=_add_status,
)
PRIVACY_FILTERS = (Filter.on(KIND),)


@committed
def correct_own(batch: Batch, values: Values) -> User:
    """The address and the number decide who can sign in, so those are for the SPOC."""
    user = batch.user()
    rely_on_account(batch, user.pk)
    return batch.save(User, user, {name: values[name] for name in ("name", "language") if name in values})


@committed
def lodge(batch: Batch, values: Values) -> PrivacyRequest:
    user = batch.user()
    rely_on_account(batch, user.pk)
    batch.check(lambda: _require_room(user))
    fields = {"user": user, "kind": values["kind"], "text": values["text"], "received_on": today()}
    request = batch.save(PrivacyRequest, None, fields)
    batch.after_write(lambda: _tell_of(request))
    return request


def _require_room(user: User) -> None:
    if PrivacyRequest.objects.filter(user=user, answered_on=None).count() >= MOST_OPEN:
        raise Refused.because(say("You have {limit} requests that wait for an answer.", limit=MOST_OPEN))


def may_answer(viewer: Viewer, request: PrivacyRequest) -> bool:
    return PrivacyRequest.objects.filter(to_answer(viewer), pk=request.pk).exists()


def require_answerer(viewer: Viewer, request: PrivacyRequest) -> None:
    if not may_answer(viewer, request):
        raise Forbidden.because(say("A SPOC answers a correction, and the TSO’s admin an objection."))


@committed
def answer(batch: Batch, request: PrivacyRequest, values: Values) -> None:
    batch.check(lambda: require_answerer(batch.viewer, request))
    if request.answered_on:
        raise Stale.because(say("This request has been answered already."))
    batch.save(PrivacyRequest, request, {"answer": values["answer"], "answered_on": today()})
    subject, text = say("The answer to your privacy request"), verbatim(request.answer)
    batch.after_write(lambda: emails.write([request.user.as_recipient()], request.audit_topic, subject, text))


def _tell_of(request: PrivacyRequest) -> None:
    user, is_correction = request.user, request.kind == CORRECTION
    emails.write(
        emails.spocs(user.party_id) if is_correction and user.role != Role.ADMIN else emails.admins(),
        request.audit_topic,
        say("A user asks for a correction") if is_correction else say("A user objects to the use of their data"),
        say("{name} of {party} writes:", name=user.name, party=user.party.name),
        verbatim(request.text),
        path=url("privacy-request", request.pk),
    )
