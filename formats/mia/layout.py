"""A message's record, described once as a table of fields that drives both reading and writing."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from common.faults import BadValue
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.field_types import CONTROL, Choice, FieldType, quoted
from formats.mia.numbers import Number, Weight
from formats.mia.periods import Period
from formats.readings import MISSING

# In an array of hours `MISSING` is an empty cell, and `REFUSED` one whose fault has been reported.
REFUSED = MISSING + 1
LINE_BYTES = 20_000

_CELL = re.compile(r'[ \t]*+(?:\{([^{}]*+)\}|"\{([^{}]*+)\}"|"([^"]*+)")[ \t]*+(?:;|\Z)|([^;]*+)(?:;|\Z)')


def line_text(line: bytes) -> str:
    """Return a UTF-8 line without its line end. An overlong line may have been cut inside a character."""
    return line.decode(errors="replace").rstrip("\r\n")


def split(line: bytes) -> list[str]:
    """Split a line at its semicolons, allowing for braces, a spreadsheet's quotes and spaces around a cell."""
    text = line_text(line)
    if "{" not in text and '"' not in text:
        return [cell.strip(" \t") for cell in text.split(";")]
    cells = ["".join(wrapped) + bare.strip(" \t") for *wrapped, bare in _CELL.findall(text)]
    return cells if text.endswith(";") else cells[:-1]


def read_cell(kind: FieldType, text: str) -> Any:
    if not text:
        raise BadValue(say("The field is empty."), Code.EMPTY_FIELD)
    if CONTROL.search(text):
        raise BadValue(say("“{value}” holds a control character.", value=quoted(text)), Code.CONTROL_CHARACTER)
    return kind.read(text)


@dataclass(frozen=True)
class Field:
    """One cell. A fault in it refuses the line.

    `to` names the record's attribute, or several if the cell holds several. Without it, the cell is part of the period
    or has only one choice.
    """

    name: str
    kind: FieldType
    to: str = ""
    optional: bool = False
    width = 1

    def read(self, text: str) -> Any:
        return None if self.optional and not text else read_cell(self.kind, text)

    def write(self, value: Any) -> str:
        if value in (None, ""):
            return "" if self.optional else str(read_cell(self.kind, ""))
        return self.kind.write(value)


@dataclass(frozen=True)
class Hours:
    """A run of cells with a value for each hour of the longest day.

    Each hour has `step` cells, and its value is in the last. A fault refuses only that value.
    """

    name: str
    kind: Number | Weight | Choice
    to: str = ""
    step: int = 1
    slots: int = GAS.slots  # with 1, the record holds the value itself
    optional: bool = False  # may be written without values, where the quality or status says so
    scaled: bool = True  # the record holds integers, not Decimals

    @property
    def width(self) -> int:
        return self.slots * self.step

    def column(self, hour: int) -> str:
        return f"{self.name}{hour + 1:02}" if self.slots > 1 else self.name

    def read(self, cells: Sequence[str], line: int, faults: Faults) -> list[int]:
        kind, step, values = self.kind, self.step, []
        for hour, text in enumerate(cells[step - 1 :: step]):
            try:
                if step > 1 and any(cells[hour * step : (hour + 1) * step - 1]):
                    raise BadValue(say("For gas, only the last quarter of an hour is filled in."), Code.VALUE)
                values.append(kind.to_int(read_cell(kind, text)) if text else MISSING)
            except BadValue as cause:
                faults.add(cause, "value", line, self.column(hour))
                values.append(REFUSED)
        return values

    def write(self, values: Sequence[Any]) -> str:
        if isinstance(self.kind, Number) and self.scaled:
            cells = self.kind.write_ints(values)
        else:
            texts = {value: "" if value is None else self.kind.write(value) for value in set(values)}
            cells = [texts[value] for value in values]
        if "" in cells and not self.optional:
            read_cell(self.kind, "")
        return ";" * (self.step - 1) + (";" * self.step).join(cells + [""] * (self.slots - len(cells)))


@dataclass(frozen=True)
class Layout:
    subject: str
    period: Period
    fields: tuple[Field | Hours, ...]
    # Rewrites a line that is wrong in a way that the contract's own text or examples are.
    repair: Callable[[bytes], bytes] | None = None

    @cached_property
    def width(self) -> int:
        return sum(field.width for field in self.fields)

    @cached_property
    def starts(self) -> dict[str, int]:
        return {field.name: sum(each.width for each in self.fields[:at]) for at, field in enumerate(self.fields)}

    @cached_property
    def _required(self) -> int:
        """The number of cells up to the last one that must be filled in."""
        needed = (field for field in self.fields if isinstance(field, Hours) or not field.optional)
        return max(self.starts[field.name] + field.width for field in needed)

    def cells(self, line: bytes, padded: bool) -> list[str]:
        """Split a line, and check its number of cells.

        Empty cells at the end are ignored only if the file is `padded`, as it is when a spreadsheet has saved it.
        """
        if len(line) > LINE_BYTES:
            raise BadValue(say("The line is longer than {limit} bytes.", limit=LINE_BYTES), Code.FIELD_COUNT)
        cells = split(self.repair(line) if self.repair else line)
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
        """Read the single fields by name. Return None if one of them refuses the line."""
        values, sound = {}, True
        for field in self.fields:
            if isinstance(field, Field):
                try:
                    values[field.name] = field.read(cells[self.starts[field.name]])
                except BadValue as cause:
                    faults.add(cause, "line", line, field.name)
                    sound = False
        return values if sound else None
