"""Calculates a gas's compressibility and conversion factor, and refuses what a method does not cover. No Django."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import pyaga8
import pygerg

from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance.columns.gas import AMOUNTS, METHODS

NORMAL_PRESSURE, NORMAL_TEMPERATURE = Decimal("1.01325"), Decimal("273.15")  # bar, K
# A composition that is this close to 100 mol % is scaled to it.
TOTAL_MARGIN = Decimal("0.5")

Amounts = Mapping[str, Decimal]


class Gas(NamedTuple):
    """A method, and the gas in that method's terms, as a value of `AMOUNTS`."""

    method: str
    composition: str


class Conversion(NamedTuple):
    """The compressibility at line and at normal conditions, and the normal volume per actual volume."""

    z: Decimal
    z_base: Decimal
    factor: Decimal


# For a station without a gas quality. A check is known to rest on one by these very figures, so they must not change.
TYPICAL = {
    "H": Gas("sgerg88", "calorific_value 41.5\nrelative_density 0.62\ncarbon_dioxide 1.3\nhydrogen 0"),
    "L": Gas("sgerg88", "calorific_value 35.1\nrelative_density 0.644\ncarbon_dioxide 0.9\nhydrogen 0"),
}

# The highest pressure in bar, and the lowest and highest temperature in °C.
_CONDITIONS = {"aga8": (650, -48, 76), "gerg2008": (350, -48, 76), "sgerg88": (120, -23, 65)}
_BUTANES, _PENTANES, _HEAVY = "isobutane n_butane", "isopentane n_pentane", "octane nonane decane"
# The range of each amount, or of a sum of them. A single figure is a maximum.
_RANGES = {
    "aga8": {
        "methane": "50 100",
        "nitrogen": "50",
        "carbon_dioxide": "30",
        "ethane": "20",
        "propane": "5",
        _BUTANES: "1.5",
        _PENTANES: "0.5",
        "hexane": "0.1",
        "heptane": "0.05",
        _HEAVY: "0.05",
        "hydrogen": "10",
        "oxygen": "2",
        "carbon_monoxide": "3",
        "water": "0.015",
        "hydrogen_sulfide": "0.02",
        "helium": "0.5",
        "argon": "0.05",
    },
    "gerg2008": {
        "methane": "30 100",
        "nitrogen": "55",
        "carbon_dioxide": "30",
        "ethane": "25",
        "propane": "14",
        _BUTANES: "6",
        _PENTANES: "0.5",
        "hexane": "0.2",
        "heptane": "0.1",
        _HEAVY: "0.05",
        "hydrogen": "40",
        "oxygen": "2",
        "carbon_monoxide": "13",
        "water": "0.02",
        "hydrogen_sulfide": "27",
        "helium": "0.5",
        "argon": "0.05",
    },
    "sgerg88": {"calorific_value": "20 48", "relative_density": "0.55 0.9", "carbon_dioxide": "30", "hydrogen": "10"},
}


def is_assumed(gas: Gas | None) -> bool:
    return gas in TYPICAL.values()


def in_force(qualities: Iterable[Values], day: date, gas_type: str) -> Gas:
    """Return a station's gas on that day, from the rows of its gas qualities, or else a typical one."""
    latest = max((each for each in qualities if each["from"] <= day), key=itemgetter("from"), default=None)
    return Gas(latest["method"], latest["gas"]) if latest else TYPICAL[gas_type or "H"]


def in_words(gas: Gas) -> Message:
    """Name the method, and say so if the gas is assumed."""
    method = METHODS.labels[gas.method]
    for gas_type in (name for name, each in TYPICAL.items() if each == gas):
        return say("{method}, with an assumed typical {type} gas", method=method, type=gas_type)
    return method


