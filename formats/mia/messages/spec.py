"""The specification of one kind of message."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.header import Header
from formats.mia.layout import Layout
from formats.mia.records import Records

# A rule returns the records to keep, and reports the others. It raises `Refused` for a fault that refuses the message.
Rule = Callable[[list[Any], Header, Faults], list[Any]]


@dataclass(frozen=True)
class MessageSpec:
    """A message's layout, record class and rules.

    The `rules` hold for both reading and writing. `accepted` replaces the usual reading, for a message with its own
    checks on hourly values.
    """

    layout: Layout
    record: Callable[..., Any]
    rules: tuple[Rule, ...] = ()
    accepted: Callable[[Envelope, Faults], Records] | None = None
    # Rules for writing only. A reader refuses just the faulty value, and keeps the rest of the line.
    strict: tuple[Rule, ...] = ()
    has_one_line: bool = False
    # The records that are written by another layout, and that layout. `accepted` reads them.
    variant: tuple[Callable[[Any], bool], Layout] | None = None

    def check_count(self, lines: Sequence[int], faults: Faults) -> None:
        if self.has_one_line and len(lines) > 1:
            raise faults.refusal(BadValue(say("This message has one line only."), Code.LINE_COUNT), lines[1])
