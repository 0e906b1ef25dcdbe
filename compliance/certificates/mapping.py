"""Maps a certificate to the columns of a control or a test. What it cannot map becomes a note. No Django."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from common.dates import today
from common.faults import BadValue
from common.messages import Message, say
from common.text import fold, shorten
from common.types import Values
from compliance.columns import CONTROLS, POINTS
from compliance.columns.instruments import (
    CHROMATOGRAPH,
    INSTRUMENT_TESTS,
    PRESSURE_TRANSMITTER,
    READINGS,
    STANDARDS_USED,
    TEMPERATURE_TRANSMITTER,
)
from compliance.rules import Outcome
from formats.dcc import AS_FOUND, AS_LEFT, Certificate, Result
from formats.tables.schema import Column
from formats.tables.style import Style

# By D-SI unit: what a value is multiplied by, and what is then added unless it is a difference.
Units = Mapping[str, tuple[str, str]]

_RATIO: Units = {r"\percent": ("1", "0"), r"\one": ("100", "0")}
_FLOW: Units = {r"\metre\tothe{3}\hour\tothe{-1}": ("1", "0"), r"\metre\tothe{3}\second\tothe{-1}": ("3600", "0")}
_UNITS: dict[str, Units] = {
    TEMPERATURE_TRANSMITTER: {r"\degreecelsius": ("1", "0"), r"\kelvin": ("1", "-273.15")},
    PRESSURE_TRANSMITTER: {
        r"\bar": ("1", "0"),
        r"\milli\bar": ("1e-3", "0"),
        r"\mega\pascal": ("10", "0"),
        r"\kilo\pascal": ("1e-2", "0"),
        r"\hecto\pascal": ("1e-3", "0"),
        r"\pascal": ("1e-5", "0"),
        r"\kilogram\metre\tothe{-1}\second\tothe{-2}": ("1e-5", "0"),
    },
    CHROMATOGRAPH: {r"\mega\joule\metre\tothe{-3}": ("1", "0"), r"\joule\metre\tothe{-3}": ("1e-6", "0")},
}
_REFERENCE, _MEASURED, _ERROR = _ROLES = "basic_referenceValue", "basic_measuredValue", "basic_measurementError"
_MOST_NAMED = 20


@dataclass(slots=True)
class Mapped:
    """The values to fill in, and what a person must know before confirming them."""

    values: Values = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)

    def fill(self, column: Column, given: Any) -> None:
        try:
            self.values[column.name] = column.kind.read(given, Style(today(), decimal_mark=".", typed=True))
        except BadValue as error:
            self.note(say("{label} is not filled in. {why}", label=column.label, why=error.message))

    def note(self, message: Message) -> None:
        if message not in self.notes:
            self.notes.append(message)


class _Column(NamedTuple):
    """`steps` are what the last digit of each value stands for."""

    values: list[Decimal]
    uncertainties: list[Decimal]
    steps: list[Decimal]


def as_test(certificate: Certificate, serial: str, kind: str, standards: Collection[str]) -> Mapped:
    """Map a certificate to a test of this instrument. `standards` are the serial numbers of those on record."""
    mapped = _start(certificate, serial, INSTRUMENT_TESTS.by_name, "tested_by")
    uncertainties: list[Decimal | None] = []

    def points(result: Result) -> list[Values] | None:
        # A percentage of a temperature depends on the scale, which the certificate does not tell.
        ratios = {} if kind == TEMPERATURE_TRANSMITTER else _RATIO
        if not (found := _readings(mapped, result, _UNITS.get(kind, {}), ratios)):
            return None
        uncertainties.extend(_in_its_unit(each, kind) for each in found)
        return [{name: _rounded(each[name], 6) for name in READINGS.table.by_name} for each in found]

    _fill_stages(mapped, certificate, serial, INSTRUMENT_TESTS.by_name, points)
    if mapped.values.keys().isdisjoint((AS_FOUND, AS_LEFT)):
        uncertainties.clear()
    if uncertainties and None not in uncertainties:
        mapped.fill(INSTRUMENT_TESTS["uncertainty"], f"{max(filter(None, uncertainties), default=0):.4f}")
    elif uncertainties:
        mapped.note(say("It does not state an expanded uncertainty with its coverage factor for every point."))
    if uncertainties and kind == PRESSURE_TRANSMITTER:
        mapped.note(say("Its pressures are taken as they stand. Add the air pressure if they are gauge pressures."))
    _fill_standards(mapped, certificate, standards)
    if certificate.conformity:
        said = say(
            "The laboratory’s own verdict is “{verdict}”. Here the points decide.",
            verdict=shorten(certificate.conformity),
        )
        mapped.note(said)
    if certificate.recalibrate_by:
        mapped.note(
            say("It asks for a new calibration by {date}. Here the interval decides.", date=certificate.recalibrate_by)
        )
    return mapped


def as_control(certificate: Certificate, serial: str) -> Mapped:
    mapped = _start(certificate, serial, CONTROLS.by_name, "bench")
    _fill_stages(mapped, certificate, serial, CONTROLS.by_name, partial(_error_curve, mapped))
    if certificate.conformity in (Outcome.PASS, Outcome.FAIL):
        mapped.values["outcome"] = certificate.conformity
    else:
        mapped.note(say("It does not say plainly whether the meter passed. Choose the outcome."))
    mapped.note(say("The kind of control, the test pressure and the accreditation are not read from it."))
    return mapped


def _start(certificate: Certificate, serial: str, columns: Mapping[str, Column], laboratory: str) -> Mapped:
    mapped = Mapped()
    if fold(serial) not in map(fold, certificate.items):
        named = shorten(", ".join(certificate.items), 200) or "–"
        mapped.note(say("It does not name {serial}, but: {names}. Is it the right file?", serial=serial, names=named))
    about = {"date": certificate.performed_on, "certificate": certificate.number, laboratory: certificate.laboratory}
    for name, value in about.items():
        if value:
            mapped.fill(columns[name], str(value))
        else:
            mapped.note(say("{label} is not in it.", label=columns[name].label))
    return mapped


def _fill_stages(
    mapped: Mapped,
    certificate: Certificate,
    serial: str,
    columns: Mapping[str, Column],
    points: Callable[[Result], list[Values] | None],
) -> None:
    """Fill in the points. A lone table that names no stage is as found: the certificate tells of no adjustment."""
    tables, is_named = [], fold(serial) in map(fold, certificate.items)
    for result in certificate.results:
        if is_named and result.items and fold(serial) not in map(fold, result.items):
            other = shorten(", ".join(result.items), 200) or "–"
            mapped.note(say("The result “{name}” is not read: it is of {item}.", name=result.name, item=other))
        elif found := points(result):
            tables.append((result, found))
            if certificate.item_count > 1 and not (is_named and result.items):
                message = say(
                    "It covers several items. Check that the result “{name}” is of {serial}.",
                    name=result.name,
                    serial=serial,
                )
                mapped.note(message)
        else:
            units = sorted({series.unit for each in result.quantities for series in each.series})
            message = say(
                "The result “{name}” is not read. It needs reference values, and measured values or errors, in a "
                "unit that fits. Its units: {units}.",
                name=result.name,
                units=shorten(" ".join(units), 200) or "–",
            )
            mapped.note(message)
    stages = [result.stage or (AS_FOUND if len(tables) == 1 else "") for result, _found in tables]
    for stage, (result, found) in zip(stages, tables, strict=True):
        if stage and stages.count(stage) == 1:
            mapped.fill(
                columns[stage], [{name: f"{x:f}" for name, x in each.items() if x is not None} for each in found]
            )
        else:
            mapped.note(
                say(
                    "The result “{name}” is not read: it is unclear whether it is as found or as left.",
                    name=result.name,
                )
            )
    if not certificate.results:
        mapped.note(say("It has no results."))
    quantities = (each for result, _found in tables for each in result.quantities)
    unread = list(dict.fromkeys(each.name for each in quantities if each.roles.isdisjoint(_ROLES)))
    for name in unread[:_MOST_NAMED]:
        mapped.note(say("The quantity “{name}” is not read.", name=name))
    if len(unread) > _MOST_NAMED:
        mapped.note(say("Further quantities that are not read: {number}.", number=Decimal(len(unread) - _MOST_NAMED)))


def _column(result: Result, role: str, units: Units) -> _Column | None:
    """Return the values with this role in the product's unit, or None unless all have one of these units."""
    column = _Column([], [], [])
    for quantity in (each for each in result.quantities if role in each.roles):
        by_unit = {series.unit: series for series in quantity.series}
        if (unit := next((each for each in units if each in by_unit), None)) is None:
            return None
        factor, offset = map(Decimal, units[unit])
        column.values.extend(each * factor + (0 if role == _ERROR else offset) for each in by_unit[unit].values)
        column.steps.extend(factor.scaleb(int(each.as_tuple().exponent)) for each in by_unit[unit].values)
        stated = next((x for x in (by_unit[unit], *quantity.series) if x.uncertainties and x.unit in units), None)
        if stated:
            column.uncertainties.extend(each * Decimal(units[stated.unit][0]) for each in stated.uncertainties)
    return column if column.values else None


