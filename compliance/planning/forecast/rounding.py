"""Forecast amounts as pages show them. They rest on guesses, so a page gives three digits of its largest amount."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

from common.messages import Translator
from compliance.planning.forecast.costs import Totals

_DIGITS, _FINEST = 3, 100


def step_for(amounts: Iterable[Decimal | int]) -> int:
    """Return the number of euro to round these amounts to."""
    digits = len(str(int(max(amounts, default=0))))
    return max(_FINEST, int(10 ** (digits - _DIGITS)))


def step_dividing(limit: int, step: int) -> int:
    """Return `step`, or the finer one that `limit` is a multiple of. Rounding then keeps what fits within the limit."""
    while limit % step:
        step //= 10
    return step


def rounded(amount: Decimal, step: int) -> Decimal:
    return (amount / step).quantize(Decimal(1), ROUND_HALF_UP) * step


def rounded_up(amount: Decimal, step: int) -> Decimal:
    return (amount / step).quantize(Decimal(1), ROUND_CEILING) * step


def in_thousands(amount: Decimal | int, step: int, words: Translator) -> str:
    """Write an amount for a chart, rounded to `step`."""
    return words.value(round(rounded(Decimal(amount), step) / 1000, 1 if step < 1000 and amount else 0))


def rounded_parts(parts: Sequence[Decimal], step: int, total: Decimal) -> list[Decimal]:
    """Round each part up or down so that they add up to `total`. Those with the largest remainders go up."""
    lower = [part // step * step for part in parts]
    by_remainder = sorted(range(len(parts)), key=lambda index: lower[index] - parts[index])
    raised = by_remainder[: int((total - sum(lower)) / step)]
    return [Decimal(int(part) + step * (index in raised)) for index, part in enumerate(lower)]


def rounded_rows(rows: Sequence[Totals], step: int) -> list[Totals]:
    """Round rows so that they add up to their rounded sum, and each row's parts to its total."""
    exact = [each.total for each in rows]
    totals = rounded_parts(exact, step, rounded(sum(exact, Decimal()), step))
    return [_adding_up_to(total, each, step) for each, total in zip(rows, totals, strict=True)]


def rounded_totals(totals: Totals, step: int) -> Totals:
    return _adding_up_to(rounded(totals.total, step), totals, step)


def _adding_up_to(total: Decimal, exact: Totals, step: int) -> Totals:
    tso, dso, unallocated = rounded_parts((exact.borne_by_tso, exact.borne_by_dso, exact.unallocated), step, total)
    return replace(exact, borne_by_tso=tso, borne_by_dso=dso, unallocated=unallocated)
