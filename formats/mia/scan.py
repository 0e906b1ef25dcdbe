"""The fast way through hourly cells: many lines at once, eight bytes at a time, and only as the contract writes them.

It finds no faults. A line that it does not call clean is read cell by cell.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from formats.mia.kinds import Choice
from formats.mia.layout import Hours
from formats.mia.numbers import Number, Weight
from formats.readings import MISSING

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_WORD = 8
_EACH_BYTE = 0x0101010101010101
# By n: the bytes of a little-endian word that hold its last n characters.
_LAST = np.array([(1 << 64) - (1 << 8 * (_WORD - count)) for count in range(_WORD + 1)], np.uint64)


class Scan:
    """Lines that end in a semicolon. `rows` are those with `width` cells, and all else has a row for each of them."""

    def __init__(self, lines: Sequence[bytes], width: int) -> None:
        self._text = text = b"".join([bytes(2 * _WORD), *lines])
        self._bytes = np.frombuffer(text, np.uint8)
        self._words = np.ndarray((len(text) - _WORD + 1,), "<u8", text, strides=(1,))
        semicolons = np.flatnonzero(self._bytes == ord(";"))
        edges = np.cumsum([2 * _WORD, *map(len, lines)])
        counts = np.diff(np.searchsorted(semicolons, edges))
        self.rows = np.flatnonzero(counts == width)
        if len(self.rows) < len(lines):
            semicolons = semicolons[np.repeat(counts == width, counts)]
        # Cell n of a row lies between its bounds n and n + 1.
        self._bounds = np.column_stack([edges[self.rows] - 1, semicolons.reshape(-1, width)])

    def texts(self, first: int, stop: int) -> list[bytes]:
        """For each row, a run of cells as it was written."""
        starts, ends = (self._bounds[:, first] + 1).tolist(), self._bounds[:, stop].tolist()
        return [self._text[start:end] for start, end in zip(starts, ends, strict=True)]

    def hours(self, field: Hours, first: int) -> tuple[Ints, Flags]:
        """The packed values, and which rows are clean."""
        step, stop = field.step, first + field.width
        ends = np.ascontiguousarray(self._bounds[:, first + step : stop + 1 : step])
        lengths = ends - self._bounds[:, first + step - 1 : stop : step] - 1
        if isinstance(field.kind, Number):
            values, clean = self._numbers(field.kind, ends, lengths)
        else:
            values, clean = self._options(field.kind, ends, lengths)
        empty = lengths == 0
        values[empty] = MISSING
        clean |= empty
        if step > 1:
            clean &= ends - self._bounds[:, first:stop:step] == lengths + step
        return values, np.asarray(clean.all(axis=1))

    def _numbers(self, kind: Number, ends: Ints, lengths: Ints) -> tuple[Ints, Flags]:
        commas = ends - (kind.places + 1)
        negative = self._bytes[ends - lengths] == ord("-")
        count = lengths - (kind.places + 1) - negative
        whole, clean = self._digits(commas, _LAST.take(count, mode="clip"))
        fraction, clean_fraction = self._digits(ends, _LAST[kind.places])
        clean &= clean_fraction & (self._bytes[commas] == ord(",")) & (count > 0) & (count <= min(_WORD, kind.digits))
        clean &= whole < kind.limit
        values = whole * 10**kind.places + fraction
        if not kind.signed:
            clean &= ~negative
        return np.negative(values, out=values, where=negative), clean

    def _digits(self, ends: Ints, mask: NDArray[np.uint64]) -> tuple[Ints, Flags]:
        word = (self._words[ends - _WORD] ^ (ord("0") * _EACH_BYTE)) & mask
        # A byte over 9 gets its top bit set by this sum, if it had not already.
        clean = ((word + 0x76 * _EACH_BYTE) | word) & (0x80 * _EACH_BYTE) == 0
        # Neighbours are joined: digits to pairs, pairs to fours, fours to the number.
        word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF
        word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF
        return (word * (10_000 << 32 | 1) >> 32).view(np.int64), clean

    def _options(self, kind: Choice | Weight, ends: Ints, lengths: Ints) -> tuple[Ints, Flags]:
        words = self._words[ends - _WORD] & _LAST.take(lengths, mode="clip")
        values, clean = np.zeros_like(ends), np.zeros(ends.shape, bool)
        for option in kind.options:
            text = option.encode()
            found = (words == int.from_bytes(text.rjust(_WORD, b"\0"), "little")) & (lengths == len(text))
            values[found] = kind.packed(kind.read(option))  # type: ignore[arg-type]
            clean |= found
        return values, clean