def _readings(mapped: Mapped, result: Result, units: Units, ratios: Units) -> list[Values] | None:
    """Return each point's `reference`, `reading` and `uncertainty`, all in the product's unit."""
    if (reference := _column(result, _REFERENCE, units)) is None:
        return None
    measured, error, ratio = (
        _column(result, _MEASURED, units),
        _column(result, _ERROR, units),
        _column(result, _ERROR, ratios),
    )
    count = len(reference.values)
    if any(len(each.values) != count for each in (measured, error, ratio) if each):
        return None
    if ratio and not error:
        error = _Column(*([x * base / 100 for x, base in zip(own, reference.values, strict=False)] for own in ratio))
    if measured:
        readings = measured.values
        if error and _disagree(reference, measured, error):
            message = say(
                "In the result “{name}”, the errors do not follow from the measured values. The measured values are "
                "taken.",
                name=result.name,
            )
            mapped.note(message)
    elif error:
        readings = [base + each for base, each in zip(reference.values, error.values, strict=True)]
    else:
        return None
    stated = next((x.uncertainties for x in (error, measured) if x and len(x.uncertainties) == count), [None] * count)
    names = ("reference", "reading", "uncertainty")
    return [dict(zip(names, each, strict=True)) for each in zip(reference.values, readings, stated, strict=True)]


