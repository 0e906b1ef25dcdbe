"""Sends MIA 2.1's KCF, KCFD, BROADCAST, ICFDAI and GRF."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal

from common.faults import Refused
from common.gas_time import GAS, month_of
from common.messages import say
from core.parties.models import Party
from formats.mia.messages import records, write_message
from market import outbox
from market.allocation.figures import CONSUMPTION, PRODUCTION, monthly_totals
from market.allocation.models import Calculation, CalculationKind, GosMonth
from market.allocation.outgoing.headers import header_to, require_glns
from market.allocation.queries.profiles import profiles
from market.allocation.steps.machine import Event, numbers_of
from market.calculations.coverage import Coverage
from market.calculations.exact import ONE, as_decimal
from market.models import MarketMessage
from market.processes import Process
from metering.spans import Span

DIRECTIONS = {CONSUMPTION: records.CONSUMPTION, PRODUCTION: records.PRODUCTION}


def send_kcf(subject: str, span: Span, dsos: Collection[Party]) -> list[MarketMessage]:
    require_glns(dsos)
    lines = []
    for slp, profile in profiles(span.first, span.last).items():
        if None in (kcfs := profile.kcfs):
            message = say(
                "Profile {slp} lacks a standard or a real value in {count} hours, from gas day {day} on.",
                slp=slp,
                count=kcfs.count(None),
                day=GAS.day_of(span.start_of(kcfs.index(None))),
            )
            raise Refused.because(message)
        lines += [records.Kcf(day, slp, factors) for day, factors in _by_day(span, kcfs)]
    lines.sort(key=lambda line: line.day)
    name = f"{span.first:%Y%m}" if subject == "KCF" else f"{span.first:%Y%m%d}"
    return [_send(dso, subject, lines, name, month_of(span.first)) for dso in dsos]


def announce(month: GosMonth, news: str) -> None:
    """Send each DSO a BROADCAST. It names the last message that came in, even if the TSO moved the month."""
    seats = list(month.seats.select_related("dso"))
    at, answer = max((seat.answered_at, seat.answer) for seat in seats if seat.answered_at)
    subject = "FLXALL" if answer == Event.ALLOCATION else "FEEDBACK"
    line = records.Broadcast(month.month, month.gos.ean, month.grf_version, at, subject, news)
    for seat in seats:
        _send_about(month, seat.dso, "BROADCAST", [line])


def send_calculation(month: GosMonth, made: Calculation) -> None:
    allocations = list(month.allocations.filter(pk__in=made.allocation_ids).select_related("dso"))
    whole = monthly_totals(each.series for each in allocations)
    icf, dai = made.icf or Decimal(0), Decimal(Coverage(made.result.icf, made.result.dai).dai_kwh)
    factors = [ONE if factor is None else factor for factor in made.result.grf or ()]
    about = month.gos.ean, month.grf_version
    for allocation in allocations:
        version = records.Version(*numbers_of(allocation.number))
        if made.kind == CalculationKind.GRF:
            days = [records.Grf(day, *about, version, values) for day, values in _by_day(month.span, factors)]
            _send_about(month, allocation.dso, "GRF", days)
            continue
        own = monthly_totals([allocation.series])
        lines = [
            records.IcfDai(
                month.month,
                *about,
                month.icfdai_version,
                icf,
                dai,
                version,
                key.segment,
                DIRECTIONS[key.direction],
                key.shipper,
                as_decimal(own.get(key, 0)),
                as_decimal(total),
            )
            for key, total in whole.items()
        ]
        _send_about(month, allocation.dso, "ICFDAI", lines)


def _by_day(span: Span, values: Sequence[int | None]) -> Iterator[tuple[date, Sequence[int | None]]]:
    for day, start, length in zip(span.days, span.day_starts.tolist(), span.lengths.tolist(), strict=True):
        yield day, values[start : start + length]


def _send_about(month: GosMonth, dso: Party, subject: str, lines: Sequence[records.Record]) -> None:
    _send(dso, subject, lines, f"{month.gos.ean}_{month.month:%Y%m}_{month.turn}", month.month, month.audit_topic)


def _send(
    dso: Party, subject: str, lines: Sequence[records.Record], name: str, month: date, topic: str = ""
) -> MarketMessage:
    data = write_message(subject, header_to(dso), lines)
    return outbox.send(
        Process.ALLOCATION, subject, f"{subject}_{name}.txt", data, dso, dso_id=dso.pk, month=month, topic=topic
    )
