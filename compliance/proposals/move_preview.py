"""What a move would do, for its form and for the API."""

from common.messages import Message, say
from compliance.planning.queries import PLAN_ROWS
from compliance.proposals.models import STILL_WAITS, Proposal
from compliance.proposals.services.moving import Move
from compliance.queries import COST_ROWS
from core.database import chunks
from core.ui.rows import Row


def summary(move: Move) -> Row:
    """Return the stations, stock, costs, plans and proposals that a move affects.

    `costs` are those recorded for days that become the new DSO's.
    """
    next_moves = {
        pk: min((day for day in timeline if day > move.day), default=None) for pk, timeline in move.timelines.items()
    }
    costs, plans, proposals = [], 0, 0
    for ids in chunks(move.timelines):
        later = COST_ROWS.plus(station_id="station").rows(station__in=ids, date__gte=move.day)
        costs += [row for row in later if (end := next_moves[row["station_id"]]) is None or row["date"] < end]
        plans += PLAN_ROWS.queryset().filter(station__in=ids, person__party=move.giver).count()
        proposals += Proposal.objects.filter(STILL_WAITS, station__in=ids, dso=move.giver).count()
    return {
        "stations": [
            {"station": each.code, "name": each.name, "next_move": next_moves[each.pk]} for each in move.stations
        ],
        "spares": [each.serial for each in move.spares],
        "instruments": [each.serial for each in move.instruments],
        "costs": costs,
        "plans": plans,
        "proposals": proposals,
    }


def remarks(move: Move, affected: Row) -> list[Message]:
    first = say(
        "Stations that pass from {giver} to {taker} on {date}: {number}.",
        giver=move.giver.name,
        taker=move.taker.name,
        date=move.day,
        number=len(move.stations),
    )
    others = (
        (move.spares, say("Spare meters that are handed over now: {number}.", number=len(move.spares))),
        (move.instruments, say("Instruments that are handed over now: {number}.", number=len(move.instruments))),
        (affected["plans"], say("Plans that the new DSO has to take over: {number}.", number=affected["plans"])),
        (
            affected["proposals"],
            say("Waiting proposals that lapse on that day: {number}.", number=affected["proposals"]),
        ),
    )
    return [first, *(message for there, message in others if there), say("Costs of earlier days stay where they are.")]
