"""What a row measures at its access point. The text of a register is stored with the values: never reword it."""

import re
from dataclasses import dataclass
from typing import Self

from formats.mia.field_types import Text
from formats.nps.lines import Line

SUB_METER, METER, CHECK_METER = "sub-meter", "meter", "check meter"
DIRECTIONS = {"E12-E17": False, "E12-E18": True}
# The kind of energy, and whether it is injected: as exports 91 to 93 write it, and as the others do.
ENERGY_TYPES = {
    "A+": ("", False),
    "A-": ("", True),
    "I+": ("inductive", False),
    "I-": ("inductive", True),
    "C-": ("capacitive", False),
    "C+": ("capacitive", True),
}
METHODS = {
    "E08-B31": ("", False),
    "": ("", False),
    "E08-BCY": ("", True),
    "E08-B30": ("inductive", False),
    "E08-BCX": ("inductive", True),
    "E08-B29": ("capacitive", False),
    "E08-BCW": ("capacitive", True),
    "E08-B32": ("gross", False),
}
_NAME = Text(36)  # two of them fit in a stored register
_REGISTER = re.compile(
    rf"(?:({SUB_METER}|{METER}|{CHECK_METER}) (.*) counter (.*?)(?:, |$))?"
    r"(inductive|capacitive|gross|net)? ?(injection)?"
)


@dataclass(frozen=True, slots=True)
class Channel:
    """What one register measures. `device` is empty for what is calculated for the access point as a whole."""

    kind: str = ""
    injection: bool = False
    device: str = ""
    serial: str = ""
    counter: str = ""

    @property
    def register(self) -> str:
        device = self.device and f"{self.device} {self.serial} counter {self.counter}"
        flow = f"{self.kind} {'injection' if self.injection else ''}".strip()
        return ", ".join(filter(None, (device, flow)))

    @classmethod
    def of_register(cls, register: str) -> Self:
        if not (match := _REGISTER.fullmatch(register)):
            raise ValueError(f"No export has a register {register!r}.")
        device, serial, counter, kind, injection = match.groups("")
        return cls(kind, bool(injection), device, serial, counter)


def serial_and_counter(line: Line, column: int) -> tuple[str, str]:
    serial, counter = (line[each] and line.read(each, _NAME) for each in (column, column + 1))
    return serial, counter