def check(gas: Gas, column: str = "gas") -> None:
    """Refuse a gas that its method does not cover."""
    amounts, ranges, method = AMOUNTS.numbers(gas.composition), _RANGES[gas.method], METHODS.labels[gas.method]
    for name in amounts.keys() - " ".join(ranges).split():
        message = say("{method} does not take this: {name}.", method=method, name=AMOUNTS.table[name].label)
        raise Refused.because(message, column)
    if gas.method == "sgerg88":
        if not amounts.keys() >= {"calorific_value", "relative_density", "carbon_dioxide"}:
            raise Refused.because(say("SGERG-88 needs the calorific value, the relative density and CO2."), column)
    elif abs((total := sum(amounts.values(), Decimal(0))) - 100) > TOTAL_MARGIN:
        raise Refused.because(say("The components add up to {total} mol %, and not to 100.", total=total), column)
    for names, figures in ranges.items():
        *_, least, most = map(Decimal, ("0", *figures.split()))
        labels = [AMOUNTS.table[name].label for name in names.split()]
        what = labels[0] if len(labels) == 1 else say("{first} to {last} together", first=labels[0], last=labels[-1])
        amount = sum((amounts[name] for name in names.split() if name in amounts), Decimal(0))
        _require_within(gas, what, amount, least, most, column)
    _z(gas, NORMAL_PRESSURE, Decimal(0), column)


@lru_cache(maxsize=1024)
def conversion(gas: Gas, pressure: Decimal, celsius: Decimal, suffix: str = "") -> Conversion:
    """Convert from an absolute pressure in bar, for a gas that `check` accepts.

    A refusal is at the column `pressure` or `temperature`, followed by `suffix`.
    """
    most_bar, coldest, warmest = map(Decimal, _CONDITIONS[gas.method])
    _require_within(gas, say("Absolute pressure"), pressure, Decimal("0.9"), most_bar, f"pressure{suffix}")
    _require_within(gas, say("Temperature"), celsius, coldest, warmest, f"temperature{suffix}")
    z, z_base = _z(gas, pressure, celsius, f"pressure{suffix}"), _z(gas, NORMAL_PRESSURE, Decimal(0), "")
    factor = pressure / NORMAL_PRESSURE * NORMAL_TEMPERATURE / (NORMAL_TEMPERATURE + celsius) * z_base / z
    return Conversion(*(round(each, 8) for each in (z, z_base, factor)))


def _require_within(gas: Gas, what: Message, value: Decimal, least: Decimal, most: Decimal, column: str) -> None:
    if not least <= value <= most:
        message = say(
            "{name}: {value} is outside the range of {method}, which is {minimum} to {maximum}.",
            name=what,
            value=value,
            method=METHODS.labels[gas.method],
            minimum=least,
            maximum=most,
        )
        raise Refused.because(message, column)


def _z(gas: Gas, pressure: Decimal, celsius: Decimal, column: str) -> Decimal:
    amounts = AMOUNTS.numbers(gas.composition)
    try:
        if gas.method == "sgerg88":
            return Decimal(_z_by_properties(amounts, pressure, celsius))
        return Decimal(_z_by_components(gas.method, amounts, pressure, celsius))
    except (ValueError, RuntimeError):
        message = say("{method} has no solution for these figures. Check them.", method=METHODS.labels[gas.method])
        raise Refused.because(message, column) from None


def _z_by_properties(amounts: Amounts, pressure: Decimal, celsius: Decimal) -> float:
    _nitrogen, z, _density = pygerg.sgerg(
        x3=float(amounts["carbon_dioxide"] / 100),
        hs=float(amounts["calorific_value"]),
        rm=float(amounts["relative_density"]),
        x5=float(amounts.get("hydrogen", 0) / 100),
        p=float(pressure),
        tc=float(celsius),
    )
    return float(z)


def _z_by_components(method: str, amounts: Amounts, pressure: Decimal, celsius: Decimal) -> float:
    composition, total = pyaga8.Composition(), sum(amounts.values())
    for name, amount in amounts.items():
        setattr(composition, name, float(amount / total))
    state = pyaga8.Detail() if method == "aga8" else pyaga8.Gerg2008()
    state.set_composition(composition)
    state.pressure, state.temperature = float(pressure * 100), float(celsius + NORMAL_TEMPERATURE)  # kPa, K
    if method == "aga8":
        state.calc_density()
    else:
        state.calc_density(0)  # as a gas, without the search for a liquid
    state.calc_properties()
    return float(state.z)
