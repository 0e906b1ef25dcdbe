"""Makes fictional measuring chains and their yearly tests, for the demo and the benchmarks."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

from common.types import Values
from compliance import diagnosis, gas
from compliance.columns.instruments import (
    CHROMATOGRAPH,
    CONVERTER,
    ON_A_LINE,
    PRESSURE_TRANSMITTER,
    STANDARD,
    TEMPERATURE_TRANSMITTER,
)
from compliance.instruments.services.instruments import save_instrument
from compliance.instruments.services.placements import place_instrument
from compliance.instruments.services.tests import save_test
from compliance.instruments.verdict import stages_of
from core.writing import Batch

BALANCE, CALIBRATOR, THERMOMETER, REFERENCE_GAS = "REF-P1", "REF-P2", "REF-T1", "REF-G1"
# Each standard's model, and the days for which its certificate is still valid.
_STANDARDS = {
    BALANCE: ("Pressure balance", 290),
    CALIBRATOR: ("Portable pressure calibrator", 150),
    THERMOMETER: ("Pt100 thermometer", 210),
    REFERENCE_GAS: ("Reference gas, 11 components", 20),
}
_YEARS = 3
_BETWEEN_TESTS = timedelta(358)
_LINE_TEMPERATURE = Decimal(8)


class _Type(NamedTuple):
    """`spread` is the largest error of a sound one. It and `uncertainty` are in percent, or in kelvin."""

    prefix: str
    model: str
    range: tuple[int, int]
    references: tuple[str, ...]
    spread: float
    uncertainty: str
    standards: tuple[str, ...]


_TYPES = {
    CONVERTER: _Type("EVC", "PTZ 300", (2, 20), ("6", "11", "16"), 0.16, "0.12", (BALANCE, THERMOMETER)),
    PRESSURE_TRANSMITTER: _Type("PT", "PA 20", (2, 20), ("4", "8", "12", "16", "20"), 0.08, "0.03", (BALANCE,)),
    TEMPERATURE_TRANSMITTER: _Type("TT", "T 100", (-10, 40), ("0", "10", "25"), 0.12, "0.06", (THERMOMETER,)),
    CHROMATOGRAPH: _Type("GC", "C6 Plus", (34, 46), ("41.52",), 0.1, "0.15", (REFERENCE_GAS,)),
}


class Part(NamedTuple):
    """One instrument of a station. A chromatograph has no line."""

    station: str
    line: str
    kind: str

    @property
    def serial(self) -> str:
        return "-".join(filter(None, (_TYPES[self.kind].prefix, self.station, self.line)))


def parts_of(station: str, lines: Iterable[str]) -> Iterator[Part]:
    return (Part(station, line, kind) for line in lines for kind in ON_A_LINE)


def add_standards(batch: Batch, today: date) -> None:
    for serial, (model, days) in _STANDARDS.items():
        about = {"instrument": serial, "kind": STANDARD, "make": "Fictimetric", "model": model, "owner": "tso"}
        save_instrument(batch, None, about | {"certificate": f"DEMO-{serial}", "expires_on": today + timedelta(days)})


def add_part(batch: Batch, part: Part, used: gas.Gas, tested_on: date, last: Values | None = None) -> None:
    """Place an instrument and add its yearly tests up to `tested_on`. `last` overrides values of the latest test."""
    own, rng = _TYPES[part.kind], Random(part.serial)
    days = [tested_on - back * _BETWEEN_TESTS for back in reversed(range(_YEARS))]
    where = {"station": part.station, "line": part.line, "installed_on": days[0]}
    about: Values = {"instrument": part.serial, "kind": part.kind, "make": "Fictimetric", "model": own.model}
    about |= {"range_min": Decimal(own.range[0]), "range_max": Decimal(own.range[1])}
    # Only a chromatograph that the TSO owns also serves the stations of another DSO.
    served = {"serves_gos": True, "owner": "tso"} if part.kind == CHROMATOGRAPH else {}
    place_instrument(batch, None, where | about | served | {"seal": f"Z{rng.randrange(10**5, 10**6)}"})
    for day in days:
        test: Values = {"instrument": part.serial, "date": day, "tested_by": "Demo metering team"}
        test |= {"certificate": f"T{day:%y%j}-{part.serial}", "uncertainty": Decimal(own.uncertainty)}
        test |= dict(zip(("standard", "second_standard"), own.standards, strict=False))
        test[stages_of(part.kind)[0].name] = points(part, used, rng.uniform(-0.7, 0.7) * own.spread)
        if part.kind == CONVERTER:
            test |= diagnosis.gas_columns(used)
        save_test(batch, None, test | (last if last and day == tested_on else {}))


def points(part: Part, used: gas.Gas, error: float) -> str:
    """Return test points that scatter around `error`, which is in percent, or in kelvin for a temperature."""
    own, rng, rows = _TYPES[part.kind], Random(f"{part.serial} {error}"), []
    for reference in map(Decimal, own.references):
        off = Decimal(error + rng.uniform(-0.3, 0.3) * own.spread)
        if part.kind == CONVERTER:
            factor = gas.conversion(used, reference, _LINE_TEMPERATURE).factor
            rows.append(f"{reference}; {_LINE_TEMPERATURE}; {factor * (1 + off / 100):.4f}")
        elif part.kind == TEMPERATURE_TRANSMITTER:
            rows.append(f"{reference}; {reference + off:.2f}")
        else:
            rows.append(f"{reference}; {reference * (1 + off / 100):.4f}")
    return "\n".join(rows)
