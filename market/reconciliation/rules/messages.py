"""What the messages hold. Energy is in whole MJ, a price in euro per MJ. `place` is where something was read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Self

from common.faults import NOWHERE, Fault, Place
from common.messages import say
from market.reconciliation.rules.codes import Code


class Combination(NamedTuple):
    shipper: str
    supplier: str
    category: str


# The old and the new energy, by month.
Series = Mapping[date, tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Header:
    sender: str = ""
    receiver: str = ""
    message_id: str = ""

    def check(self, sender: str, receiver: str, place: Place) -> Iterator[Fault]:
        if self.sender != sender:
            text = say("The sender must be {expected}, not {value}.", expected=sender, value=self.sender)
            yield Code.UNKNOWN_PARTY.because(text, place)
        if self.receiver != receiver:
            text = say("The receiver must be {expected}, not {value}.", expected=receiver, value=self.receiver)
            yield Code.UNKNOWN_PARTY.because(text, place)


@dataclass(frozen=True, slots=True)
class RnInfo:
    header: Header
    month: date
    network_point: str
    mmcf: Mapping[date, Decimal]
    series: Mapping[Combination, Series]
    place: Place = field(default=NOWHERE, compare=False)
    places: Mapping[Combination, Place] = field(default_factory=dict, compare=False)

    def place_of(self, combination: Combination) -> Place:
        return self.places.get(combination, self.place)


@dataclass(frozen=True, slots=True)
class Line:
    """One month of an RSINFO. A positive `amount` is what the shipper pays."""

    month: date
    delta: int
    price: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True)
class RsInfo:
    """An RSINFO. Its receiver is the shipper."""

    header: Header
    month: date
    lines: Sequence[Line]
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Confirmation:
    """An RNCONF or an RSCONF. It has the id of the message that it answers."""

    header: Header
    code: Code
    faults: Sequence[Fault] = ()
    place: Place = field(default=NOWHERE, compare=False)

    @classmethod
    def of(cls, header: Header, faults: Iterable[Fault]) -> Self:
        """Make a confirmation with the code of the first fault."""
        faults = list(faults)
        return cls(header, Code(faults[0].code) if faults else Code.CORRECT, faults)
