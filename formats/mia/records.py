"""Reads a body with a record per point and gas day: its period, fields that name the point, hours, and other fields."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from common.faults import BadValue
from common.gas_time import GAS
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.gas_days import day_of
from formats.mia.layout import LINE_BYTES, Field, Hours, Layout, split
from formats.mia.scan import Ints, Scan

_CHUNK = 512  # lines, so that the arrays of a scan stay in the processor's cache

Values = tuple[Any, ...]
Singles = tuple[int, Values, Values]


@dataclass(frozen=True, slots=True)
class Records:
    """The lines that were accepted, in the file's order."""

    lines: Ints
    days: Ints  # as ordinals
    names: list[Values]  # the fields between the period and the hours
    rest: list[Values]  # those after the hours
    hours: dict[Hours, Ints]

    def only(self, rows: Sequence[int]) -> "Records":
        if len(rows) == len(self.lines):
            return self
        at = np.array(rows, np.int64)
        # One at a time, so that a single array is held twice.
        hours = {field: self.hours.pop(field)[at] for field in list(self.hours)}
        names, rest = [self.names[row] for row in rows], [self.rest[row] for row in rows]
        return Records(self.lines[at], self.days[at], names, rest, hours)


class RecordReader:
    """A line is read by `Scan` if it is clean and cell by cell if not. The outcome is the same."""

    def __init__(self, layout: Layout, envelope: Envelope, faults: Faults) -> None:
        self._layout, self._envelope, self._faults = layout, envelope, faults
        singles = [field for field in layout.fields if isinstance(field, Field)]
        self._lead = lead = next(at for at, field in enumerate(layout.fields) if isinstance(field, Hours))
        self._period, self._names, self._rest = singles[:2], singles[2:lead], singles[lead:]
        self._day = _remembering(self._period, lambda period: day_of(*period).toordinal())
        self._name, self._other = _remembering(self._names, tuple), _remembering(self._rest, tuple)
        self._singles: list[Singles | None] = [None] * len(envelope.lines)
        shape = (len(envelope.lines), GAS.slots)
        self._hours = {field: np.empty(shape, np.int64) for field in layout.fields if isinstance(field, Hours)}

    def read(self, ignored: Callable[[list[str]], bool] = lambda cells: False) -> Records:
        lines = self._envelope.lines
        for first in range(0, len(lines), _CHUNK):
            rows = [row for row in range(first, min(first + _CHUNK, len(lines))) if len(lines[row]) <= LINE_BYTES]
            self._scan({row: lines[row] for row in rows})
            if others := {row: _tidied(lines[row]) for row in rows if self._singles[row] is None}:
                self._scan(others)
        for row in range(len(lines)):
            if self._singles[row] is None:
                self._read_line(row, ignored)
        days, names, rest = zip(*(each or (0, (), ()) for each in self._singles), strict=True)
        records = Records(np.array(self._envelope.numbers), np.array(days), list(names), list(rest), self._hours)
        records = records.only([row for row, day in enumerate(days) if day])
        self._doubt_names(records)
        return records

    def _scan(self, lines: dict[int, bytes]) -> None:
        width = self._layout.width
        plain = [row for row, line in lines.items() if line.endswith((b";\r\n", b";\n"))]
        scan = Scan([lines[row] for row in plain], width)
        rows = np.array(plain, np.int64)[scan.rows]
        clean = np.ones(len(rows), bool)
        for field, values in self._hours.items():
            values[rows], clean_here = scan.hours(field, self._layout.starts[field.name])
            clean &= clean_here
        singles = zip(
            map(self._day, scan.texts(0, 2)),
            map(self._name, scan.texts(2, self._lead)),
            map(self._other, scan.texts(width - len(self._rest), width)),
            strict=True,
        )
        for row, is_clean, each in zip(rows.tolist(), clean.tolist(), singles, strict=True):
            if is_clean and all(each):
                self._singles[row] = each

    def _read_line(self, row: int, ignored: Callable[[list[str]], bool]) -> None:
        layout, faults = self._layout, self._faults
        line, number = self._envelope.lines[row], self._envelope.numbers[row]
        try:
            cells = layout.cells(line, self._envelope.padded)
            if ignored(cells) or (values := layout.read(cells, number, faults)) is None:
                return
            day = day_of(*(values[field.name] for field in self._period))
        except BadValue as cause:
            faults.add(cause, "line", number)
            return
        for field, hours in self._hours.items():
            start = layout.starts[field.name]
            hours[row] = field.read(cells[start : start + field.width], number, faults)
        names, rest = (tuple(values[field.name] for field in fields) for fields in (self._names, self._rest))
        self._singles[row] = day.toordinal(), names, rest

    def _doubt_names(self, records: Records) -> None:
        """Once for each value, at its first line."""
        first_lines = dict(zip(reversed(records.names), reversed(records.lines.tolist()), strict=True))
        seen = set()
        for names, line in sorted(first_lines.items(), key=lambda item: item[1]):
            for field, value in zip(self._names, names, strict=True):
                if value not in seen and (doubt := field.kind.doubt(value)):
                    self._faults.warn(doubt, line, field.name)
                seen.add(value)


def _tidied(line: bytes) -> bytes:
    """Without a space after each semicolon, and with the last semicolon, which a spreadsheet drops."""
    return line.replace(b"; ", b";").rstrip(b"\r\n").removesuffix(b";") + b";\n"


def _remembering(fields: list[Field], make: Callable[[list[Any]], Any]) -> Callable[[bytes], Any]:
    """Reads a run of single fields, which most lines share with others. None, if the line needs a closer look."""

    @cache
    def read(text: bytes) -> Any:
        if text.isascii() and not any(mark in text for mark in b'{"\r'):
            with suppress(BadValue):
                return make([field.read(cell) for field, cell in zip(fields, split(text), strict=True)])
        return None

    return read
