"""The cell types for numbers."""

import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal

from common.faults import BadValue
from common.messages import say
from formats.tables.kinds.base import CellType
from formats.tables.numbers import read_number
from formats.tables.sheet import Cell
from formats.tables.style import Style

# Most of a long table's numbers. Three decimals after fewer than four digits could be thousands.
_PLAIN_NUMBER = re.compile(r"(?!\d{1,3}[.,]\d{3}$)(\d{1,15})(?:[.,](\d*))?", re.ASCII)


@dataclass(frozen=True)
class Number(CellType):
    """An exact decimal. With `rounds`, further decimals are dropped; without, they are an error."""

    places: int
    minimum: Decimal | int
    maximum: Decimal | int
    rounds: bool = False
    percentage: bool = False

    def plain(self, cell: Cell) -> Decimal | None:
        text = repr(cell) if isinstance(cell, float) else cell
        if not (isinstance(text, str) and len(text) <= 15 and (match := _PLAIN_NUMBER.fullmatch(text))):
            return None
        fraction = (match[2] or "").rstrip("0")
        number = Decimal(f"{match[1]}.{fraction}")
        return number if len(fraction) <= self.places and self.minimum <= number <= self.maximum else None

    def parse(self, cell: Cell, style: Style) -> Decimal:
        if isinstance(cell, str) and cell.endswith("%") and not self.percentage:
            raise BadValue(say("The cell holds a percentage, which this column does not take."))
        number = _read_within(cell, style, self.minimum, self.maximum)
        rounded = number.quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_EVEN)
        if rounded != number and not self.rounds:
            raise BadValue(say("{value} has more than {places} decimals.", value=number, places=self.places))
        return trimmed(rounded)


@dataclass(frozen=True)
class Whole(CellType):
    """A whole number. From `round_up_from` on, a fraction is rounded up, which keeps every “more than” true."""

    minimum: int
    maximum: int
    round_up_from: int | None = None

    def plain(self, cell: Cell) -> int | None:
        if (isinstance(cell, str) and cell.isascii() and cell.isdigit() and len(cell) < 16) or (
            isinstance(cell, float) and cell.is_integer()
        ):
            return number if self.minimum <= (number := int(cell)) <= self.maximum else None
        return None

    def parse(self, cell: Cell, style: Style) -> int:
        if isinstance(cell, str) and cell.endswith("%"):
            raise BadValue(say("The cell holds a percentage, which this column does not take."))
        number = _read_within(cell, style, self.minimum, self.maximum, whole=True)
        whole = number.to_integral_value(ROUND_CEILING)
        if whole != number:
            if self.round_up_from is None or number < self.round_up_from:
                raise BadValue(say("{value} is not a whole number.", value=number))
            style.warnings.append(say("{value} is rounded up to a whole number.", value=number))
        return int(whole)


@dataclass(frozen=True)
class Year(Whole):
    """A year up to the current one."""

    minimum: int = 1920
    maximum: int = 9999

    def plain(self, cell: Cell) -> None:
        return None

    def parse(self, cell: Cell, style: Style) -> int:
        year = Whole.parse(_ANY_YEAR, cell, style)
        if not self.minimum <= year <= style.today.year:
            message = say(
                "{value} is not a year from {first} to {last}.", value=year, first=self.minimum, last=style.today.year
            )
            raise BadValue(message)
        return year


_ANY_YEAR = Whole(0, 10**12)


def trimmed(number: Decimal) -> Decimal:
    """Drop a number's trailing zeros, without giving it an exponent."""
    return Decimal(int(number)) if number == int(number) else number.normalize()


def _read_within(
    cell: Cell, style: Style, minimum: Decimal | int, maximum: Decimal | int, whole: bool = False
) -> Decimal:
    number = read_number(cell, style, lambda reading: minimum <= reading <= maximum, whole)
    if minimum <= number <= maximum:
        return number
    if number <= 0 < minimum < 1:
        raise BadValue(say("{value} is not above zero.", value=number))
    message = say(
        "{value} is outside the range of {minimum} to {maximum}.",
        value=number,
        minimum=Decimal(minimum),
        maximum=Decimal(maximum),
    )
    raise BadValue(message)
