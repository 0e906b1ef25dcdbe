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
from incidents.emails import IncidentMessages
from incidents.models import Attachment, EntryKind, Part, Via
from incidents.services import alerts
from incidents.services.editor import IncidentEditor, edit_incident
from incidents.services.links import LinkHolder


def acknowledge(incident_id: int) -> None:
    """Acknowledge an incident for the viewer's own party."""
    with edit_incident(incident_id) as editor:
        _acknowledge(editor, editor.own, Via.API if editor.viewer.channel == Channel.API else Via.PORTAL)


def acknowledge_by_link(holder: LinkHolder) -> None:
    with acting_as(holder.viewer), edit_incident(holder.part.incident_id) as editor:
        _acknowledge(editor, editor.own, Via.LINK, holder.name)


def log_call(incident_id: int, values: Values) -> None:
    """Log a call with a dispatching, which counts as that dispatching's acknowledgement."""
    with edit_incident(incident_id) as editor:
        called = _named([editor.tso, *_dsos(editor, {})], values["party"], "party")
        audience = editor.witness(called) if editor.viewer.is_tso else editor.own
        name = values.get("name", "")
        editor.write(EntryKind.CALL, audience, party=called.party, name=name, text=values.get("text", ""))
        _acknowledge(editor, called, Via.CALL, name)


def add_note(incident_id: int, values: Values) -> None:
    with edit_incident(incident_id) as editor:
        for part in _dsos(editor, values):
            editor.write(EntryKind(values.get("kind") or EntryKind.NOTE), part, text=values["text"])


def attach(incident_id: int, values: Values) -> list[Attachment]:
    file, attached = values["attachment"], []
    with edit_incident(incident_id) as editor:
        for part in _dsos(editor, values):
            others = Attachment.objects.filter(incident=incident_id, dso=part.party).values_list("sha256", flat=True)
            fields = validate_attachment(file, list(others))
            attached.append(
                editor.batch.save(Attachment, None, fields | {"incident": editor.incident, "dso": part.party})
            )
            editor.write(EntryKind.ATTACHED, part, text=fields["name"])
        editor.commit()
        originals.store(file.data)
    return attached


def resolve(incident_id: int, values: Values) -> None:
    """Resolve an incident. This is no acknowledgement: a party is still alerted until it acknowledges."""
    text = values.get("text", "")
    with edit_incident(incident_id) as editor:
        if not (parts := [part for part in _dsos(editor, values) if not part.resolved_at]):
            raise Stale.because(say("This incident is resolved already."))
        for part in parts:
            editor.resolve(part, text)
        alerts.inform(editor, parts, partial(IncidentMessages.resolved, remark=text), calm=True)


def close(incident_id: int, values: Values) -> None:
    with edit_incident(incident_id) as editor:
        if not (parts := [part for part in _dsos(editor, values) if not part.closed_at]):
            raise Stale.because(say("This incident is closed already."))
        if not all(part.resolved_at for part in parts):
            raise Stale.because(say("Resolve the incident before closing it."))
        if awaited := [part for part in (editor.tso, *parts) if editor.sees(part) and not part.acknowledged_at]:
            message = say(
                "Not yet acknowledged by {parties}. Call their dispatching and log the call, then close the incident.",
                parties=", ".join(part.party.name for part in awaited),
            )
            raise Stale.because(message)
        for part in parts:
            editor.close(part, values.get("text", ""))


def reopen(incident_id: int, values: Values) -> None:
    text = values.get("text", "")
    with edit_incident(incident_id) as editor:
        if not (parts := [part for part in _dsos(editor, values) if part.resolved_at]):
            raise Stale.because(say("This incident is not resolved, so it cannot be reopened."))
        for part in parts:
            editor.reopen(part, text)
        alerts.inform(editor, parts, partial(IncidentMessages.reopened, remark=text))


def _acknowledge(editor: IncidentEditor, part: Part, via: Via, name: str = "") -> None:
    editor.acknowledge(part, via, name)
    editor.commit()
    alerts.withdraw_repeats(editor)
    alerts.forget_reopening(part)


def _dsos(editor: IncidentEditor, values: Values) -> list[Part]:
    """Return the DSOs' parts to act on. A DSO acts for itself, and the TSO for all, or for the one that it names."""
    parts = [part for part in editor.dsos if editor.viewer.acts_for(part.party_id)]
    return [_named(parts, values["dso"], "dso")] if values.get("dso") else parts


def _named(parts: list[Part], name: str, column: str) -> Part:
    party = party_named(name)
    if named := next((part for part in parts if part.party == party), None):
        return named
    options = ", ".join(part.party.code for part in parts)
    raise Refused.because(say("“{value}” is not one of: {options}.", value=shorten(name), options=options), column)
