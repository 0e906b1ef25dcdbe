"""The TSO's check of an RNINFO."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice

from common.faults import Fault
from common.gas_time import month_of
from common.messages import say
from formats.tables.months import iso_month
from market.reconciliation.rules.calendar import DutchCalendar, Period, check_months, window
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Combination, Confirmation, Header, RnInfo
from market.reconciliation.rules.rninfo import ROLES, must_stay

_MMCF_IS_ONE_FROM = date(2015, 1, 1)
_MOST_FAULTS = 20
_OLD, _NEW = 0, 1


@dataclass(frozen=True)
class Books:
    """What the TSO knows when a message of `dso` comes in. Network points are that DSO's only."""

    tso: str
    dso: str
    today: date
    points: Mapping[str, Period]
    # By GLN, and then by role.
    licences: Mapping[str, Mapping[str, Period]]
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


def check_rninfo(message: RnInfo, books: Books) -> Confirmation:
    faults = islice(_faults(message, books), _MOST_FAULTS)
    return Confirmation.of(Header(books.tso, books.dso, message.header.message_id), faults)


def _faults(message: RnInfo, books: Books) -> Iterator[Fault]:
    point, place = message.network_point, message.place
    yield from message.header.check(books.dso, books.tso, place)
    if point not in books.points:
        yield Code.UNKNOWN_LOCATION.because(say("{point} is not a network point of this DSO.", point=point), place)
        return
    if out_of_turn := _out_of_turn(message, books):
        yield out_of_turn
        return
    if books.today >= (deadline := books.calendar.late_from(message.month)) and message.month not in books.admitted:
        text = say("It had to be in before {date}. Ask the TSO to admit it, and send it again.", date=deadline)
        yield Code.LATE.because(text, place)
    wrong_months = list(check_months(message.mmcf, message.month, place))
    for combination, series in message.series.items():
        wrong_months += check_months(series, message.month, message.place_of(combination))
    if wrong_months:
        yield from wrong_months
        return
    previous = books.latest.get(point)
    yield from _parties(message, books)
    yield from _activity(message, books.points[point], is_first=previous is None)
    if previous:
        yield from _against_previous(message, previous)
    yield from _balance(message, books)


def _out_of_turn(message: RnInfo, books: Books) -> Fault | None:
    point, month, place = message.network_point, iso_month(message.month), message.place
    if (point, message.month) in books.accepted:
        text = say(
            "The message of {point} for {month} was accepted before, and cannot be updated.", point=point, month=month
        )
        return Code.ALREADY_ACCEPTED.because(text, place)
    if message.header.message_id in books.used_ids:
        text = say("Another message has the id “{value}”.", value=message.header.message_id)
        return Code.SEMANTICS.because(text, place)
    if message.month >= month_of(books.today):
        return Code.SEMANTICS.because(say("The month {month} is not over yet.", month=month), place)
    if (latest := books.latest.get(point)) and latest.month > message.month:
        text = say("{point} has a message for a later month, {month}.", point=point, month=iso_month(latest.month))
        return Code.OTHER.because(text, place)
    if message.month in books.settled:
        text = say("The RSINFO for {month} has gone out. Report the differences in the next month.", month=month)
        return Code.OTHER.because(text, place)
    return None


def _parties(message: RnInfo, books: Books) -> Iterator[Fault]:
    found: dict[tuple[str, str], Fault] = {}
    for combination, series in message.series.items():
        place = message.place_of(combination)
        for role in ROLES:
            if (role, party := getattr(combination, role)) in found:
                continue
            if party not in books.licences:
                text = say("{party} is not a known market party.", party=party)
                found[role, party] = Code.UNKNOWN_PARTY.because(text, place)
                continue
            licence = books.licences[party].get(role)
            outside = [
                month for month, (_, new) in series.items() if not licence or (new and not licence.touches(month))
            ]
            if outside:
                as_what = say("shipper") if role == "shipper" else say("supplier")
                text = say(
                    "{party} is not registered as a {role} in {month}.",
                    party=party,
                    role=as_what,
                    month=iso_month(max(outside)),
                )
                found[role, party] = Code.UNREGISTERED_PARTY.because(text, place)
    yield from found.values()


def _activity(message: RnInfo, active: Period, is_first: bool) -> Iterator[Fault]:
    """After a first message, 56G governs the old energy: it must be able to go back to zero."""
    for month, mmcf in message.mmcf.items():
        is_active, name = active.touches(month), iso_month(month)
        if mmcf != int(is_active) and (month >= _MMCF_IS_ONE_FROM or not is_active):
            text = say("The MMCF of {month} must be {expected}.", month=name, expected=int(is_active))
            yield Code.SEMANTICS.because(text, message.place)
        for combination, series in () if is_active else message.series.items():
            if series[month][_NEW] or (is_first and series[month][_OLD]):
                text = say("The network point is not active in {month}, so its energy must be 0.", month=name)
                yield Code.SEMANTICS.because(text, message.place_of(combination))
                break


def _against_previous(message: RnInfo, previous: RnInfo) -> Iterator[Fault]:
    shared = [month for month in window(message.month) if month <= previous.month]
    was, old = _totals(previous, shared, _NEW), _totals(message, shared, _OLD)
    for shipper, supplier, month in sorted(key for key in was.keys() | old.keys() if was[key] != old[key]):
        text = say(
            "Shipper {shipper} with supplier {supplier}, {month}: the old energy is {old} MJ, but the previous "
            "message’s new energy was {new} MJ.",
            shipper=shipper,
            supplier=supplier,
            month=iso_month(month),
            old=Decimal(old[shipper, supplier, month]),
            new=Decimal(was[shipper, supplier, month]),
        )
        own = (each for each in message.places if each[:2] == (shipper, supplier))
        yield Code.OLD_DIFFERS.because(text, message.place_of(next(own, Combination(shipper, supplier, ""))))
    for combination in must_stay(previous):
        if combination not in message.series:
            text = say(
                "The combination {combination} is missing. It may drop out only after 17 months of zeros.",
                combination=" / ".join(combination),
            )
            yield Code.SEMANTICS.because(text, message.place)


def _totals(message: RnInfo, months: Sequence[date], which: int) -> Counter[tuple[str, str, date]]:
    """By shipper, supplier and month: energy may move between user categories."""
    totals: Counter[tuple[str, str, date]] = Counter()
    for (shipper, supplier, _), series in message.series.items():
        for month in months:
            totals[shipper, supplier, month] += series[month][which]
    return totals


def _balance(message: RnInfo, books: Books) -> Iterator[Fault]:
    for month in window(message.month):
        old, new = (sum(series[month][which] for series in message.series.values()) for which in (_OLD, _NEW))
        if old != new and (message.network_point, month) not in books.corrections:
            text = say(
                "{point}, {month}: the old energy adds up to {old} MJ and the new to {new} MJ, and the TSO has "
                "registered no measurement correction.",
                point=message.network_point,
                month=iso_month(month),
                old=Decimal(old),
                new=Decimal(new),
            )
            yield Code.UNBALANCED.because(text, message.place)
