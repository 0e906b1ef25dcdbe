"""Converts a column from the unit that a person says it is in."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from common.messages import Message, say, verbatim
from formats.tables.kinds import CellType, Number
from formats.tables.schema import Column
from formats.tables.sheet import Cell
from formats.tables.style import Style
from formats.tables.units import normalised


@dataclass(frozen=True, slots=True)
class Scale:
    """A unit that a column can be converted from. `pattern` finds it in a stated unit."""

    label: Message
    factor: Decimal
    pattern: str = ""


_THOUSANDS = r"1000(?!0)|thousand|duizend|mill(?:e|ier)|^k(?!w)|dam3|10e?3|^000"
_MILLIONS = r"1000000|mio|mln|million|miljoen|^m[ns]?m3|mcm|^meur|10e?6"
_ONE, _THOUSAND, _MILLION = Decimal(1), Decimal(10**3), Decimal(10**6)

# For the unit that a column is read in: those that it may be written in, by their name in a mapping. Its own is first.
SCALES: dict[str, dict[str, Scale]] = {
    "m³(n)": {
        "m³(n)": Scale(verbatim("m³(n)"), _ONE),
        "thousand m³(n)": Scale(say("thousands of {unit}", unit="m³(n)"), _THOUSAND, _THOUSANDS),
        "million m³(n)": Scale(say("millions of {unit}", unit="m³(n)"), _MILLION, _MILLIONS),
    },
    "m³(n)/h": {
        "m³(n)/h": Scale(verbatim("m³(n)/h"), _ONE),
        "thousand m³(n)/h": Scale(say("thousands of {unit}", unit="m³(n)/h"), _THOUSAND, _THOUSANDS),
    },
    "bar": {
        "bar": Scale(verbatim("bar"), _ONE),
        "mbar": Scale(verbatim("mbar"), Decimal("0.001"), "mbar|hpa"),
        "kPa": Scale(verbatim("kPa"), Decimal("0.01"), "kpa"),
        "MPa": Scale(verbatim("MPa"), Decimal(10), "mpa"),
    },
    "EUR": {
        "EUR": Scale(verbatim("EUR"), _ONE),
        "thousand EUR": Scale(say("thousands of {unit}", unit="EUR"), _THOUSAND, _THOUSANDS),
    },
    "%": {
        "%": Scale(verbatim("%"), _ONE),
        "‰": Scale(verbatim("‰"), Decimal("0.1"), "‰|promille"),
        "fraction": Scale(say("a fraction, where 0.01 is 1%"), Decimal(100), "fracti|ratio"),
    },
}


def stated_scale(found: str, unit: str) -> str | None:
    """Return the name of the scale that a stated unit such as `Mm³` seems to be, if it is not the column's own."""
    text = normalised(found)
    return next((name for name, each in SCALES[unit].items() if each.pattern and re.search(each.pattern, text)), None)


@dataclass(frozen=True)
class _Scaled(Number):
    """A number that is multiplied before its own kind reads it. A cell that names its unit is taken at its word."""

    kind: CellType = field(kw_only=True)
    factor: Decimal = field(kw_only=True)

    def plain(self, cell: Cell) -> None:
        return None

    def parse(self, cell: Cell, style: Style) -> Decimal:
        has_unit = isinstance(cell, str) and re.search(r"[^\d\s.,'’()+\-−–eE]", cell)
        value: Decimal = self.kind.parse(cell if has_unit else super().parse(cell, style) * self.factor, style)
        return value


def in_unit(column: Column, name: str) -> Column:
    """Return the column as it reads numbers in that unit, whatever the sheet states."""
    factor = SCALES[column.read_in][name].factor
    kind = column.kind if factor == 1 else _Scaled(12, -(10**12), 10**12, True, kind=column.kind, factor=factor)
    return column.but(kind=kind, unit="", exact_unit=column.read_in)
