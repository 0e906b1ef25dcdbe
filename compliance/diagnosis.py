"""Splits a series check's deviation into that of the meters and each line's conversion error. No Django.

`values` are the columns of a series check. They hold the gas too, so a result never changes with the station's.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Decimal

from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance import gas, measuring
from compliance.columns.instruments import CONVERTER
from compliance.instruments.verdict import ASSUMED
from compliance.rules import deviation_percent, passes
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from compliance.rules.verdict import compared

# The counters' steps may move the meters' deviation by this much before the run is called too short.
_ROUNDING_PERCENT = Decimal("0.5")
_OF_LINES = ("pressure_a", "temperature_a", "pressure_b", "temperature_b")


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """The reference factors and conversion errors of lines A and B, and the meters' deviation. In percent, signed."""

    factors: tuple[Decimal, ...]
    errors: tuple[Decimal, ...]
    meter_deviation: Decimal

    @property
    def meters_apart(self) -> Decimal:
        return percent_apart(self.meter_deviation)

    @property
    def shown_errors(self) -> list[Decimal]:
        return [error.quantize(Decimal("0.01"), ROUND_HALF_UP) + 0 for error in self.errors]  # + 0 turns −0 into 0


def percent_apart(deviation: Decimal) -> Decimal:
    volumes = compared(None, None, deviation)
    assert volumes
    return deviation_percent(*volumes)


def lacks_gas(values: Values) -> bool:
    """Tell whether a check has a pressure, and leaves it to the station to say which gas that was."""
    has_pressure = any(values.get(name) is not None for name in ("pressure", "pressure_a"))
    return has_pressure and not (values.get("gas_method") or values.get("gas_composition"))


def gas_columns(used: gas.Gas) -> Values:
    return {"gas_method": used.method, "gas_composition": used.composition}


def meter_deviation(values: Values) -> dict[str, Decimal | None]:
    """Return the `meter_deviation` to store. Refuse conditions that are incomplete or impossible."""
    for names, message in (
        (_OF_LINES, say("Give the pressure and the temperature of both lines, or of neither.")),
        (("gas_method", "gas_composition"), say("Give both the method and the composition, or neither.")),
    ):
        if 0 < len(missing := [name for name in names if values.get(name) in (None, "")]) < len(names):
            raise Refused.because(message, missing[0])
    if values.get("pressure_a") is not None and values.get("volume_a") is None:
        raise Refused.because(say("A diagnosis needs both normal volumes."), "volume_a")
    if used := measuring.gas_of(values):
        gas.check(used, "gas_composition")
    found = diagnose(values)
    return {"meter_deviation": found.meter_deviation if found else None}


def diagnose(values: Values) -> Diagnosis | None:
    """Return the diagnosis, or None unless both lines have their conditions and both their volumes."""
    if values.get("pressure_a") is None or (used := measuring.gas_of(values)) is None:
        return None
    factors = tuple(
        gas.conversion(used, _absolute(values, x), values[f"temperature_{x}"], f"_{x}").factor for x in "ab"
    )
    actual = [each for side in "ab" if (each := measuring.actual_volume(values, side)) is not None]
    converted = [each for side in "ab" if (each := values.get(f"volume_{side}")) is not None]
    if len(actual) + len(converted) < 4:
        return None
    a, b = reference = [volume * factor for volume, factor in zip(actual, factors, strict=True)]
    if min(a, b) * 1_000 <= max(a, b):
        side = "a" if a < b else "b"
        counter = "index" if values.get(f"unconverted_end_{side}") is None else "unconverted"
        raise Refused.because(say("This counter must advance, by a plausible amount."), f"{counter}_end_{side}")
    errors = tuple((own / right - 1) * 100 for own, right in zip(converted, reference, strict=True))
    # Rounding away from zero cannot change a verdict.
    return Diagnosis(factors, errors, ((a - b) * 100 / min(a, b)).quantize(Decimal("0.000001"), ROUND_UP))


def _tolerance(values: Values) -> Decimal:
    """Return the error beyond which a line's conversion is suspected. It never decides the verdict."""
    tolerance: Decimal = values.get("conversion_tolerance") or ASSUMED[CONVERTER]["tolerance"]
    return tolerance


def _absolute(values: Values, side: str) -> Decimal:
    pressure: Decimal = values[f"pressure_{side}"] + (values.get("air_pressure") or 0)
    return pressure


def looks_like_gauge(values: Values) -> Message | None:
    """Return a question if both conversions are off, and would both be right with the air pressure added."""
    found = None if values.get("air_pressure") else diagnose(values)
    if found is None or min(found.errors) <= _tolerance(values):
        return None
    try:
        as_gauge = diagnose({**values, "air_pressure": gas.NORMAL_PRESSURE})
    except Refused:
        return None
    # Two small errors can fit either reading, so the gauge pressures must fit far better.
    if as_gauge and max(map(abs, as_gauge.errors)) < min(found.errors) / 3:
        return say("These look like gauge pressures. If they are, give the air pressure too.")
    return None


def suspects(values: Values) -> list[Message]:
    """Say which parts to suspect. That can be a conversion also if the check passed, when both lines err alike."""
    if (found := diagnose(values)) is None:
        return []
    said = []
    if abs(found.meter_deviation) > SERIES_LIMIT_PERCENT:
        said.append(
            say(
                "Suspect a meter: at the reference pressure and temperature they are {deviation}% apart. A leaking "
                "valve can look the same.",
                deviation=found.meters_apart,
            )
        )
    for side, error, shown in zip("AB", found.errors, found.shown_errors, strict=True):
        if abs(error) > _tolerance(values):
            message = say(
                "Suspect the converter or the transmitters of line {side}: its conversion error is {error}%.",
                side=side,
                error=shown,
            )
            said.append(message)
    if not said and not passes(values["volume_a"], values["volume_b"]):
        return [say("No single part stands out: small errors of the meters and of both conversions add up.")]
    return said


def warnings(values: Values) -> Iterator[Message]:
    """Yield the warnings about a run with both volumes: those of `measuring`, and what hampers its diagnosis."""
    yield from measuring.warnings(values)
    actual = [each for side in "ab" if (each := measuring.actual_volume(values, side))]
    if values.get("pressure_a") is None:
        if len(actual) == 2 and not passes(*actual):
            yield say(
                "The unconverted volumes are {deviation}% apart. Give each line’s pressure and temperature, to tell "
                "whether the meters are too.",
                deviation=deviation_percent(*actual),
            )
    elif len(actual) < 2:
        yield say("For a diagnosis, give the unconverted counter or the index of both meters.")
    elif (rounding := 2 * measuring.actual_step(values) * 100 / min(actual)) > _ROUNDING_PERCENT:
        yield say(
            "The run is short for a diagnosis: rounding alone can move the meters’ deviation by {percent}%.",
            percent=round(rounding, 2),
        )
    if question := looks_like_gauge(values):
        yield question
