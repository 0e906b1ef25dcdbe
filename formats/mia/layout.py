"""A message's record, described once as a table of fields that drives both reading and writing."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from common.faults import BadValue, Fault, Place, Refused
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.kinds import CONTROL, Choice, Kind, quoted
from formats.mia.numbers import Number, Weight
from formats.readings import MISSING

# In an array of hours `MISSING` is an empty cell, and `REFUSED` one whose fault has been reported.
REFUSED = MISSING + 1
LINE_BYTES = 20_000

_CELL = re.compile(r'[ \t]*+(?:\{([^{}]*+)\}|"\{([^{}]*+)\}"|"([^"]*+)")[ \t]*+(?:;|\Z)|([^;]*+)(?:;|\Z)')


def split(line: bytes) -> list[str]:
    """As `str.split` would, but for braces, a spreadsheet's quotes and the spaces around a cell."""
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp1252", errors="replace")
    text = text.rstrip("\r\n")
    if "{" not in text and '"' not in text:
        return [cell.strip(" \t") for cell in text.split(";")]
    cells = ["".join(wrapped) + bare.strip(" \t") for *wrapped, bare in _CELL.findall(text)]
    return cells if text.endswith(";") else cells[:-1]


def read_cell(kind: Kind, text: str) -> Any:
    if not text:
        raise BadValue(say("The field is empty."), Code.EMPTY_FIELD)
    if CONTROL.search(text):
        raise BadValue(say("“{value}” holds a control character.", value=quoted(text)), Code.CONTROL_CHARACTER)
    return kind.read(text)


@dataclass(frozen=True)
class Field:
    """One cell. A fault in it refuses the line."""

    name: str
    kind: Kind
    optional: bool = False
    width = 1

    def read(self, text: str) -> Any:
        return None if self.optional and not text else read_cell(self.kind, text)

    def write(self, value: Any) -> str:
        return "" if self.optional and value in (None, "") else self.kind.write(value) or read_cell(self.kind, "")


@dataclass(frozen=True)
class Hours:
    """A value for each hour of the longest day, in the last of `step` cells. A fault refuses only that value."""

    name: str
    kind: Number | Weight | Choice
    step: int = 1

    @property
    def width(self) -> int:
        return GAS.slots * self.step

    def column(self, hour: int) -> str:
        return f"{self.name}{hour + 1:02}"

    def read(self, cells: Sequence[str], line: int, faults: Faults) -> list[int]:
        kind, step, values = self.kind, self.step, []
        for hour, text in enumerate(cells[step - 1 :: step]):
            try:
                if step > 1 and any(cells[hour * step : (hour + 1) * step - 1]):
                    raise BadValue(say("For gas, only the last quarter of an hour is filled in."), Code.VALUE)
                values.append(kind.packed(read_cell(kind, text)) if text else MISSING)
            except BadValue as cause:
                faults.add(cause, "value", line, self.column(hour))
                values.append(REFUSED)
        return values

    def write(self, values: Sequence[Any]) -> str:
        cells = [*map(self.kind.write, values), *[""] * (GAS.slots - len(values))]
        return ";".join(";" * (self.step - 1) + cell for cell in cells)


@dataclass(frozen=True)
class Layout:
    subject: str
    fields: tuple[Field | Hours, ...]

    @cached_property
    def width(self) -> int:
        return sum(field.width for field in self.fields)

    @cached_property
    def starts(self) -> dict[str, int]:
        return {field.name: sum(each.width for each in self.fields[:at]) for at, field in enumerate(self.fields)}

    @cached_property
    def _required(self) -> int:
        """The cells up to the last that must be filled in."""
        needed = (field for field in self.fields if isinstance(field, Hours) or not field.optional)
        return max(self.starts[field.name] + field.width for field in needed)

    def cells(self, line: bytes, padded: bool) -> list[str]:
        """A spreadsheet gives every row the same length, so only then do empty cells at the end not count."""
        if len(line) > LINE_BYTES:
            raise BadValue(say("The line is longer than {limit} bytes.", limit=LINE_BYTES), Code.FIELD_COUNT)
        cells = split(line)
        if len(cells) == 1 and self.width > 1:
            raise BadValue(say("The fields are not separated by semicolons."), Code.SEPARATOR)
        if padded and len(cells) >= self._required and not any(cells[self.width :]):
            return (cells + [""] * self.width)[: self.width]
        if not cells[-1]:
            cells.pop()
        if len(cells) != self.width:
            message = say("The line has {count} fields instead of {width}.", count=len(cells), width=self.width)
            raise BadValue(message, Code.FIELD_COUNT)
        return cells

    def read(self, cells: Sequence[str], line: int, faults: Faults) -> dict[str, Any] | None:
        """The single fields by name, or nothing if one of them refuses the line."""
        values, sound = {}, True
        for field in self.fields:
            if isinstance(field, Field):
                try:
                    values[field.name] = field.read(cells[self.starts[field.name]])
                except BadValue as cause:
                    faults.add(cause, "line", line, field.name)
                    sound = False
        return values if sound else None

    def write(self, values: Mapping[str, Any]) -> str:
        return "".join(f"{text};" for text in self._written(values))

    def _written(self, values: Mapping[str, Any]) -> Iterator[str]:
        for field in self.fields:
            try:
                yield field.write(values[field.name])
            except BadValue as cause:
                raise Refused([Fault(cause.message, Place(column=field.name), code=cause.code)]) from None
