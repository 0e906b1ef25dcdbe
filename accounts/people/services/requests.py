"""Making, granting and declining requests for access (annex 7, §4.1)."""

from accounts.helpdesk.queries import working_days
from accounts.people import columns, emails
from accounts.people.emails import deciders
from accounts.people.models import AccessRequest, Decision
from accounts.people.queries import DECISION_WORKING_DAYS, USER_FIELDS
from accounts.people.services.users import register
from accounts.permissions import require_manager
from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.messages import Message, say, verbatim
from common.types import Values
from core.parties.models import Party
from core.parties.services import party_for
from core.scope import Role
from core.ui.cells import url
from core.writing import Batch

MOST_OPEN = 50


def ask(batch: Batch, values: Values) -> AccessRequest:
    """Record a request. Any user may ask for their own party, and the admin may enter an earlier one for any party."""
    viewer, party = batch.viewer, party_for(batch, values.get("party", ""))
    if not viewer.is_admin and party.pk != viewer.party_id:
        raise Forbidden.because(say("You can ask for access for your own party only."), "party")
    received_on = values.get("received_on") or today()
    if received_on > today():
        raise Refused.because(say("That day is still to come."), columns.RECEIVED_ON.name)
    if received_on < today() and not viewer.is_admin:
        raise Refused.because(say("Only the TSO’s admin enters an earlier day."), columns.RECEIVED_ON.name)
    batch.check(lambda: _require_room(party))
    fields = {name: values.get(name, "") for name in (*USER_FIELDS, "remark")}
    for_tso = viewer.is_admin or values["role"] == Role.SPOC
    fields |= {"party": party, "received_on": received_on, "asked_by": batch.user(), "for_tso": for_tso}
    request = batch.save(AccessRequest, None, fields)
    batch.after_write(lambda: _tell_deciders(request))
    return request


def grant(batch: Batch, request: AccessRequest) -> None:
    _require_open(batch, request)
    user = register(batch, {name: getattr(request, name) for name in USER_FIELDS} | {"party": request.party.code})
    batch.save(AccessRequest, request, {"status": Decision.GRANTED, "decided_on": today(), "user": user})
    granted = say("The request for access for {name} is granted.", name=request.name)
    batch.after_write(lambda: _tell_asker(request, batch.viewer.user_id, granted))


def decline(batch: Batch, request: AccessRequest, values: Values) -> None:
    _require_open(batch, request)
    batch.save(AccessRequest, request, {"status": Decision.DECLINED, "decided_on": today(), "reason": values["reason"]})
    declined = say("The request for access for {name} is declined.", name=request.name)
    batch.after_write(lambda: _tell_asker(request, batch.viewer.user_id, declined, verbatim(request.reason)))


def _require_room(party: Party) -> None:
    if AccessRequest.objects.filter(party=party, status=Decision.OPEN).count() >= MOST_OPEN:
        raise Refused.because(say("This party has {limit} open requests already.", limit=MOST_OPEN))


def _require_open(batch: Batch, request: AccessRequest) -> None:
    require_manager(batch.viewer, request.party_id, request.role)
    if request.status != Decision.OPEN:
        raise Stale.because(say("This request has been decided already."))


def _tell_deciders(request: AccessRequest) -> None:
    emails.send(
        [each for each in deciders(request) if each.email != request.asked_by.email],
        request.audit_topic,
        say("Request for access {number}", number=request.pk),
        say("Access is asked for {name} of {party}.", name=request.name, party=request.party.name),
        say("Indicative deadline: {date}", date=working_days().after(request.received_on, DECISION_WORKING_DAYS)),
        path=url("access-request", request.pk),
    )


def _tell_asker(request: AccessRequest, decider_id: int | None, *lines: Message) -> None:
    if request.asked_by.is_active and request.asked_by_id != decider_id:
        subject, page = say("Request for access {number}", number=request.pk), url("access-request", request.pk)
        emails.send([request.asked_by.as_recipient()], request.audit_topic, subject, *lines, path=page)
