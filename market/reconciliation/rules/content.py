"""Checks the figures of an RNINFO that has its 17 months."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from common.faults import Fault
from common.messages import say
from formats.tables.months import iso_month
from market.reconciliation.rules.calendar import Period, window
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Combination, RnInfo
from market.reconciliation.rules.rninfo import ROLES, must_stay

# By GLN, and then by role.
Licences = Mapping[str, Mapping[str, Period]]

_MMCF_IS_ONE_FROM = date(2015, 1, 1)
_OLD, _NEW = 0, 1


def check_parties(message: RnInfo, licences: Licences) -> Iterator[Fault]:
    found: dict[tuple[str, str], Fault] = {}
    for combination, series in message.series.items():
        place = message.place_of(combination)
        for role in ROLES:
            if (role, party := getattr(combination, role)) in found:
                continue
            if party not in licences:
                text = say("{party} is not a known market party.", party=party)
                found[role, party] = Code.UNKNOWN_PARTY.because(text, place)
                continue
            licence = licences[party].get(role)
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


def check_activity(message: RnInfo, active: Period, is_first: bool) -> Iterator[Fault]:
    """Check the MMCF, and that there is no energy in months in which the point is not active.

    Old energy is checked only in a first message. After that 56G governs it, so that it can be corrected to zero.
    """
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


def check_against_previous(message: RnInfo, previous: RnInfo) -> Iterator[Fault]:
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
    """Sum by shipper, supplier and month, because energy may move between user categories."""
    totals: Counter[tuple[str, str, date]] = Counter()
    for (shipper, supplier, _), series in message.series.items():
        for month in months:
            totals[shipper, supplier, month] += series[month][which]
    return totals


def check_balance(message: RnInfo, corrections: Collection[tuple[str, date]]) -> Iterator[Fault]:
    for month in window(message.month):
        old, new = (sum(series[month][which] for series in message.series.values()) for which in (_OLD, _NEW))
        if old != new and (message.network_point, month) not in corrections:
            text = say(
                "{point}, {month}: the old energy adds up to {old} MJ and the new to {new} MJ, and the TSO has "
                "registered no measurement correction.",
                point=message.network_point,
                month=iso_month(month),
                old=Decimal(old),
                new=Decimal(new),
            )
            yield Code.UNBALANCED.because(text, message.place)
