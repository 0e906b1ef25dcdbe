"""All users at work for a while, each in a thread."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

from benchmarks.load.client import Exchange, Failed
from benchmarks.load.faults import Outage
from benchmarks.load.mix import MIX
from benchmarks.load.user import User

_SECONDS_AFTER_A_FAILURE = 0.5


@dataclass(frozen=True)
class Phase:
    """The results of a phase. `cpu_seconds` are those of the load generator itself."""

    title: str
    seconds: float
    cpu_seconds: float
    exchanges: list[Exchange]
    outages: Sequence[Outage]

    def errors(self) -> list[Exchange]:
        failed = (each for each in self.exchanges if each.problem)
        return [each for each in failed if not any(outage.explains(each) for outage in self.outages)]


def warm_up(users: list[User]) -> list[str]:
    """Run each task once as the TSO and once as a DSO, as a process is slow the first time. Return what went wrong."""
    problems = []
    for kind in MIX:
        for user in {user.is_tso: user for user in reversed(users) if kind.who(user)}.values():
            try:
                kind.action(user, kind.name)
            except Failed as failure:
                problems.append(str(failure))
    return problems


def run_phase(title: str, users: list[User], think: float, meanwhile: Callable[[], Sequence[Outage] | None]) -> Phase:
    """Let the users work until `meanwhile` returns and the last answer is in. `think` is the mean pause in seconds."""
    over, start, cpu = Event(), time.monotonic(), time.process_time()
    with ThreadPoolExecutor(len(users)) as pool:
        working = [pool.submit(_work, user, think, over) for user in users]
        try:
            outages = meanwhile() or ()
        finally:
            over.set()
    exchanges = [exchange for each in working for exchange in each.result()]
    return Phase(title, time.monotonic() - start, time.process_time() - cpu, exchanges, outages)


def _work(user: User, think: float, over: Event) -> list[Exchange]:
    kinds = [kind for kind in MIX if kind.who(user)]
    weights, earlier = [kind.weight for kind in kinds], len(user.client.exchanges)
    while not over.wait(think * user.random.expovariate(1)):
        (kind,) = user.random.choices(kinds, weights)
        try:
            kind.action(user, kind.name)
        except Failed:
            over.wait(_SECONDS_AFTER_A_FAILURE)
    return user.client.exchanges[earlier:]
