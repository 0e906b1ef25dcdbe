"""The sum of a correction. No Django.

It works in Python's integers, in steps so small that a month's sum rounds as the exact one does.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS, HOUR, last_of_month, months_between
from compliance.columns import POINTS
from compliance.energy.columns import RAMP, TYPED_MONTHS
from formats.readings import MISSING, MOST_PLACES

MILLION: int = 10**MOST_PLACES
# The steps in a millionth.
_STEPS = 10**12
_HUNDREDTH = MILLION // 100


@dataclass(frozen=True)
class Terms:
    """What the parties choose. With a `curve`, `error` is its mean, for the hours whose flow is not known.

    `goses` has each GOS's id with the first and last day on which the station fed it.
    """

    start: datetime
    end: datetime
    shape: str
    error: Decimal | None
    curve: str = ""
    energy_only: bool = False
    typed_months: str = ""
    goses: tuple[tuple[int, date, date], ...] = ()

    @property
    def size(self) -> int:
        return (self.end - self.start) // HOUR

    @property
    def days(self) -> tuple[date, date]:
        return GAS.day_of(self.start), GAS.day_of(self.end - HOUR)

    def hours_of(self, first: date, last: date) -> slice:
        """Return the hours of the period that lie in these gas days."""
        start, end = ((moment - self.start) // HOUR for moment in (GAS.start(first), GAS.end(last)))
        return slice(min(max(start, 0), self.size), min(max(end, 0), self.size))


class Hours(NamedTuple):
    """What a line measured in each hour, in millionths or `MISSING`. `flow` is the meter's own, in m³/h."""

    energy: NDArray[np.int64]
    volume: NDArray[np.int64]
    flow: NDArray[np.int64]


def rounded(value: int, step: int) -> int:
    """Divide, and round halves away from zero."""
    size = (2 * abs(value) + step) // (2 * step)
    return -size if value < 0 else size


def kwh(steps: NDArray[Any]) -> int:
    # The first rounding takes out what the divisions have cut off, so that an exact half stays one.
    return rounded(rounded(sum(steps), MILLION), _STEPS)


def typed_energy(text: str) -> dict[date, Decimal]:
    return {date(int(row["year"]), int(row["month"]), 1): row["energy"] for row in TYPED_MONTHS.rows(text)}


class Sum:
    """A correction's amounts. Without an error there are none."""

    def __init__(self, terms: Terms, hours: Hours) -> None:
        self.terms, self.hours = terms, hours
        self.has_data: NDArray[np.bool_] = hours.energy != MISSING
        self.is_typed = np.zeros(terms.size, bool)
        self.energy = np.where(self.has_data, hours.energy, 0).astype(object) * _STEPS
        for month, energy in typed_energy(terms.typed_months).items():
            self._spread(terms.hours_of(month, last_of_month(month)), int(energy * MILLION) * _STEPS)
        self.amounts = self._corrections_of(self.energy)

    def _spread(self, month: slice, typed: int) -> None:
        """Share what the hourly data lacks of a month's typed energy evenly among its hours without data."""
        gaps, known = ~self.has_data[month], sum(self.energy[month])
        if gaps.any() and abs(known) <= abs(typed):
            self.energy[month][gaps] = (typed - known) // int(gaps.sum())
            self.is_typed[month] = gaps

    @cached_property
    def errors(self) -> tuple[NDArray[Any], int]:
        """Each hour's error, as numerators and their denominator."""
        terms, flow = self.terms, self.hours.flow
        errors = np.full(terms.size, int((terms.error or 0) * MILLION / 100))
        if points := POINTS.rows(terms.curve):
            flows, at_flow = ([float(point[name]) for point in points] for name in ("flow", "error"))
            errors = np.where(flow == MISSING, errors, np.rint(np.interp(flow / MILLION, flows, at_flow) * 10_000))
        numerators = errors.astype(np.int64).astype(object)
        if terms.shape == RAMP:
            return numerators * np.arange(1, 2 * terms.size, 2).astype(object), MILLION * 2 * terms.size
        return numerators, MILLION

    def _corrections_of(self, measured: NDArray[Any]) -> NDArray[Any]:
        numerators, denominator = self.errors
        amounts: NDArray[Any] = -measured * numerators // (denominator + numerators)
        return amounts

    def layer(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return what to add to each hour's energy and volume, in millionths. Typed energy has no hours to add to.

        The amounts are whole hundredths, as values in files are. Each carries its remainder on, so the sum stays right.
        """
        volume = np.where((self.hours.volume == MISSING) | self.terms.energy_only, 0, self.hours.volume)
        both = np.where(self.has_data, self.amounts, 0), self._corrections_of(volume.astype(object) * _STEPS)
        step = _STEPS * _HUNDREDTH
        running = (((each.cumsum() + step // 2) // step).astype(np.int64) for each in both)
        energy, volume = (np.diff(each, prepend=0) * _HUNDREDTH for each in running)
        return energy, volume

    def measured_in(self, hours: slice) -> Decimal | None:
        if not (self.has_data | self.is_typed)[hours].any():
            return None
        return Decimal(rounded(sum(self.energy[hours]), _STEPS)) / MILLION

    def correction_in(self, hours: slice) -> Decimal:
        return Decimal(rounded(sum(self.amounts[hours]), _STEPS)) / MILLION

    @cached_property
    def months(self) -> list[dict[str, Any]]:
        return [self._month(month) for month in months_between(*self.terms.days)]

    @property
    def total(self) -> int | None:
        """The sum of the rounded months, or None if no month has a figure."""
        known = [month["correction_kwh"] for month in self.months if month["correction_kwh"] is not None]
        return sum(known) if known else None

    def _month(self, month: date) -> dict[str, Any]:
        hours = self.terms.hours_of(month, last_of_month(month))
        measured = self.measured_in(hours)
        total = None if measured is None or self.terms.error is None else kwh(self.amounts[hours])
        return {
            "month": f"{month:%Y-%m}",
            "hours": hours.stop - hours.start,
            "hours_without_data": int((~self.has_data[hours]).sum()),
            "typed": bool(self.is_typed[hours].any()),
            "measured_kwh": None if measured is None else f"{measured:f}",
            "correction_kwh": total,
            "goses": [] if total is None else list(self._per_gos(month, total)),
        }

    def _per_gos(self, month: date, total: int) -> Iterator[dict[str, Any]]:
        """Split a month among its GOS, and none for other days. The last part takes what rounding leaves."""
        hours = self.terms.hours_of(month, last_of_month(month))
        owners = np.zeros(self.terms.size, np.int64)
        for gos, first, last in self.terms.goses:
            owners[self.terms.hours_of(first, last)] = gos
        *others, final = dict.fromkeys(owners[hours].tolist())
        parts = {gos: kwh(self.amounts[hours][owners[hours] == gos]) for gos in others}
        for gos, part in (parts | {final: total - sum(parts.values())}).items():
            yield {"gos": gos or None, "correction_kwh": part}
