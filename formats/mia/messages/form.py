"""All that is known of one kind of message."""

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

# Gives the records that stand, and reports the others. It raises `Refused` for a fault that refuses the message.
Rule = Callable[[list[Any], Header, Faults], list[Any]]


@dataclass(frozen=True)
class Form:
    """The `rules` hold for reading and writing. `accepted` is for a message with its own checks on hourly values."""

    layout: Layout
    record: Callable[..., Any]
    rules: tuple[Rule, ...] = ()
    accepted: Callable[[Envelope, Faults], Records] | None = None
    # What only a writer must keep to: a reader has refused the value by then, and keeps the rest of the line.
    strict: tuple[Rule, ...] = ()
    has_one_line: bool = False
    # The records that are written by another layout, and that layout. `accepted` reads them.
    variant: tuple[Callable[[Any], bool], Layout] | None = None

    def check_count(self, lines: Sequence[int], faults: Faults) -> None:
        if self.has_one_line and len(lines) > 1:
            raise faults.refusal(BadValue(say("This message has one line only."), Code.LINE_COUNT), lines[1])
