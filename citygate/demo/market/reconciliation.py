"""Two settled months of POLDER and HEIDE, one with a refused RNINFO. The open month lacks a message."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random

from accounts.models import User
from citygate.demo.fleet import gs1
from citygate.demo.loading import load
from common.dates import add_months
from common.gas_time import months_between
from core.exchange.services import receive
from core.scope import acting_as
from core.writing import commit
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_csv, to_xlsx
from market.reconciliation import queries
from market.reconciliation.files.documents import as_file, confirmation_document, rninfo_document
from market.reconciliation.files.tables import rninfo_table
from market.reconciliation.models import IssuedRsInfo
from market.reconciliation.rules.calendar import Period, window
from market.reconciliation.rules.messages import Combination, Header, RnInfo
from market.reconciliation.rules.rninfo import build
from market.reconciliation.services import reference_data, rsconf, rsinfo
from market.services import save_participant

_SHIPPERS = {gs1(f"20000000031{n}"): name for n, name in enumerate(("Duinroos Gas", "Maasoever Trading", "Veenlicht"))}
_SUPPLIERS = {gs1(f"20000000032{n}"): name for n, name in enumerate(("Haardvuur Energie", "Warmhof"))}
_POINTS = {
    gs1(f"2000000003300000{n}"): own
    for n, own in enumerate(
        (("Polder West", "POLDER"), ("Polder Oost", "POLDER"), ("Heide Noord", "HEIDE"), ("Heide Vaart", "HEIDE")), 1
    )
}
_CORRECTED, *_, _NEWEST = _POINTS
_COMBINATIONS = [
    Combination(shipper, supplier, category)
    for shipper, supplier in zip(_SHIPPERS, [*_SUPPLIERS, *_SUPPLIERS], strict=False)
    for category in ("G1A", "G2C")
]


def install(today: date, users: dict[str, User]) -> None:
    upcoming = queries.calendar().open_month(today)
    months = months_between(add_months(upcoming, -2), upcoming)
    started, corrected, tso = add_months(upcoming, -8), add_months(upcoming, -4), users["engineer@tso.example"].viewer()
    with acting_as(tso):
        for role, companies in (("shipper", _SHIPPERS), ("supplier", _SUPPLIERS)):
            for gln, name in companies.items():
                commit(save_participant, None, {"role": role, "gln": gln, "name": f"{name} (fictional)"})
        load(InputFile("fictional-network-points.xlsx", to_xlsx(_tables(months, started, corrected))))

    history = {point: list(_messages(point, months, started, corrected)) for point in _POINTS}
    for index, month in enumerate(months):
        for dso in ("POLDER", "HEIDE"):
            own = [history[point][index] for point, (_, code) in _POINTS.items() if code == dso]
            if month != upcoming:
                with acting_as(tso):
                    reason = "Loaded after the deadline, when the portal came into use."
                    commit(reference_data.save_admission, None, {"dso": dso, "month": month, "reason": reason})
            with acting_as((sender := users[f"engineer@{dso.lower()}.example"]).viewer()):
                if dso == "POLDER":
                    load(InputFile(f"fictional-rninfo-{iso_month(month)}.csv", to_csv(rninfo_table(own))))
                    continue
                if index == 1:
                    receive(_as_json([_mistyped(own[0])], queries.address_of(sender.party)), load=True)
                load(_as_json(own[:1] if month == upcoming else own, queries.address_of(sender.party)))
        if month != upcoming:
            with acting_as(tso):
                rsinfo.settle(month)
                # Of the second month, one shipper has yet to answer.
                for issued in IssuedRsInfo.objects.filter(month=month).order_by("pk")[index:]:
                    answer = confirmation_document(rsconf.check_issued(issued))
                    load(InputFile(f"fictional-rsconf-{issued.pk}.json", as_file("rsconf", [answer])))


def _tables(months: list[date], started: date, corrected: date) -> list[Output]:
    chance = Random(9)
    points = [(ean, *own, started if ean == _NEWEST else None) for ean, own in _POINTS.items()]
    priced = months_between(window(months[0])[0], months[-1])
    prices = [(iso_month(each), Decimal(chance.randrange(8_000_000, 13_000_000)).scaleb(-9)) for each in priced]
    correction = _CORRECTED, iso_month(corrected), "The volume converter counted too little for nine days."
    return [
        Output("network_points", ("network_point", "name", "dso", "active_from"), points),
        Output("prices", ("month", "price"), prices),
        Output("corrections", ("network_point", "month", "reason"), [correction]),
    ]


def _messages(point: str, months: list[date], started: date, corrected: date) -> Iterator[RnInfo]:
    """Yield a point's RNINFO for each month, in which new readings move some energy between the combinations."""
    chance, active = Random(point), Period(started if point == _NEWEST else None)
    energy = {
        (each, month): chance.randrange(900_000, 1_100_000) * (2 + abs(month.month - 7))
        for each in _COMBINATIONS
        for month in months_between(window(months[0])[0], months[-1])
    }
    for month in months:
        old, covered = dict(energy), [each for each in window(month) if active.touches(each)]
        for when in covered:
            for giver, taker in pairwise(_COMBINATIONS):
                moved = chance.randrange(-40_000, 50_000)
                energy[giver, when] -= moved
                energy[taker, when] += moved
        if point == _CORRECTED and month == months[1]:
            energy[_COMBINATIONS[0], corrected] += 180_000
        series = {each: {when: (old[each, when], energy[each, when]) for when in covered} for each in _COMBINATIONS}
        yield build(RnInfo(Header(), month, point, {}, series), active)


def _mistyped(message: RnInfo) -> RnInfo:
    """Return the message with one old value that is not last month's new one, which is refused with 56G."""
    series, month = dict(message.series[_COMBINATIONS[0]]), window(message.month)[5]
    series[month] = series[month][0] + 9_000, series[month][1] + 9_000
    return replace(message, series={**message.series, _COMBINATIONS[0]: series})


def _as_json(messages: list[RnInfo], sender: str) -> InputFile:
    tso, month = queries.tso_address(), iso_month(messages[0].month)
    addressed = (replace(each, header=Header(sender, tso, f"{month}/{each.network_point}")) for each in messages)
    return InputFile(f"fictional-rninfo-{month}.json", as_file("rninfo", map(rninfo_document, addressed)))
