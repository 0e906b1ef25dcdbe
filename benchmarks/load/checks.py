"""The checks after the load: every write is stored, every mail has arrived, and no DSO saw another's station."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from benchmarks.load.client import Client
from benchmarks.load.ledger import Ledger
from benchmarks.load.user import User
from tools.stack import Stack, wait_for

# A message that a killed worker had claimed waits until that claim lapses.
_MAIL_SECONDS = 120


@dataclass(frozen=True)
class Check:
    about: str
    problems: list[str]


def check_all(stack: Stack, users: list[User], ledger: Ledger) -> Iterator[Check]:
    yield _writes(Client(stack.address, next(user for user in users if user.is_tso).person), ledger)
    yield _mail(stack, ledger.mail_due())
    yield _scope([user for user in users if not user.is_tso])
    yield _verify(stack)


def _writes(client: Client, ledger: Ledger) -> Check:
    problems = list(ledger.check(client))
    unanswered = [write for write in ledger.writes if not write.acknowledged]
    return Check(
        f"{len(ledger.writes) - len(unanswered):,} acknowledged writes are stored whole and once; of "
        f"{len(unanswered)} others, {sum(write.stored for write in unanswered)} are, and the rest not at all",
        problems,
    )


def _mail(stack: Stack, due: set[tuple[str, str]]) -> Check:
    def missing() -> list[str]:
        arrived = {(mail.to, mail.subject.rpartition(" ")[2]) for mail in list(stack.inbox.mails)}
        return [f"No mail about incident {mark} reached {address}." for address, mark in sorted(due - arrived)]

    with suppress(TimeoutError):
        wait_for(lambda: not missing(), "the mail", _MAIL_SECONDS, pause=0.2)
    return Check(f"{len(due):,} mails about incidents have reached the dispatchings", missing())


def _scope(users: list[User]) -> Check:
    seen = [(user, code, path) for user in users for code, path in user.client.stations_shown.items()]
    return Check(
        f"the {len({code for _user, code, _path in seen}):,} stations in the answers to DSOs are their own",
        [
            f"{path} showed station {code} to {user.person.party}."
            for user, code, path in seen
            if not user.participants.may_see(user.person.party, code)
        ],
    )


def _verify(stack: Stack) -> Check:
    problems = []
    try:
        stack.run("verify")
    except RuntimeError as failure:
        problems.append(str(failure))
    return Check("`citygate verify` passes", problems)
