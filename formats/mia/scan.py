"""Reads the hourly cells of many lines at once, eight bytes at a time, if they are exactly as the contract has them.

It finds no faults. A line that it does not call clean is read cell by cell.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from formats.mia.field_types import Choice
from formats.mia.layout import LINE_BYTES, Hours
from formats.mia.numbers import Number, Weight
from formats.readings import MISSING

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_WORD = 8
_EACH_BYTE = 0x0101010101010101
# At index n, a mask for the bytes of a little-endian word that hold its last n characters.
_LAST = np.array([(1 << 64) - (1 << 8 * (_WORD - count)) for count in range(_WORD + 1)], np.uint64)


def _ends_in(words: NDArray[np.uint64], text: bytes) -> Flags:
    return np.asarray(words & _LAST[len(text)] == int.from_bytes(text.rjust(_WORD, b"\0"), "little"))


class Scan:
    """The cells of a batch of lines.

    `rows` are the lines with `width` cells that each end in a semicolon, and every result has an entry for each of
    those.
    """

    def __init__(self, lines: Sequence[bytes], width: int) -> None:
        if max(sizes := list(map(len, lines))) > LINE_BYTES:
            lines = [line if len(line) <= LINE_BYTES else b"" for line in lines]
            sizes = list(map(len, lines))
        self._text = text = b"".join([bytes(2 * _WORD), *lines])
        self._bytes = np.frombuffer(text, np.uint8)
        self._words = np.ndarray((len(text) - _WORD + 1,), "<u8", text, strides=(1,))
        semicolons = np.flatnonzero(self._bytes == ord(";"))
        edges = np.cumsum([2 * _WORD, *sizes])
        counts, tails = np.diff(np.searchsorted(semicolons, edges)), self._words[edges[1:] - _WORD]
        fits = (counts == width) & (_ends_in(tails, b";\r\n") | _ends_in(tails, b";\n"))
        self.rows = np.flatnonzero(fits)
        if len(self.rows) < len(lines):
            semicolons = semicolons[np.repeat(fits, counts)]
        self._starts, self._ends = edges[self.rows], semicolons.reshape(-1, width)

    def texts(self, first: int, stop: int) -> list[bytes]:
        """Return each row's cells from `first` up to `stop`, as they were written."""
        starts, text = self._ends[:, first - 1] + 1 if first else self._starts, self._text
        return [text[start:end] for start, end in zip(starts.tolist(), self._ends[:, stop - 1].tolist(), strict=True)]

    def hours(self, field: Hours, first: int) -> tuple[Ints, Flags]:
        """Return the values as integers, and which rows are clean. The field must not be the first of the line."""
        bounds = self._ends[:, first - 1 : first + field.width : field.step].copy()
        # If an hour's other cells hold anything, its value comes out too long and takes in a semicolon: not clean.
        ends, lengths = np.ascontiguousarray(bounds[:, 1:]), np.diff(bounds) - field.step
        if isinstance(field.kind, Number):
            values, clean = self._numbers(field.kind, ends, lengths)
        else:
            values, clean = self._options(field.kind, ends, lengths)
        empty = lengths == 0
        values[empty] = MISSING
        clean |= empty
        return values, np.asarray(clean.all(axis=1))

    def _numbers(self, kind: Number, ends: Ints, lengths: Ints) -> tuple[Ints, Flags]:
        commas = ends - (kind.places + 1)
        negative = self._bytes[ends - lengths] == ord("-") if kind.signed else False
        count = lengths - (kind.places + 1) - negative
        whole, clean = self._digits(commas, _LAST.take(count, mode="clip"))
        fraction, clean_fraction = self._digits(ends, _LAST[kind.places])
        clean &= clean_fraction & (self._bytes[commas] == ord(",")) & (count > 0) & (count <= min(_WORD, kind.digits))
        clean &= whole < kind.limit
        values = whole * 10**kind.places + fraction
        return np.negative(values, out=values, where=negative) if kind.signed else values, clean

    def _digits(self, ends: Ints, mask: NDArray[np.uint64]) -> tuple[Ints, Flags]:
        word = (self._words[ends - _WORD] ^ (ord("0") * _EACH_BYTE)) & mask
        # A byte over 9 gets its top bit set by this sum, if it had not already.
        clean = ((word + 0x76 * _EACH_BYTE) | word) & (0x80 * _EACH_BYTE) == 0
        # Neighbours are joined: digits to pairs, pairs to fours, fours to the number.
        word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF
        word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF
        return (word * (10_000 << 32 | 1) >> 32).view(np.int64), clean

    def _options(self, kind: Choice | Weight, ends: Ints, lengths: Ints) -> tuple[Ints, Flags]:
        words = self._words[ends - _WORD]
        values, clean = np.zeros_like(ends), lengths == 0
        for option in kind.options:
            found = _ends_in(words, option.encode()) & (lengths == len(option))
            np.copyto(values, kind.to_int(kind.read(option)), where=found)  # type: ignore[arg-type]
            clean |= found
            if clean.all():
                break
        return values, clean
