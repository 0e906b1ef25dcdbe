"""The field types that only some messages need: a sum, a version and a shipper of either length."""

import re
from dataclasses import dataclass

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.field_types import Choice, Ean, FieldType, quoted
from formats.mia.layout import read_cell
from formats.mia.messages.records import Version
from formats.mia.numbers import Count

_SUM = re.compile(r"SUM *\(([^,()]*),([^,()]*)\)", re.IGNORECASE)
_VERSION = re.compile(r"(\d+)\.(\d+)", re.ASCII)


@dataclass(frozen=True)
class Sum(FieldType):
    """A shipper and a load profile."""

    profiles: Choice

    def read(self, text: str) -> tuple[str, str]:
        if not (match := _SUM.fullmatch(text)):
            message = say("“{value}” is not written as SUM(shipper,profile).", value=quoted(text))
            raise BadValue(message, Code.VALUE)
        return read_cell(Ean(13), match[1].strip()), read_cell(self.profiles, match[2].strip())

    def write(self, value: tuple[str, str]) -> str:
        return f"SUM({Ean(13).write(value[0])},{self.profiles.write(value[1])})"

    def warning(self, value: tuple[str, str]) -> BadValue | None:
        return Ean(13).warning(value[0])


class GlnOrGsrn(FieldType):
    """ICFDAI's shipper: the contract's table gives it 18 digits, and its example 13."""

    def read(self, text: str) -> str:
        return Ean(18 if len(text) >= 18 else 13).read(text)

    def warning(self, value: str) -> BadValue | None:
        return Ean(len(value)).warning(value)


class MajorMinor(FieldType):
    """A version such as 3.0. The point is required, since a spreadsheet turns both 1.1 and 1.10 into the number 1,1."""

    def read(self, text: str) -> Version:
        if not (match := _VERSION.fullmatch(text)):
            raise BadValue(say("“{value}” is not a version such as 3.0.", value=quoted(text)), Code.TYPE)
        return Version(*map(Count(2).read, match.groups()))

    def write(self, value: tuple[int, int]) -> str:
        return super().write(Version(*value))
