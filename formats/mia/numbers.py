"""Fields that hold amounts. `to_int` gives the scaled integer that stands for one in an array."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.field_types import Choice, Digits, FieldType, quoted
from formats.readings import VALUE_LIMIT

_NUMBER = re.compile(r"[+-]?(\d+)(?:,(\d+))?", re.ASCII)
_WITH_POINT = re.compile(r"[+-]?[\d,]*\.[\d.,]+", re.ASCII)


def _parts(text: str) -> tuple[str, str]:
    if match := _NUMBER.fullmatch(text):
        return match[1], match[2] or ""
    if _WITH_POINT.fullmatch(text):
        message = say("“{value}” has a point. MIA has a decimal comma and no thousands separator.", value=quoted(text))
        raise BadValue(message, Code.DECIMAL_SIGN)
    raise BadValue(say("“{value}” is not a number.", value=quoted(text)), Code.NUMBER)


@dataclass(frozen=True)
class Number(FieldType):
    places: int
    signed: bool = False
    digits: int = 10
    limit: int = VALUE_LIMIT

    def read(self, text: str) -> Decimal:
        whole, fraction = _parts(text)
        if len(fraction) > self.places:
            message = say("“{value}” has more than {places} decimals.", value=quoted(text), places=self.places)
            raise BadValue(message, Code.TOO_MANY_DECIMALS)
        if len(whole) > self.digits:
            raise BadValue(say("“{value}” has too many digits.", value=quoted(text)), Code.TOO_MANY_DIGITS)
        value = Decimal(text.replace(",", "."))
        if value < 0 and not self.signed:
            raise BadValue(say("“{value}” cannot be negative.", value=text), Code.NEGATIVE)
        if abs(value) >= self.limit:
            message = say("“{value}” is too large: the limit is {limit}.", value=text, limit=Decimal(self.limit))
            raise BadValue(message, Code.TOO_HIGH if value > 0 else Code.TOO_LOW)
        return value

    def write(self, value: Decimal | int) -> str:
        """Write a number without rounding it. A value with too many decimals is refused."""
        text = f"{Decimal(value):z.{self.places}f}"
        return super().write((text if Decimal(text) == value else f"{value:f}").replace(".", ","))

    def to_int(self, value: Decimal) -> int:
        return int(value.scaleb(self.places))

    def write_ints(self, values: Sequence[Any]) -> list[str]:
        """Write scaled integers. None gives an empty cell."""
        scale, template = 10**self.places, f"%d,%0{self.places}d"
        if set(map(type, values)) == {int} and min(values) >= 0 and max(values) < self.limit * scale:
            return [template % divmod(value, scale) for value in values]
        return ["" if each is None else self.write(Decimal(operator.index(each)) / scale) for each in values]


@dataclass(frozen=True)
class Count(FieldType):
    digits: int = 4

    def read(self, text: str) -> int:
        return int(Digits(self.digits).read(text))


@dataclass(frozen=True)
class Weight(FieldType):
    """One of a few numbers, read with any number of trailing zeros."""

    options: tuple[str, ...] = ("1", "0,5", "0", "-1")
    places: int = 1

    def read(self, text: str) -> Decimal:
        if text in self.options:
            return Decimal(text.replace(",", "."))
        _parts(text)
        return self.read(self._option(Decimal(text.replace(",", ".")), text))

    def write(self, value: Decimal | int) -> str:
        return self._option(value, str(value))

    def to_int(self, value: Decimal) -> int:
        return int(value.scaleb(self.places))

    def _option(self, value: Decimal | int, text: str) -> str:
        for option in self.options:
            if self.read(option) == value:
                return option
        raise Choice(self.options).unknown(text)
