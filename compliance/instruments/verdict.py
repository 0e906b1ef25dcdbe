"""Judges an instrument's test points. No Django.

A `test` holds the columns of `instrument_tests`, and the `kind` of its instrument.
"""

from decimal import ROUND_UP, Decimal

from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance import gas, measuring
from compliance.columns.instruments import (
    CHROMATOGRAPH,
    CONVERTER,
    FACTOR_COLUMNS,
    FACTORS,
    INSTRUMENT_KIND,
    OF_A_CONVERTER,
    POINT_COLUMNS,
    PRESSURE_TRANSMITTER,
    READINGS,
    TEMPERATURE_TRANSMITTER,
)
from compliance.rules import Outcome
from formats.tables.kinds import trimmed
from formats.tables.schema import Column

# For a kind that the TSO has set no figures for.
ASSUMED: dict[str, Values] = {
    CONVERTER: {"tolerance": Decimal("0.5"), "interval": 12},
    PRESSURE_TRANSMITTER: {"tolerance": Decimal("0.2"), "interval": 12},
    TEMPERATURE_TRANSMITTER: {"tolerance": Decimal("0.3"), "interval": 12},
    CHROMATOGRAPH: {"tolerance": Decimal("0.5"), "interval": 12},
}
# The air pressure at ground level lies between these, in bar.
_AIR = Decimal("0.93"), Decimal("1.07")


def unit_of(kind: str) -> str:
    """Return the unit of a kind's errors and tolerance."""
    return "K" if kind == TEMPERATURE_TRANSMITTER else "%"


def quantity_unit(kind: str) -> str:
    """Return the unit of a kind's range and readings. A converter's range is that of its pressure."""
    return {TEMPERATURE_TRANSMITTER: "°C", CHROMATOGRAPH: "MJ/m³(n)"}.get(kind, "bar(a)")


def stages_of(kind: str) -> tuple[Column, ...]:
    """Return the columns with a kind's points: as found, and as left."""
    return FACTOR_COLUMNS if kind == CONVERTER else POINT_COLUMNS


def columns_of(kind: str) -> tuple[Column, ...]:
    """Return the columns of a test that only some kinds have."""
    return OF_A_CONVERTER if kind == CONVERTER else POINT_COLUMNS


def has_points(test: Values) -> bool:
    return any(test.get(column.name) for column in (*POINT_COLUMNS, *FACTOR_COLUMNS))


def lacks_gas(test: Values) -> bool:
    has_factors = any(test.get(column.name) for column in FACTOR_COLUMNS)
    return has_factors and not (test.get("gas_method") or test.get("gas_composition"))


def judged_points(test: Values, stage: str) -> list[Values]:
    """Return a stage's points, each with its `reference`, `reading`, `error` and whether that is `within` tolerance."""
    kind, text = test["kind"], test.get(stage) or ""
    points = (
        [_converted(test, each, stage) for each in FACTORS.rows(text)] if kind == CONVERTER else READINGS.rows(text)
    )
    for point in points:
        reference, reading = point["reference"], point["reading"]
        if kind == TEMPERATURE_TRANSMITTER:
            error = reading - reference
        elif min(reference, reading) <= 0:
            raise Refused.because(say("{value} is not above zero.", value=min(reference, reading)), stage)
        else:
            error = (reading - reference) * 100 / (reading if kind == PRESSURE_TRANSMITTER else reference)
        # Rounded away from zero, an error that fails never looks like the tolerance itself.
        point["error"] = trimmed(error.quantize(Decimal("0.001"), ROUND_UP))
        point["within"] = abs(error) <= test["tolerance"]
    return points


def _converted(test: Values, point: Values, stage: str) -> Values:
    used = measuring.gas_of(test)
    assert used
    try:
        reference = gas.conversion(used, point["pressure"] + (test.get("air_pressure") or 0), point["temperature"])
    except Refused as refusal:
        raise Refused.because(refusal.faults[0].message, stage) from None
    return point | {"reference": reference.factor, "reading": point["factor"]}


def last_points(test: Values) -> list[Values]:
    found, left = stages_of(test["kind"])
    return judged_points(test, left.name) or judged_points(test, found.name)


def was_found_off(test: Values) -> bool:
    return not all(point["within"] for point in judged_points(test, stages_of(test["kind"])[0].name))


def worst_error(points: list[Values]) -> Decimal | None:
    return max((point["error"] for point in points), key=abs, default=None)


def verdict_of(test: Values) -> str:
    """Return what the last points decide, or "" without points. Refuse values that cannot be judged."""
    kind = test["kind"]
    for column in (*POINT_COLUMNS, *OF_A_CONVERTER):
        if column not in columns_of(kind) and test.get(column.name) not in (None, ""):
            message = say(
                "A test of this kind of instrument does not have this: {kind}.", kind=INSTRUMENT_KIND.labels[kind]
            )
            raise Refused.because(message, column.name)
    if bool(test.get("gas_method")) != bool(test.get("gas_composition")):
        missing = "gas_composition" if test.get("gas_method") else "gas_method"
        raise Refused.because(say("Give both the method and the composition, or neither."), missing)
    if used := measuring.gas_of(test):
        gas.check(used, "gas_composition")
    found, left = (judged_points(test, stage.name) for stage in stages_of(kind))
    if not (points := left or found):
        return ""
    return Outcome.PASS.value if all(point["within"] for point in points) else Outcome.FAIL.value


def looks_like_gauge(test: Values) -> tuple[Message, str] | None:
    """Return a question and its column, if a stage fails by just what the air pressure would explain."""
    for stage in (column.name for column in stages_of(test["kind"])):
        points = judged_points(test, stage)
        if not points or any(point["within"] for point in points):
            continue
        if test["kind"] == PRESSURE_TRANSMITTER:
            if all(_AIR[0] <= abs(point["reading"] - point["reference"]) <= _AIR[1] for point in points):
                return say("These are one air pressure apart. Give both as absolute pressures."), stage
        elif test["kind"] == CONVERTER and not test.get("air_pressure") and _fits_as_gauge(test, stage, points):
            return say("These look like gauge pressures. If they are, give the air pressure too."), stage
    return None


def _fits_as_gauge(test: Values, stage: str, points: list[Values]) -> bool:
    try:
        as_gauge = judged_points({**test, "air_pressure": gas.NORMAL_PRESSURE}, stage)
    except Refused:
        return False
    return all(3 * abs(other["error"]) < abs(own["error"]) for own, other in zip(points, as_gauge, strict=True))
