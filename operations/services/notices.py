"""Sending, changing, ending and cancelling a notice."""

from copy import copy
from typing import Any

from django.utils import timezone

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.types import Values
from core.parties.columns import DSO
from core.parties.models import Party
from core.parties.sides import other_side, side_of
from core.ui.rows import this_minute
from core.writing import Batch
from incidents.models import Part
from incidents.models import Status as IncidentStatus
from operations import columns, kinds
from operations.kinds import KINDS
from operations.models import Notice, State
from operations.notifications import tell, tell_new_dso
from operations.queries.notices import NOTICE_ROWS, remarks_on
from operations.services.checks import end_time, fingerprint, open_station, require_side, station_and_dso
from operations.services.notice_rules import consequences, question_past

_WHERE = ("station", "dso")
_ANSWERED = say("The notice stands until its sender accepts an offered date, changes it or cancels it.")
UNANSWERED: dict[str, Any] = {"answer": "", "reason": ""} | dict.fromkeys(
    ("confirmed_at", "confirmer", "offered_starts_at", "offered_ends_at", "answered_at", "answerer")
)


def save_notice(batch: Batch, notice: Notice | None, values: Values) -> Notice:
    batch.require_writer()
    return _send(batch, values) if notice is None else _change(batch, notice, values)


def end_notice(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_sender(batch, notice)
    if notice.state != State.ENDED:
        require_open(notice)
        if notice.starts_at > timezone.now() and notice.kind != kinds.COUPLING:
            raise Refused.because(say("It has not started yet. Cancel it instead."))
        ends_at = end_time(notice.starts_at, values.get("ends_at"), "ends_at")
        if notice.ends_at and not values.get("ends_at"):
            ends_at = min(ends_at, notice.ends_at)
        _close(batch, notice, State.ENDED, values, ends_at=ends_at)
        label, coupling = KINDS[notice.kind].label, notice.kind == kinds.COUPLING
        news = say("Back to normal: {notice}", notice=label) if coupling else say("Ended: {notice}", notice=label)
        announce(batch, notice, news, urgent=coupling)
    return notice


def cancel_notice(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_sender(batch, notice)
    if notice.state != State.CANCELLED:
        require_open(notice)
        _close(batch, notice, State.CANCELLED, values)
        announce(batch, notice, say("Cancelled: {notice}", notice=KINDS[notice.kind].label), notice.urgent)
    return notice


def require_sender(batch: Batch, notice: Notice) -> None:
    require_side(batch, notice.sender, say("Only the party that sent a notice can change it."))
    _refuse_a_visit(notice)


def require_addressee(batch: Batch, notice: Notice) -> None:
    require_side(batch, other_side(notice.sender), say("A notice is confirmed by the party that received it."))
    _refuse_a_visit(notice)


def _refuse_a_visit(notice: Notice) -> None:
    if notice.of_visit:
        raise Refused.because(say("This notice follows an agreed visit. Change or answer that visit under Planning."))


def _send(batch: Batch, values: Values) -> Notice:
    name = values["kind"]
    own_fields = _kind_values(name, {column.name: column.kind.empty for column in KINDS[name].columns} | dict(values))
    if KINDS[name].has(kinds.STATION):
        where = station_and_dso(open_station(batch, None, values))
    else:
        where = {"station": None, "dso": _dso_named(batch, values.get("dso", ""))}
    fields = {"kind": name, "sender": side_of(batch.viewer)} | where | _with_incident(batch, own_fields, where["dso"])
    mark = fingerprint_of(Notice(**fields))
    if first := Notice.objects.filter(fingerprint=mark, state=State.OPEN).first():
        return first
    now = this_minute()
    fields |= {"starts_at": fields["starts_at"] or now, "announced_at": now, "author": batch.user()}
    notice = batch.save(Notice, None, fields | consequences(Notice(**fields)) | {"fingerprint": mark})
    question_past(batch, notice, fields)
    announce(batch, notice, headline(notice), notice.urgent)
    return notice


def _change(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_sender(batch, notice)
    own = {"kind": notice.kind, "station": notice.station.code if notice.station else "", "dso": notice.dso.code}
    for name, value in own.items():
        if (values.get(name) or value).casefold() != value.casefold():
            raise Refused.because(say("This cannot be changed. Cancel the notice and send a new one."), name)
    fields = _with_incident(batch, _kind_values(notice.kind, values), notice.dso, notice.incident_id)
    fields["starts_at"] = fields.get("starts_at") or notice.starts_at
    if not (changed := batch.differing(notice, fields)):
        return notice
    require_open(notice)
    if fields["starts_at"] < notice.starts_at or "description" in changed:
        fields["announced_at"] = this_minute()
    after = copy(notice)
    for name, value in fields.items():
        setattr(after, name, value)
    batch.save(Notice, notice, fields | consequences(after) | UNANSWERED | {"fingerprint": fingerprint_of(after)})
    question_past(batch, notice, changed)
    announce(batch, notice, say("Changed: {notice}", notice=headline(notice)), notice.urgent)
    return notice


def _kind_values(name: str, values: Values) -> dict[str, Any]:
    """Return the values of this kind's fields, without station and DSO. Refuse missing and foreign fields."""
    own, faults = {column.name: column for column in KINDS[name].columns}, []
    for column in (each for each in kinds.NOTICE_COLUMNS if each.name in values):
        empty = values[column.name] == column.kind.empty
        if column.name in own and own[column.name].required and empty:
            faults.append(Fault(say("A value is required here."), Place(column=column.name)))
        elif column.name not in (*own, "dso") and not empty:
            faults.append(Fault(say("This kind of notice has no such field."), Place(column=column.name)))
    if faults:
        raise Refused(faults)
    return {name: values[name] for name in own if name in values and name not in _WHERE}


def _dso_named(batch: Batch, code: str) -> Party:
    dsos = Party.objects.filter(role=DSO)
    if batch.viewer.is_tso and not code:
        raise Refused.because(say("A value is required here."), "dso")
    if (dso := (dsos.filter(code__iexact=code) if code else dsos).first()) is None:
        raise Refused.because(say("DSO {code} is not known.", code=code), "dso")
    return dso


def _with_incident(batch: Batch, fields: dict[str, Any], dso: Party, earlier: int | None = None) -> dict[str, Any]:
    """Replace the incident's number by its row. Both parties read the notice, so the DSO must have a part in it."""
    if (number := fields.get("incident")) is None:
        return fields
    batch.check(lambda: _part_in(number, dso, earlier))
    return fields | {"incident": _part_in(number, dso, earlier).incident}


def _part_in(number: int, dso: Party, earlier: int | None) -> Part:
    if (part := Part.objects.filter(incident=number, party=dso).first()) is None:
        raise Refused.because(say("{party} has no incident {number}.", party=dso.name, number=number), "incident")
    if part.status == IncidentStatus.CLOSED and number != earlier:
        raise Refused.because(say("That incident is closed. GOS are coupled only in an emergency."), "incident")
    return part


def fingerprint_of(notice: Notice) -> str:
    values = (notice.serializable_value(column.name) for column in kinds.NOTICE_COLUMNS)
    return fingerprint(notice.kind, notice.sender, *values)


def require_open(notice: Notice) -> None:
    if notice.state != State.OPEN:
        raise Refused.because(say("This notice has been ended or cancelled."))


def _close(batch: Batch, notice: Notice, state: State, values: Values, **fields: Any) -> None:
    batch.save(Notice, notice, {"state": state, "awaits": "", "remark": values.get("remark", ""), **fields})


def headline(notice: Notice) -> Message:
    return say("Urgent repair") if notice.urgent and notice.kind == kinds.INTERVENTION else KINDS[notice.kind].label


def _remarks(notice: Notice) -> list[Message]:
    return remarks_on(NOTICE_ROWS.rows(pk=notice.pk)[0])


def announce(batch: Batch, notice: Notice, news: Message, urgent: bool) -> None:
    """Tell the other party this news of a notice. For the sender, record whether anyone could be told."""
    kind = KINDS[notice.kind]
    listed = [column for column in kind.columns if column.name not in _WHERE]
    listed += [columns.REMARK] if kind.has(kinds.ENDS) else [columns.ENDED_AT, columns.REMARK]
    listed += columns.OFFER if notice.state == State.OPEN else ()
    ask = _ANSWERED if notice.answer else say("Please confirm this in the portal.")
    request = [ask] if notice.awaits else []
    told = tell(batch, notice, news, kind.tells, listed, urgent=urgent, remarks=lambda: _remarks(notice) + request)
    if side_of(batch.viewer) == notice.sender:
        stood_in = urgent and not any(each.contact_id for each in told)
        batch.save(Notice, notice, {"told": bool(told), "told_at": timezone.now(), "stood_in": stood_in})
        if notice.passed_to_id:
            batch.after_write(lambda: tell_new_dso(notice, news))
