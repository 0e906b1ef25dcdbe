"""Stores a calculation with its inputs, and reproduces it from them. Call these unscoped."""

import zlib
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal

from market.allocation.figures import Inputs, Result, calculate
from market.allocation.models import Allocation, Calculation, CalculationKind, GosMonth
from market.allocation.packing import fingerprint, pack
from market.allocation.queries.results import last_calculation, latest_allocations
from market.allocation.steps.machine import State
from market.calculations.exact import FACTOR_PLACES, ONE, as_decimal
from market.processes import Edition

# The largest ICF that a message can hold. Only an infeed of almost zero gives more.
_LARGEST_ICF = 10**9 * ONE


def store(month: GosMonth, kind: CalculationKind, state: State, infeed: list[int], added: list[int]) -> Calculation:
    """Calculate and save an ICF-DAI or a GRF. `state` is the month's state after it."""
    applied = last_calculation(month, CalculationKind.GRF)
    number = f"{state.grf}.{state.icfdai}" if month.edition == Edition.MIA21 else str(state.icfdai)
    made = Calculation(
        month=month,
        kind=kind,
        number=str(state.grf) if kind is CalculationKind.GRF else number,
        packed_inputs=pack(
            [infeed, latest_allocations(month), applied and applied.result.grf, *([added] if added else [])]
        ),
    )
    inputs = _inputs(made)
    result = calculate(inputs, new_grf=kind is CalculationKind.GRF)
    made.packed_result, made.fingerprint = pack(asdict(result)), _fingerprint(inputs)
    made.icf, made.dai = _figures(result)
    made.save()
    return made


def reproduce(calculation: Calculation) -> Result:
    """Calculate again from the stored infeed, allocations and GRF, without today's metering or master data."""
    return calculate(_inputs(calculation), new_grf=calculation.kind == CalculationKind.GRF)


def is_reproducible(calculation: Calculation) -> bool:
    try:
        result = reproduce(calculation)
        same_inputs = _fingerprint(_inputs(calculation)) == calculation.fingerprint
        return same_inputs and result == calculation.result and _figures(result) == (calculation.icf, calculation.dai)
    except (zlib.error, ValueError, TypeError):  # damaged bytes
        return False


def irreproducible() -> Iterator[str]:
    for calculation in Calculation.objects.select_related("month__gos").order_by("pk").iterator(100):
        if not is_reproducible(calculation):
            yield f"The allocation {calculation} does not follow from its stored inputs."


def _inputs(calculation: Calculation) -> Inputs:
    allocations = {each.pk: each.series for each in Allocation.objects.filter(pk__in=calculation.allocation_ids)}
    signed = calculation.month.edition == Edition.MIG6
    return Inputs(calculation.infeed, dict(sorted(allocations.items())), calculation.applied_grf, signed)


def _fingerprint(inputs: Inputs) -> str:
    return fingerprint([inputs.infeed, [list(each.items()) for each in inputs.allocations.values()], inputs.grf])


def _figures(result: Result) -> tuple[Decimal | None, Decimal]:
    has_icf = result.icf is not None and abs(result.icf) < _LARGEST_ICF
    return as_decimal(result.icf or 0, FACTOR_PLACES) if has_icf else None, as_decimal(result.dai)
