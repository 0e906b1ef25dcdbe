"""ICF and DAI: how well a month's allocation covers a GOS's infeed (MIA 2.1, 2.3.6; MIG 6, 5.3.5)."""

from dataclasses import dataclass

from market.calculations.exact import KWH, ONE, divide


@dataclass(frozen=True, slots=True)
class Coverage:
    """A month's ICF and DAI. `icf` is None if energy is allocated though none was supplied. `dai` is in hundredths."""

    icf: int | None
    dai: int

    @property
    def dai_kwh(self) -> int:
        """Return the DAI in whole kWh, as a message gives it."""
        return divide(self.dai, KWH)


def coverage(allocated: int, infeed: int, production: int, *, signed: bool) -> Coverage:
    """Calculate ICF and DAI from a month's totals.

    `allocated` is consumption alone. MIG 6's DAI is `signed`: it is negative if too little is allocated.
    """
    supplied = infeed + production
    difference = allocated - supplied
    if not difference:
        return Coverage(ONE, 0)
    return Coverage(divide(allocated * ONE, supplied) if supplied else None, difference if signed else abs(difference))
