"""MIA 2.1's control lines (6.12): S88 repeats the GRF that was applied, and S98 sums a shipper's other lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.messages.records import GRF_APPLIED, TOTAL
from market.allocation.importers.allocations import Line
from market.allocation.importers.base import Objection
from market.allocation.models import CalculationKind, GosMonth
from market.allocation.queries.results import last_calculation
from market.calculations.exact import ENERGY_PLACES, FACTOR_PLACES, ONE, as_decimal, divide

_ROUNDINGS = [10**dropped for dropped in range(FACTOR_PLACES - ENERGY_PLACES + 1)]


class _Difference(NamedTuple):
    hour: int
    given: Decimal
    expected: Decimal


def compare(controls: Sequence[Line], energy: Sequence[Line], month: GosMonth) -> Iterator[Objection]:
    """Yield an objection for each control line that differs, at its first such hour."""
    sent = last_calculation(month, CalculationKind.GRF)
    grf = [ONE if each is None else each for each in (sent and sent.result.grf) or [ONE] * month.span.size]
    summed: defaultdict[tuple[str, str, date], list[Sequence[int]]] = defaultdict(list)
    for line in energy:
        summed[line.key.shipper, line.key.direction, line.day].append(line.values)
    for line in controls:
        if line.key.segment == GRF_APPLIED:
            found = _from_grf(line.values, grf[int(month.span.day_starts[line.day.day - 1]) :])
        else:
            found = _from_sum(line.values, summed[line.key.shipper, line.key.direction, line.day])
        if found is None:
            continue
        if line.key.segment == TOTAL:
            message = say(
                "S98 gives {given} kWh, but the shipper’s other lines add up to {expected} kWh.",
                given=found.given,
                expected=found.expected,
            )
        else:
            message = say("S88 gives {given}, but the GRF is {expected}.", given=found.given, expected=found.expected)
        yield Objection(BadValue(message, Code.INCONSISTENCY), line.row, f"VALUE{found.hour + 1:02}")


def _from_grf(values: Sequence[int], grf: Sequence[int]) -> _Difference | None:
    """Find the first hour that differs from the GRF. A DSO may round it, down to the contract's two decimals."""
    for hour, (given, factor) in enumerate(zip(values, grf, strict=False)):
        if not any(divide(factor, unit) * unit == given for unit in _ROUNDINGS):
            return _Difference(hour, as_decimal(given, FACTOR_PLACES), as_decimal(factor, FACTOR_PLACES))
    return None


def _from_sum(values: Sequence[int], terms: Sequence[Sequence[int]]) -> _Difference | None:
    """Find the first hour that differs from the sum. A DSO may sum before rounding: allow half a hundredth a term."""
    for hour, given in enumerate(values):
        if abs(given - (total := sum(each[hour] for each in terms))) > len(terms) // 2:
            return _Difference(hour, as_decimal(given), as_decimal(total))
    return None
