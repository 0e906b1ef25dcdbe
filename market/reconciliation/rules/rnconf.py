"""Checks an RNINFO as the TSO, and gives its RNCONF."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice

from common.faults import Fault
from common.gas_time import month_of
from common.messages import say
from formats.tables.months import iso_month
from market.reconciliation.rules import content
from market.reconciliation.rules.calendar import DutchCalendar, Period, check_months
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Confirmation, Header, RnInfo

HELD_UP = Code.OTHER.because(say("Another message in this file was refused. Send them again together."))
_MOST_FAULTS = 20


@dataclass(frozen=True)
class TsoRecords:
    """What the TSO knows when a message of `dso` comes in. Network points are that DSO's only."""

    tso: str
    dso: str
    today: date
    points: Mapping[str, Period]
    licences: content.Licences
    # Each network point's latest accepted message.
    latest: Mapping[str, RnInfo] = field(default_factory=dict)
    # Network points, each with a month.
    accepted: Collection[tuple[str, date]] = ()
    corrections: Collection[tuple[str, date]] = ()
    used_ids: Collection[str] = ()
    # Reconciliation months: those whose RSINFO has gone out, and those for which this DSO may be late.
    settled: Collection[date] = ()
    admitted: Collection[date] = ()
    calendar: DutchCalendar = field(default_factory=DutchCalendar)


def check_rninfo(
    messages: Sequence[RnInfo], records: TsoRecords, unreadable: Sequence[tuple[str, list[Fault]]] = ()
) -> list[Confirmation]:
    """Return the RNCONF for each message of one file, followed by those for its `unreadable` messages.

    The messages are accepted together or not at all, because an accepted one cannot be updated, and a mistyped network
    point takes rows away from another. A message that was accepted before does not block the others.
    """
    points = Counter(message.network_point for message in messages)
    ids = Counter(message.header.message_id for message in messages)
    found = []
    for message in messages:
        faults = list(islice(_faults(message, records), _MOST_FAULTS))
        if (
            points[message.network_point] > 1
            or ids[message.header.message_id] > 1
            or message.month != messages[0].month
        ):
            text = say("A file holds one reconciliation month, with each network point and each id once.")
            faults.insert(0, Code.SEMANTICS.because(text, message.place))
        found.append((message.header.message_id, faults))
    found += unreadable
    is_held_up = any(fault.code != Code.ALREADY_ACCEPTED for _, faults in found for fault in faults)
    others = [HELD_UP] if is_held_up else []
    return [
        Confirmation.of(Header(records.tso, records.dso, message_id), faults or others) for message_id, faults in found
    ]


def _faults(message: RnInfo, records: TsoRecords) -> Iterator[Fault]:
    point, place = message.network_point, message.place
    yield from message.header.check(records.dso, records.tso, place)
    if point not in records.points:
        yield Code.UNKNOWN_LOCATION.because(say("{point} is not a network point of this DSO.", point=point), place)
        return
    if out_of_turn := _out_of_turn(message, records):
        yield out_of_turn
        return
    if (
        records.today >= (deadline := records.calendar.late_from(message.month))
        and message.month not in records.admitted
    ):
        text = say("It had to be in before {date}. Ask the TSO to admit it, and send it again.", date=deadline)
        yield Code.LATE.because(text, place)
    wrong_months = list(check_months(message.mmcf, message.month, place))
    for combination, series in message.series.items():
        wrong_months += check_months(series, message.month, message.place_of(combination))
    if wrong_months:
        yield from wrong_months
        return
    previous = records.latest.get(point)
    yield from content.check_parties(message, records.licences)
    yield from content.check_activity(message, records.points[point], is_first=previous is None)
    if previous:
        yield from content.check_against_previous(message, previous)
    yield from content.check_balance(message, records.corrections)


def _out_of_turn(message: RnInfo, records: TsoRecords) -> Fault | None:
    point, month, place = message.network_point, iso_month(message.month), message.place
    if (point, message.month) in records.accepted:
        text = say(
            "The message of {point} for {month} was accepted before, and cannot be updated.", point=point, month=month
        )
        return Code.ALREADY_ACCEPTED.because(text, place)
    if message.header.message_id in records.used_ids:
        text = say("Another message has the id “{value}”.", value=message.header.message_id)
        return Code.SEMANTICS.because(text, place)
    if message.month >= month_of(records.today):
        return Code.SEMANTICS.because(say("The month {month} is not over yet.", month=month), place)
    if (latest := records.latest.get(point)) and latest.month > message.month:
        text = say("{point} has a message for a later month, {month}.", point=point, month=iso_month(latest.month))
        return Code.OTHER.because(text, place)
    if message.month in records.settled:
        text = say("The RSINFO for {month} has gone out. Report the differences in the next month.", month=month)
        return Code.OTHER.because(text, place)
    return None
