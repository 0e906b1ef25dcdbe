"""ICF and DAI: how well a month's allocation covers a GOS's infeed (MIA 2.1, 2.3.6; MIG 6, 5.3.5)."""

from dataclasses import dataclass

from market.calculations.exact import KWH, ONE, divide


@dataclass(frozen=True, slots=True)
class Coverage:
    """`icf` is None where energy is allocated though there was none. `dai` is in hundredths, like all energy."""

    icf: int | None
    dai: int

    @property
    def dai_kwh(self) -> int:
        """As a message gives it: without decimals."""
        return divide(self.dai, KWH)


def coverage(allocated: int, infeed: int, production: int, *, signed: bool) -> Coverage:
    """From a month's totals; `allocated` is consumption alone. MIG 6's DAI is `signed`: below zero is not allocated."""
    supplied = infeed + production
    difference = allocated - supplied
    if not difference:
        return Coverage(ONE, 0)
    return Coverage(divide(allocated * ONE, supplied) if supplied else None, difference if signed else abs(difference))
