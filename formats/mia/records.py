"""Reads the lines of a body: each has a period, fields that name its subject, perhaps hours, and other fields."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from operator import itemgetter
from typing import Any

import numpy as np

from common.faults import BadValue
from common.messages import Message
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.layout import LINE_BYTES, Field, Hours, Layout, split
from formats.mia.scan import Ints, Scan

_CHUNK = 256  # lines, so that the arrays of a scan stay in the processor's cache

Fields = tuple[Any, ...]
Singles = tuple[Fields, Fields, Fields]


@dataclass(frozen=True)
class Records:
    """The lines that were accepted, in the file's order."""

    lines: Ints
    periods: list[Fields]
    names: list[Fields]  # the fields between the period and the hours
    rest: list[Fields]  # those after the hours
    hours: dict[Hours, Ints]

    @cached_property
    def days(self) -> Ints:
        """Each record's gas day, as an ordinal."""
        return np.array([period[0].toordinal() for period in self.periods], np.int64)

    def only(self, rows: Sequence[int]) -> "Records":
        if len(rows) == len(self.lines):
            return self
        at = np.array(rows, np.int64)
        # One at a time, so that a single array is held twice.
        hours = {field: self.hours.pop(field)[at] for field in list(self.hours)}
        periods, names, rest = ([part[row] for row in rows] for part in (self.periods, self.names, self.rest))
        return Records(self.lines[at], periods, names, rest, hours)


class RecordReader:
    """Reads a body's lines: clean ones in bulk with `Scan`, and the others cell by cell. The outcome is the same.

    Readers of parts of one message share `warned`, the warnings about identifiers that have been given.
    """

    def __init__(self, layout: Layout, envelope: Envelope, faults: Faults, warned: set[Message] | None = None) -> None:
        self._warned = set() if warned is None else warned
        self._layout, self._envelope, self._faults = layout, envelope, faults
        singles = [field for field in layout.fields if isinstance(field, Field)]
        hourly = [field for field in layout.fields if isinstance(field, Hours)]
        first = layout.period.width
        self._lead = lead = layout.fields.index(hourly[0]) if hourly else len(singles)
        self._period, self._names, self._rest = singles[:first], singles[first:lead], singles[lead:]
        self._when = _cached_reader(self._period, lambda moments: layout.period.read(*moments))
        self._name, self._other = _cached_reader(self._names, tuple), _cached_reader(self._rest, tuple)
        self._singles: list[Singles | None] = [None] * len(envelope.lines)
        self._hours = {field: np.empty((len(envelope.lines), field.slots), np.int64) for field in hourly}

    def read(self, ignored: Callable[[list[str]], bool] = lambda cells: False) -> Records:
        lines = self._envelope.lines
        for first in range(0, len(lines), _CHUNK):
            chunk = lines[first : first + _CHUNK]
            self._scan(range(first, first + len(chunk)), chunk)
            if others := self._unread(first, len(chunk)):
                self._scan(others, [_normalise_separators(lines[row]) for row in others])
            for row in self._unread(first, len(chunk)):
                self._read_line(row, ignored)
        singles = [each or ((), (), ()) for each in self._singles]
        periods, names, rest = (list(map(itemgetter(part), singles)) for part in range(3))
        records = Records(np.array(self._envelope.numbers), periods, names, rest, self._hours)
        if None in self._singles:
            records = records.only([row for row, each in enumerate(self._singles) if each])
        self._add_warnings(self._names, records.names, records.lines.tolist())
        self._add_warnings(self._rest, records.rest, records.lines.tolist())
        return records

    def _unread(self, first: int, count: int) -> list[int]:
        singles = self._singles[first : first + count]
        return [] if all(singles) else [row for row, each in enumerate(singles, first) if each is None]

    def _scan(self, numbers: Sequence[int], lines: Sequence[bytes]) -> None:
        width = self._layout.width
        scan = Scan(lines, width)
        rows = np.array(numbers, np.int64)[scan.rows]
        clean = np.ones(len(rows), bool)
        for field, values in self._hours.items():
            values[rows], clean_here = scan.hours(field, self._layout.starts[field.name])
            clean &= clean_here
        parts = (
            list(map(self._when, scan.texts(0, len(self._period)))),
            list(map(self._name, scan.texts(len(self._period), self._lead))),
            list(map(self._other, scan.texts(width - len(self._rest), width))),
        )
        if len(rows) == numbers[-1] - numbers[0] + 1 and clean.all() and not any(None in part for part in parts):
            self._singles[numbers[0] : numbers[-1] + 1] = zip(*parts, strict=True)
            return
        for row, is_clean, each in zip(rows.tolist(), clean.tolist(), zip(*parts, strict=True), strict=True):
            if is_clean and None not in each:
                self._singles[row] = each

    def _read_line(self, row: int, ignored: Callable[[list[str]], bool]) -> None:
        layout, faults = self._layout, self._faults
        line, number = self._envelope.lines[row], self._envelope.numbers[row]
        try:
            cells = layout.cells(line, self._envelope.padded)
            if ignored(cells) or (values := layout.read(cells, number, faults)) is None:
                return
            period = layout.period.read(*(values[field.name] for field in self._period))
        except BadValue as cause:
            faults.add(cause, "line", number)
            return
        for field, hours in self._hours.items():
            start = layout.starts[field.name]
            hours[row] = field.read(cells[start : start + field.width], number, faults)
        names, rest = (tuple(values[field.name] for field in fields) for fields in (self._names, self._rest))
        self._singles[row] = period, names, rest

    def _add_warnings(self, fields: list[Field], rows: list[Fields], lines: list[int]) -> None:
        """Warn once about each doubtful value, at its first line."""
        first_lines = dict(zip(reversed(rows), reversed(lines), strict=True))
        seen, warned = set(), self._warned
        for values, line in sorted(first_lines.items(), key=lambda item: item[1]):
            for field, value in zip(fields, values, strict=True):
                if value not in seen and (warning := field.kind.warning(value)) and warning.message not in warned:
                    self._faults.warn(warning, line, field.name)
                    warned.add(warning.message)
                seen.add(value)


def _normalise_separators(line: bytes) -> bytes:
    """Remove the space after each semicolon, and restore the last semicolon, which a spreadsheet drops."""
    if len(line) > LINE_BYTES:
        return b""
    return line.replace(b"; ", b";").rstrip(b"\r\n").removesuffix(b";") + b";\n"


def _cached_reader(fields: list[Field], make: Callable[[list[Any]], Any]) -> Callable[[bytes], Any]:
    """Make a cached reader for a run of single fields, which most lines share with others.

    It returns None if the line must be read cell by cell.
    """

    @cache
    def read(text: bytes) -> Any:
        if not fields:
            return ()
        if text.isascii() and not any(mark in text for mark in b'{"\r'):
            with suppress(BadValue):
                return make([field.read(cell) for field, cell in zip(fields, split(text), strict=True)])
        return None

    return read
