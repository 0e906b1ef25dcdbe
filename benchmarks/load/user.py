from collections import deque
from collections.abc import Mapping
from contextlib import AbstractContextManager
from itertools import count, cycle
from random import Random

from benchmarks.load.client import Client
from benchmarks.load.ledger import Ledger, Trace, Write
from benchmarks.load.participants import TSO, Participants


class User:
    """A person at work. `waiting` holds, per party, the incidents that it has yet to acknowledge."""

    def __init__(
        self, number: int, participants: Participants, address: str, ledger: Ledger, waiting: Mapping[str, deque[int]]
    ) -> None:
        self.participants, self.person, self.waiting, self._ledger = (
            participants,
            participants.people[number],
            waiting,
            ledger,
        )
        self.client, self.random = Client(address, self.person), Random(number)
        self.is_tso = self.person.party == TSO
        self.stations = [code for code in participants.dso_of if participants.may_see(self.person.party, code)]
        self.charted = [code for code in participants.charted if participants.may_see(self.person.party, code)]
        self.sites, self.to_plan = cycle(self.person.sites), cycle(self.person.to_plan)
        self.marks = (f"LOAD{number:03}X{each:04}" for each in count())

    def writing(self, kind: str, mark: str, *traces: Trace, mail: tuple[str, ...] = ()) -> AbstractContextManager[None]:
        return self._ledger.noting(Write(kind, mark, list(traces), mail))