def _disagree(reference: _Column, measured: _Column, error: _Column) -> bool:
    """Tell whether a stated error is further off than rounding explains.

    A reference is often written without its trailing zeros, so it is taken to be as fine as the measured value.
    """
    points = zip(reference.values, measured.values, error.values, measured.steps, error.steps, strict=True)
    return any(abs(value - base - stated) > step + abs(own) / 2 for base, value, stated, step, own in points)


def _in_its_unit(point: Values, kind: str) -> Any:
    if kind == TEMPERATURE_TRANSMITTER or point["uncertainty"] is None:
        return point["uncertainty"]
    return 100 * point["uncertainty"] / point["reference"] if point["reference"] > 0 else None


def _error_curve(mapped: Mapped, result: Result) -> list[Values] | None:
    points = _readings(mapped, result, _FLOW, _RATIO)
    if not points or any(point["reference"] <= 0 for point in points):
        return None
    flow, error, uncertainty = POINTS.table.by_name
    return [
        {
            flow: _rounded(point["reference"], 3),
            error: _rounded(100 * (point["reading"] / point["reference"] - 1), 4),
            uncertainty: point["uncertainty"] and _rounded(100 * point["uncertainty"] / point["reference"], 4),
        }
        for point in points
    ]


def _rounded(value: Decimal, places: int) -> Decimal:
    """Round a figure of any size. `round` raises on an absurd one, which its column should refuse with a note."""
    return Decimal(f"{value:.{places}f}")


def _fill_standards(mapped: Mapped, certificate: Certificate, standards: Collection[str]) -> None:
    known, free = {fold(serial): serial for serial in standards}, [column.name for column in STANDARDS_USED]
    for names in certificate.equipment:
        serial = next((known[fold(name)] for name in names if fold(name) in known), None)
        if serial and serial in mapped.values.values():
            continue
        if serial and free:
            mapped.values[free.pop(0)] = serial
        else:
            mapped.note(
                say("It used {name}, which is not linked to a reference standard here.", name=shorten(names[0]))
            )
