"""The warnings that a party's dispatching must be telephoned."""

from collections import defaultdict
from typing import Any

from django.db.models import Q

from common.messages import Message
from core.database import filter_in
from core.notifications.arrival import Progress, alarm
from core.ui.rows import Row, RowSource, same
from incidents.emails import unreachable
from incidents.models import Alert, Part

_ASKING = Q(reopening=False, part__acknowledged_at=None)
_REOPENED = Q(reopening=True, part__resolved_at=None)
_PARTS = RowSource(
    Part,
    same("incident", "unreachable", "acknowledged_at") | {"part": "id", "party": "party__code", "name": "party__name"},
    order=("id",),
)


def _alerts(parts: set[int]) -> list[Any]:
    fields = (f"message__{name}" for name in Progress._fields)
    return filter_in(
        Alert.objects.filter(_ASKING | _REOPENED, to_dispatching=True).values_list("part", *fields), "part", parts
    )


def add_warnings(parts: list[Row]) -> list[Row]:
    """Give each part its `warning`, or None."""
    messages = defaultdict(list)
    for part, *progress in _alerts({row["part"] for row in parts}):
        messages[part].append(Progress(*progress))
    for row in parts:
        row["warning"] = _warning(row, messages[row["part"]])
    return parts


def unconfirmed_parts() -> list[Row]:
    """Return the parts that have not acknowledged, or may not know of a reopening, with their warnings."""
    return add_warnings(_PARTS.rows(Q(acknowledged_at=None) | Q(pk__in=Alert.objects.filter(_REOPENED).values("part"))))


def _warning(part: Row, messages: list[Progress]) -> Message | None:
    if part["unreachable"] and not part["acknowledged_at"]:
        return unreachable(part["name"])
    return alarm(messages, part["name"])
