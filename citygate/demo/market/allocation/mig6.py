"""A month in MIG 6's tables."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from accounts.helpdesk.queries import working_days
from citygate.demo.market.allocation.participants import Dso, Participants, by_day, days_of, total
from citygate.demo.metering import usual_shares, weather
from common.gas_time import last_of_month
from core.scope import acting_as
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_csv
from market.allocation import services
from market.allocation.columns import AMR, HOURS
from market.allocation.figures import CONSUMPTION, PRODUCTION, Key
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import infeed_of
from market.allocation.steps.deadlines import INFEED
from market.allocation.steps.machine import Event
from market.calculations.exact import added, as_decimal
from market.calculations.factors import rlp0
from market.calculations.monthly import allocate_month, rlp1

_Series = Mapping[Key, list[int]]


def publish(participants: Participants, month: date) -> None:
    """Run a month up to its publication. The second DSO first forgets the 25th hour, and then its EMV customers."""
    opened, (polders, heides) = _prepare(participants, month)
    polder, heide = participants.dsos
    due = working_days().from_month(month.year, month.month, INFEED)
    services.send_due(due, due)
    incomplete = {key: values for key, values in heides.items() if key.segment != "EMV"}
    polder.load(_allocation(opened, polders, "0.1.0.0"))
    heide.send_faulty(_allocation(opened, incomplete, "0.1.0.0", hours=24))
    heide.load(_allocation(opened, incomplete, "0.1.0.0"))
    with acting_as(participants.tso):
        services.decide(opened, Event.REJECT, "Fictional: part of the infeed is not allocated. Is a segment missing?")
    for dso, series in ((polder, polders), (heide, heides)):
        dso.load(_allocation(opened, series, "0.2.0.0"))
    with acting_as(participants.tso):
        services.decide(opened, Event.ACCEPT)
    for dso in participants.dsos:
        with acting_as(dso.user.viewer()):
            services.respond(opened, Event.AGREE)


def await_decision(participants: Participants, month: date) -> None:
    opened, allocations = _prepare(participants, month)
    for dso, series in zip(participants.dsos, allocations, strict=True):
        dso.load(_allocation(opened, series, "0.1.0.0"))


def declare(participants: Participants, month: date) -> None:
    shared, values = ("gos", "first_day", "last_day", "shipper"), (participants.gos.ean, month, last_of_month(month))
    for dso in participants.dsos:
        held = [(*values, each.shipper, each.segment, as_decimal(dso.yearly(each))) for each in dso.holdings]
        dso.load(_table(f"portfolios-{month:%Y-%m}", (*shared, "segment", "yearly_volume"), held))
        sites = [
            (*values, each.shipper, each.ean, each.name, "production" if each.direction == PRODUCTION else "offtake")
            for each in dso.sites
        ]
        dso.load(_table(f"switches-{month:%Y-%m}", (*shared, "ean", "name", "direction"), sites))


def _prepare(participants: Participants, month: date) -> tuple[GosMonth, list[_Series]]:
    """Open a month, and return it with the allocation that the clearing house would make for each DSO."""
    declare(participants, month)
    for dso in participants.dsos:
        dso.load(dso.metering(days_of(month)))
    opened = participants.open(month)
    infeed = [value or 0 for value in infeed_of(opened).values]
    metered, hours = [dso.metered(month, AMR) for dso in participants.dsos], len(infeed)
    left = rlp0(infeed, total(metered, PRODUCTION, hours), total(metered, CONSUMPTION, hours))

    shape = [part * weather(day) for day in days_of(month) for part in usual_shares(day)]
    smart = {key: [round(volume * part) for part in shape] for key, volume in _yearly(participants, "SMR3").items()}
    read = {key: round(volume * sum(shape)) for key, volume in _yearly(participants, "RMV").items()}
    curve = rlp1(left, added(list(smart.values()), hours))
    profiled = smart | allocate_month(curve, read, _yearly(participants, "EMV", "EAV")).series
    return opened, [
        own | {key: values for (holder, key), values in profiled.items() if holder is dso}
        for dso, own in zip(participants.dsos, metered, strict=True)
    ]


def _yearly(participants: Participants, *segments: str) -> dict[tuple[Dso, Key], int]:
    return {
        (dso, Key(each.shipper, each.segment, CONSUMPTION)): dso.yearly(each)
        for dso in participants.dsos
        for each in dso.holdings
        if each.segment in segments
    }


def _allocation(month: GosMonth, series: _Series, version: str, hours: int = len(HOURS)) -> InputFile:
    header = ("gos", "version", "gas_day", "shipper", "segment", "direction", *(each.name for each in HOURS[:hours]))
    rows = (
        (month.gos.ean, version, day, *key, *[*map(as_decimal, own), None, None][:hours])
        for key, values in series.items()
        for day, own in by_day(month.month, values)
    )
    return _table(f"allocation-{month.month:%Y-%m}-v{version}", header, rows)


def _table(name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> InputFile:
    return InputFile(f"fictional-{name}.csv", to_csv(Output(name, header, rows)))
