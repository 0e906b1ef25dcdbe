"""Why a party's dispatching must be telephoned."""

from collections import defaultdict

from django.db.models import Q, QuerySet

from common.messages import Message
from core.notifications.arrival import Progress, alarm
from core.prepared import prepared, prepared_rows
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


@prepared
def _alerts(parts: set[int]) -> QuerySet:
    fields = (f"message__{name}" for name in Progress._fields)
    return Alert.objects.filter(_ASKING | _REOPENED, part__in=parts, to_dispatching=True).values_list("part", *fields)


_to_reach = prepared_rows(
    _PARTS, lambda: Q(acknowledged_at=None) | Q(pk__in=Alert.objects.filter(_REOPENED).values("part"))
)


def add_warnings(parts: list[Row]) -> list[Row]:
    """Gives each part its `warning`, or None."""
    messages = defaultdict(list)
    for part, *progress in _alerts({row["part"] for row in parts}) if parts else ():
        messages[part].append(Progress(*progress))
    for row in parts:
        row["warning"] = _warning(row, messages[row["part"]])
    return parts


def parts_to_reach() -> list[Row]:
    """With their warnings: those that have not acknowledged, or may not know that the incident was reopened."""
    return add_warnings(_to_reach())


def _warning(part: Row, messages: list[Progress]) -> Message | None:
    if part["unreachable"] and not part["acknowledged_at"]:
        return unreachable(part["name"])
    return alarm(messages, part["name"])
