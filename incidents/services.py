"""What the parties do with an incident once it is reported. Each acts as the current viewer, and commits."""

from functools import partial

from common.faults import Refused, Stale
from common.messages import say
from common.text import shorten
from common.types import Values
from core.exchange import originals
from core.exchange.attachments import validate_attachment
from core.parties.queries import party_named
from core.scope import Channel, acting_as
from incidents import alerts
from incidents.case import Case, changing
from incidents.emails import Briefing
from incidents.links import Holder
from incidents.models import Attachment, EntryKind, Part, Via


def acknowledge(incident_id: int) -> None:
    """For the viewer's own party."""
    with changing(incident_id) as case:
        _acknowledge(case, case.own, Via.API if case.viewer.channel == Channel.API else Via.PORTAL)


def acknowledge_by_link(holder: Holder) -> None:
    with acting_as(holder.viewer), changing(holder.part.incident_id) as case:
        _acknowledge(case, case.own, Via.LINK, holder.name)


def log_call(incident_id: int, values: Values) -> None:
    """A call with a dispatching is that dispatching's acknowledgement."""
    with changing(incident_id) as case:
        called = _named([case.tso, *_dsos(case, {})], values["party"], "party")
        audience = case.witness(called) if case.viewer.is_tso else case.own
        name = values.get("name", "")
        case.write(EntryKind.CALL, audience, party=called.party, name=name, text=values.get("text", ""))
        _acknowledge(case, called, Via.CALL, name)


def add_note(incident_id: int, values: Values) -> None:
    with changing(incident_id) as case:
        for part in _dsos(case, values):
            case.write(EntryKind(values.get("kind") or EntryKind.NOTE), part, text=values["text"])


def attach(incident_id: int, values: Values) -> list[Attachment]:
    file, attached = values["attachment"], []
    with changing(incident_id) as case:
        for part in _dsos(case, values):
            others = Attachment.objects.filter(incident=incident_id, dso=part.party).values_list("sha256", flat=True)
            fields = validate_attachment(file, list(others))
            attached.append(case.batch.save(Attachment, None, fields | {"incident": case.incident, "dso": part.party}))
            case.write(EntryKind.ATTACHED, part, text=fields["name"])
        case.commit()
        originals.store(file.data)
    return attached


def resolve(incident_id: int, values: Values) -> None:
    """It acknowledges nothing: a party that has not done so is told again until it has."""
    text = values.get("text", "")
    with changing(incident_id) as case:
        if not (parts := [part for part in _dsos(case, values) if not part.resolved_at]):
            raise Stale.because(say("This incident is resolved already."))
        for part in parts:
            case.resolve(part, text)
        alerts.inform(case, parts, partial(Briefing.resolved, remark=text), calm=True)


def close(incident_id: int, values: Values) -> None:
    with changing(incident_id) as case:
        if not (parts := [part for part in _dsos(case, values) if not part.closed_at]):
            raise Stale.because(say("This incident is closed already."))
        if not all(part.resolved_at for part in parts):
            raise Stale.because(say("Resolve the incident before closing it."))
        if awaited := [part for part in (case.tso, *parts) if case.sees(part) and not part.acknowledged_at]:
            message = say(
                "Not yet acknowledged by {parties}. Call their dispatching and log the call, then close the incident.",
                parties=", ".join(part.party.name for part in awaited),
            )
            raise Stale.because(message)
        for part in parts:
            case.close(part, values.get("text", ""))


def reopen(incident_id: int, values: Values) -> None:
    text = values.get("text", "")
    with changing(incident_id) as case:
        if not (parts := [part for part in _dsos(case, values) if part.resolved_at]):
            raise Stale.because(say("This incident is not resolved, so it cannot be reopened."))
        for part in parts:
            case.reopen(part, text)
        alerts.inform(case, parts, partial(Briefing.reopened, remark=text))


def _acknowledge(case: Case, part: Part, via: Via, name: str = "") -> None:
    case.acknowledge(part, via, name)
    case.commit()
    alerts.withdraw_repeats(case)
    alerts.forget_reopening(part)


def _dsos(case: Case, values: Values) -> list[Part]:
    """A DSO acts for itself. The TSO acts for all, or for the one that it names."""
    parts = [part for part in case.dsos if case.viewer.acts_for(part.party_id)]
    return [_named(parts, values["dso"], "dso")] if values.get("dso") else parts


def _named(parts: list[Part], name: str, column: str) -> Part:
    party = party_named(name)
    if found := next((part for part in parts if part.party == party), None):
        return found
    options = ", ".join(part.party.code for part in parts)
    raise Refused.because(say("“{value}” is not one of: {options}.", value=shorten(name), options=options), column)
