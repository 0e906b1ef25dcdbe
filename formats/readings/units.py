"""The market's unit codes, and two of our own for what comes with a value."""

from enum import StrEnum

# A value has at most this many decimals and stays under this size, so that sums of integers are exact.
MOST_PLACES = 6
VALUE_LIMIT = 10**9


class Unit(StrEnum):
    D90 = "D90"
    MTQ = "MTQ"
    KWH = "KWH"
    KWT = "KWT"  # a mean power over the interval, not an energy
    KVR = "KVR"
    KRH = "KRH"
    GCV = "GCV"
    WEIGHT = "WEIGHT"

    @property
    def is_measured(self) -> bool:
        """Whether values in this unit can be added up, unlike the factors that come with them."""
        return self not in (Unit.GCV, Unit.WEIGHT)


UNIT_NAMES = {
    Unit.D90: "m³(n)",
    Unit.MTQ: "m³",
    Unit.KWH: "kWh",
    Unit.KWT: "kW",
    Unit.KVR: "kvar",
    Unit.KRH: "kvarh",
    Unit.GCV: "kWh/m³(n)",
    Unit.WEIGHT: "",
}
