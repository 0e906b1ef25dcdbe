"""The parties to an incident: whether each has acknowledged, and what has become of its messages."""

from collections import Counter, defaultdict

from django.db.models import Count

from accounts.queries import add_user_labels, user_lookups
from common.messages import say
from contacts.models import Contact, ContactRole
from core.notifications.models import State
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from formats.tables.addresses import readable
from incidents.models import Alert, Part, Via
from incidents.queries.timeline import VIA_LABELS
from incidents.queries.warnings import add_warnings

_OUTCOME_OF = {
    State.WAITING: "waiting",
    State.SENDING: "waiting",
    State.SENT: "sent",
    State.FILED: "filed",
    State.FAILED: "failed",
    State.EXPIRED: "failed",
}


def _add_messages(rows: list[Row]) -> None:
    add_user_labels(rows, "acknowledged_by")
    alerts = Alert.objects.filter(
        part__in=[row["part"] for row in rows], message__state__in=_OUTCOME_OF, reopening=False
    )
    counts: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for part, state, count in alerts.values_list("part", "message__state").annotate(Count("pk")):
        counts[part][_OUTCOME_OF[state]] += count
    for row in add_warnings(rows):
        row |= {outcome: counts[row["part"]][outcome] for outcome in _OUTCOME_OF.values()}
        row["how"] = VIA_LABELS.get(row["acknowledged_via"])
        row["who"] = row["acknowledged_name"] or row["acknowledged_by"]
        if row["acknowledged_via"] == Via.CALL and not row["acknowledged_name"]:
            row["who"] = say("logged by {person}", person=row["who"])
        row["is_own"] = row["party_id"] == current_viewer().party_id


PARTY_ROWS = RowSource(
    Part,
    same("incident", "status", "acknowledged_at", "acknowledged_via", "acknowledged_name", "repeats", "unreachable")
    | {"part": "id", "party_id": "party", "party": "party__code", "name": "party__name", "side": "party__role"}
    | user_lookups("acknowledged_by", "acknowledged_by"),
    order=("id",),
    finish=_add_messages,
)
_DISPATCHINGS = RowSource(
    Contact,
    same("name", "phone", "mobile") | {"party_id": "party", "party_name": "party__name", "side": "party__role"},
    order=("party__name", "id"),
)


def dispatchings() -> list[Row]:
    """Return the dispatchings that have a telephone number, the viewer's own last."""
    rows = _DISPATCHINGS.rows(role=ContactRole.DISPATCHING)
    rows = [row | {"numbers": {each: readable(each) for each in (row["phone"], row["mobile"]) if each}} for row in rows]
    own = current_viewer().party_id
    return sorted((row for row in rows if row["numbers"]), key=lambda row: row["party_id"] == own)


def to_call(everyone: list[Row], sides: list[Row]) -> list[Row]:
    """Return the dispatchings of these parties. The TSO's is always included, also if a DSO cannot see its part."""
    involved = {side["party_id"] for side in sides}
    return [row for row in everyone if row["side"] == TSO or row["party_id"] in involved]
