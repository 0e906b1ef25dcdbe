"""The audit trail as rows. It lives here because it names users, whom `parties` does not know."""

import json
from typing import Any

from accounts.models import User
from common.messages import say
from parties.audit.reading import disclose
from parties.models import AuditEntry, Party
from parties.models.audit import Action
from parties.scope import Channel, current_viewer
from ui.rows import Row, Source, same
from ui.selection import Filter


def _name_people(rows: list[Row]) -> None:
    """Of another party a DSO learns that it made the change, not who did or from which file."""
    viewer = current_viewer()
    users = dict(User.objects.filter(pk__in={row["user_id"] for row in rows}).values_list("id", "name"))
    parties = dict(Party.objects.values_list("id", "name"))
    for row in rows:
        row["user"], row["party"] = users.get(row["user_id"], ""), parties.get(row["user_party_id"], "")
        row["changes"] = json.loads(row["changes"])
        if not viewer.acts_for(row["user_party_id"]):
            row["file"] = ""
    disclose([(row["type"], row["changes"]) for row in rows])


AUDIT_ROWS = Source(
    AuditEntry,
    same("id", "at", "user_id", "user_party_id", "channel", "file", "action", "label", "changes")
    | {"type": "subject_type"},
    order=("-id",),
    finish=_name_people,
)


ACTIONS: dict[str, Any] = dict(Action.choices)
CHANNELS: dict[str, Any] = dict(Channel.choices)
AUDIT_FILTERS = (
    Filter("topic", say("History of"), hidden=True),
    Filter("action", say("Action"), choices=ACTIONS),
    Filter("channel", say("Through"), choices=CHANNELS),
    *Filter.days("at"),
)
