"""An incident's timeline and attachments, as the viewer may read them."""

from collections.abc import Iterable

from accounts.queries import add_user_labels, user_lookups
from common.messages import Message, say
from core.notifications.models import State
from core.ui.rows import Row, RowSource, same, text
from incidents.models import Alert, Attachment, Entry, EntryKind, Via

ENTRY_ROWS = RowSource(
    Entry,
    same("at", "kind", "name", "via", "repeat", "text")
    | {"dso": text("dso__code"), "party": text("party__code"), "party_name": text("party__name")}
    | user_lookups("author", "author"),
    order=("at", "id"),
    finish=lambda rows: add_user_labels(rows, "author"),
)
ATTACHMENT_ROWS = RowSource(
    Attachment, same("id", "incident", "name", "content_type", "size", "sha256") | {"dso": "dso__code"}, order=("id",)
)

_EVENTS = {
    EntryKind.REPORTED: say("Reported"),
    EntryKind.NOTE: say("Note"),
    EntryKind.MEASURE: say("Measure taken"),
    EntryKind.ATTACHED: say("File attached"),
    EntryKind.RESOLVED: say("Resolved"),
    EntryKind.CLOSED: say("Closed"),
    EntryKind.REOPENED: say("Reopened"),
}
VIA_LABELS = {
    Via.PORTAL: say("in the portal"),
    Via.API: say("through the API"),
    Via.LINK: say("with the link in a message"),
    Via.CALL: say("by telephone"),
}


def timeline(incident_id: int, *kinds: EntryKind) -> list[Row]:
    """Return the entries, oldest first. An entry's `dsos` are those that can read it."""
    entries = ENTRY_ROWS.rows(incident=incident_id, kind__in=kinds or EntryKind.values)
    sent = _repeats_sent(incident_id) if any(row["kind"] == EntryKind.REPEATED for row in entries) else set()
    return [row | {"event": _event(row, sent)} for row in _merged(entries, ("at", "kind", "party", "author", "text"))]


def attachments(incident_id: int) -> list[Row]:
    return _merged(ATTACHMENT_ROWS.rows(incident=incident_id), ("sha256", "name"))


def _merged(rows: list[Row], alike: Iterable[str]) -> list[Row]:
    """Merge the rows that are stored once per DSO, so that the TSO reads them once."""
    merged: list[Row] = []
    latest: dict[tuple[object, ...], Row] = {}
    for row in rows:
        key, dso = tuple(row[name] for name in alike), row.pop("dso")
        if dso and key in latest and latest[key]["dsos"] and dso not in latest[key]["dsos"]:
            latest[key]["dsos"].append(dso)
        else:
            latest[key] = row | {"dsos": [dso] if dso else []}
            merged.append(latest[key])
    return merged


def _repeats_sent(incident_id: int) -> set[tuple[str, int]]:
    """Return the party and number of each repeat of which a message was sent."""
    alerts = Alert.objects.filter(part__incident=incident_id, message__state=State.SENT)
    return set(alerts.values_list("part__party__code", "repeat"))


def _event(row: Row, sent: set[tuple[str, int]]) -> Message:
    party = row["party_name"]
    match row["kind"]:
        case EntryKind.ACKNOWLEDGED:
            event = say("Acknowledged for {party}, {how}", party=party, how=VIA_LABELS[row["via"]])
        case EntryKind.CALL:
            event = say("Call with the dispatching of {party}", party=party)
        case EntryKind.REPEATED if (row["party"], row["repeat"]) not in sent:
            event = say("Repeat {number} for {party} has not been sent", party=party, number=row["repeat"])
        case EntryKind.REPEATED:
            event = say("Sent again to {party}, repeat {number}", party=party, number=row["repeat"])
        case EntryKind.UNREACHABLE:
            event = say("The dispatching of {party} has no e-mail address or mobile number", party=party)
        case kind:
            event = _EVENTS[kind]
    return say("{event} ({name})", event=event, name=row["name"]) if row["name"] else event
