"""Reads of the switches, the market parties and the message log."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.db.models.functions import Coalesce

from common.messages import say
from core.exchange import originals
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter, whole_number, yes_or_no
from market import columns
from market.models import MarketMessage, Outcome, Participant, Switches
from market.processes import Process
from market.switches import switched_on

PARTICIPANT_ROWS = RowSource(
    Participant, same("id", *(column.name for column in columns.PARTICIPANT)), order=("name", "role", "id")
)
PARTICIPANT_FILTERS = (Filter.on(columns.ROLE),)
PARTICIPANT_SEARCH = ("name", "gln", "enterprise_number")

OUTCOMES: dict[str, Any] = dict(Outcome.choices)
DIRECTIONS = {False: say("In"), True: say("Out")}
_IN_OR_OUT = {"no": DIRECTIONS[False], "yes": DIRECTIONS[True]}


def company_names() -> dict[str, str]:
    """Return the market parties' names, by GLN and by enterprise number."""
    parties = Participant.objects.values_list("gln", "enterprise_number", "name")
    return {number: name for *numbers, name in parties for number in numbers if number}


def _finish_messages(rows: list[Row]) -> None:
    names = company_names() if any(row["company"] for row in rows) else {}
    for row in rows:
        row["month"] = row["month"] and f"{row['month']:%Y-%m}"
        row["counterpart"] = names.get(row["company"], row["counterpart"])


MESSAGE_ROWS = RowSource(
    MarketMessage,
    same("id", "at", "process", "is_outgoing", "type", "name", "size", "sha256", "month", "outcome", "answers")
    | {"company": "company", "party": text("party__code"), "counterpart": Coalesce("party__name", "company")},
    order=("-id",),
    finish=_finish_messages,
    where=lambda: Q(process__in=sorted(switched_on())),
)
MESSAGE_FILTERS = (
    Filter("process", say("Process"), choices=columns.PROCESSES.labels, withheld=lambda: set(Process) - switched_on()),
    Filter("is_outgoing", say("Direction"), choices=_IN_OR_OUT, parse=yes_or_no),
    Filter("outcome", say("Status"), choices=OUTCOMES),
    *Filter.days("at"),
    Filter("type", say("Type"), hidden=True),
    Filter("topic", say("Subject"), hidden=True),
    Filter("answers", say("In answer to"), parse=whole_number, hidden=True),
)
MESSAGE_SEARCH = ("name", "type", "company", "party__name")


def switches_now() -> Row:
    stored = Switches.objects.first() or Switches()
    return {column.name: getattr(stored, column.name) for column in columns.SWITCHES}


def damaged_messages() -> Iterator[str]:
    """Describe each message whose stored content is missing or altered. The inbox checks its own files."""
    own = dict(MarketMessage._base_manager.filter(file=None).values_list("sha256", "name"))
    lost = (name for sha256, name in own.items() if not originals.is_whole(sha256))
    return (f"The market message {name} is missing or altered." for name in lost)
