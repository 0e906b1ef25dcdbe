"""Logs outgoing messages. A worker then writes them to the outbox folders."""

from datetime import date

from core.exchange import originals
from core.parties.models import Party
from market.models import MarketMessage, Outcome
from market.processes import Process


def send(
    process: Process,
    type: str,
    name: str,
    data: bytes,
    to: Party | str,
    *,
    dso_id: int | None,
    month: date | None = None,
    topic: str = "",
    answers: MarketMessage | None = None,
) -> MarketMessage:
    """Log a message for sending. Call it in the transaction of the change that causes it.

    `to` is a party, or another company's GLN or code. `dso_id` is the DSO that may read all of `data`.
    """
    return MarketMessage._base_manager.create(
        process=process,
        is_outgoing=True,
        type=type,
        name=originals.plain_name(name),
        sha256=originals.store(data),
        size=len(data),
        month=month,
        topic=topic,
        dso_id=dso_id,
        party=to if isinstance(to, Party) else None,
        company="" if isinstance(to, Party) else to,
        outcome=Outcome.WAITING,
        answers=answers,
    )
