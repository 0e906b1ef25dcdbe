"""Combines the uncertainties of a line's independent parts into that of its energy, as the GUM does. No Django.

Energy is volume × conversion factor × calorific value, so the parts' relative uncertainties add in squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from common.faults import Refused
from compliance import gas

COVERAGE = 2
# A test that does not state its uncertainty is taken to be this many times as accurate as the tolerance.
TEST_RATIO = 3
_RECTANGULAR = Decimal(3).sqrt()


@dataclass(frozen=True, slots=True)
class Part:
    """One part of a chain. `error` is what its latest test left uncorrected, and `of_test` that test's uncertainty.

    These and the `tolerance` are in the part's own unit. `sensitivity` turns that into percent of the energy.
    """

    tolerance: Decimal
    error: Decimal | None = None
    of_test: Decimal | None = None
    sensitivity: Decimal = Decimal(1)

    @property
    def is_assumed(self) -> bool:
        return self.error is None or self.of_test is None

    @property
    def standard_uncertainty(self) -> Decimal:
        """Return it in percent of the energy. An error, or else the tolerance, bounds a rectangular distribution."""
        if self.error is None:
            return self.tolerance / _RECTANGULAR * self.sensitivity
        of_test = self.tolerance / TEST_RATIO if self.of_test is None else self.of_test
        return ((of_test / COVERAGE) ** 2 + (self.error / _RECTANGULAR) ** 2).sqrt() * self.sensitivity


def combined(parts: Sequence[Part]) -> tuple[Decimal, list[Decimal]]:
    """Return the expanded uncertainty, and each part's share of its square. Both are in percent."""
    squares = [part.standard_uncertainty**2 for part in parts]
    total = sum(squares, Decimal(0))
    return COVERAGE * total.sqrt(), [100 * each / total if total else each for each in squares]


def sensitivities(used: gas.Gas, pressure: Decimal, celsius: Decimal) -> tuple[Decimal, Decimal]:
    """Return by how many percent the conversion factor moves for 1% of the pressure, and for 1 K."""
    try:
        factor = gas.conversion(used, pressure, celsius).factor
        higher = gas.conversion(used, pressure * Decimal("1.01"), celsius).factor
        warmer = gas.conversion(used, pressure, celsius + 1).factor
    except Refused:  # at the edge of the method's range, an ideal gas has to do
        return Decimal(1), 100 / (gas.NORMAL_TEMPERATURE + celsius)
    return 100 * (higher / factor - 1), 100 * (1 - warmer / factor)
