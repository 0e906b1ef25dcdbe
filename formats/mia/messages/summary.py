"""Summarises a message for `citygate inspect`."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from common.gas_time import FILE_TIME
from formats.mia.messages.catalogue import SPECS
from formats.mia.messages.reading import read_message
from formats.mia.messages.records import CONSUMPTION, GRF_APPLIED, TOTAL, Allocation, IcfDai, Portfolio
from formats.readings.files import Report
from formats.readings.summary import Summary
from formats.tables.sources import InputFile


def report_on(source: InputFile) -> Report:
    message = read_message(source)
    records, period = message.records, SPECS[message.subject].layout.period
    periods: set[tuple[date, ...]] = set(zip(*(map(attrgetter(name), records) for name in period.to), strict=True))
    hours = [hour.astimezone(FILE_TIME) for each in periods for hour in period.write(*each)]
    amounts = list(_energy(records))
    summary = Summary(
        f"mia/{message.subject}",
        len({record.line for record in records}),
        {"KWH": sum(amounts, Decimal("0.00"))} if amounts else {},
        min(hours, default=None),
        max(hours, default=None),
    )
    return Report(summary, message.faults, message.refused)


def _energy(records: list[Any]) -> Iterator[Decimal]:
    """Yield the amounts to add up: consumption only, as in a metering file, and no totals that repeat other lines."""
    for record in records:
        match record:
            case Portfolio():
                yield record.yearly_volume
            case IcfDai() if record.direction == CONSUMPTION:
                yield record.total_dso
            case Allocation() if record.direction == CONSUMPTION and record.profile not in (GRF_APPLIED, TOTAL):
                yield Decimal(sum(filter(None, record.values))).scaleb(-2)
