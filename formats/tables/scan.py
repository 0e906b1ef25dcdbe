"""The cells of a CSV file's lines, found and compared as bytes, for all lines at once. It finds no faults."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

_WORD = 8
_BLOCK = 1 << 18  # stays in the processor's cache
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_SLOT_BITS = 18
_QUOTE, _LINE_END, _RETURN, _ZERO = b'"\n\r0'

LONGEST_TEXT = 64
_LONGEST_NUMBER = 12


class Irregular(Exception):
    """A line of this file may not be a row, so it must be read in full."""


class Scan:
    """`edges[n]` is where line n starts. `lines` are those with `width` cells, and results are about them."""

    def __init__(self, data: bytes, separator: str, width: int) -> None:
        self._bytes = text = np.frombuffer(data, np.uint8)
        self._words = np.ndarray((len(data) - _WORD + 1,), "<u8", data, strides=(1,))
        self._has_quotes = b'"' in data
        blocks = ((start, text[start : start + _BLOCK]) for start in range(0, len(text), _BLOCK))
        marks: NDArray[Any] = np.concatenate(
            [np.flatnonzero((each == ord(separator)) | (each == _LINE_END)) + start for start, each in blocks],
            dtype=np.int32,
        )
        if self._has_quotes:
            marks = self._outside_quotes(marks, ord(separator))
        ends = np.flatnonzero(text[marks] == _LINE_END)
        self.edges = np.concatenate([[0], marks[ends] + 1])
        # Words are read past the end of a cell, so the file's last bytes are left out.
        fits = (np.diff(ends, prepend=-1) == width) & (self.edges[1:] < len(data) - LONGEST_TEXT - _WORD)
        self.lines = np.flatnonzero(fits)
        self._marks, self._first_mark, self._width = marks, ends[self.lines] - (width - 1), width

    def alike(self, position: int, group: Mask) -> tuple[Ints, Mask]:
        """For each line, the first of its group with the very same cell; and whether that is short enough to tell."""
        starts, lengths = self._cells(position)
        words, shortest = [], int(lengths.min(initial=LONGEST_TEXT))
        for offset in range(0, min(int(lengths.max(initial=0)), LONGEST_TEXT), _WORD):
            words.append(self._words[offset:][starts])
            if shortest < offset + _WORD:
                words[-1] &= _FIRST_BYTES.take(lengths - offset, mode="clip")
        return _first_equal([(2 * lengths + group).view(np.uint64), *words]), lengths <= LONGEST_TEXT

    def texts(self, position: int, lines: Ints) -> list[str]:
        """The cells of these lines, which must be UTF-8 and no longer than `LONGEST_TEXT`."""
        starts, lengths = (each[lines] for each in self._cells(position))
        offsets = np.arange(int(lengths.max(initial=0)) + 1)
        found = self._bytes[starts[:, None] + offsets]
        found[np.arange(len(lines)), lengths] = _LINE_END
        joined: bytes = found[offsets <= lengths[:, None]].tobytes()
        return joined.decode().split("\n")[:-1]

    def hundredths(self, position: int) -> tuple[Ints, NDArray[np.uint8], Mask]:
        """Each cell's value and decimal mark, and whether it is plain: digits, with two decimals at most."""
        starts, lengths = self._cells(position)
        plain = (lengths > 0) & (lengths <= _LONGEST_NUMBER)
        counts = np.where(plain, lengths, 0).astype(np.uint8)
        values = np.zeros(len(starts), np.int64)
        marks, decimals = np.zeros((2, len(starts)), np.uint8)
        for offset in range(int(counts.max(initial=0))):
            found, within = self._bytes[offset:][starts], counts > offset
            is_digit = within & (found - _ZERO < 10)
            is_mark = within & ((found == ord(".")) | (found == ord(","))) & (marks == 0) & (offset > 0)
            plain &= is_digit | is_mark | ~within
            values *= is_digit * np.uint8(9) + np.uint8(1)
            values += (found - _ZERO) * is_digit
            decimals += is_digit & (marks > 0)
            marks += found * is_mark
        plain &= (decimals <= 2) & ((decimals > 0) | (marks == 0))
        return values * np.array([100, 10, 1]).take(decimals, mode="clip"), marks, plain

    def _cells(self, position: int) -> tuple[Ints, Ints]:
        """Where each starts, and its length: within its quotes, and without a carriage return."""
        starts = self._marks[position - 1 :][self._first_mark] + np.int64(1) if position else self.edges[self.lines]
        ends = self._marks[position:][self._first_mark]
        if position == self._width - 1:
            ends -= self._bytes[ends - 1] == _RETURN
        if self._has_quotes:
            quoted = (self._bytes[starts] == _QUOTE) & (self._bytes[ends - 1] == _QUOTE)
            starts, ends = starts + quoted, ends - quoted
        return starts, ends - starts

    def _outside_quotes(self, marks: Ints, separator: int) -> Ints:
        quotes = np.flatnonzero(self._bytes == _QUOTE)
        inside = np.searchsorted(quotes, marks) % 2 == 1
        opening = quotes[::2]
        starts_a_cell = np.isin(self._bytes[opening[opening > 3] - 1], [separator, _LINE_END, _QUOTE])
        if not starts_a_cell.all() or (self._bytes[marks[inside]] == _LINE_END).any():
            raise Irregular
        return np.compress(~inside, marks)


def _first_equal(columns: list[NDArray[np.uint64]]) -> Ints:
    """A hash table, all rows at once. Those that lose their slot to another value try again, with another hash."""
    hashes = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        hashes ^= column
        hashes *= _MIXER
    return _first_in_slot(hashes, columns)


def _first_in_slot(hashes: NDArray[np.uint64], columns: list[NDArray[np.uint64]]) -> Ints:
    slots = (hashes >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
    table = np.full(1 << _SLOT_BITS, len(slots))
    np.minimum.at(table, slots, np.arange(len(slots)))
    firsts = table[slots]
    differs = np.zeros(len(slots), np.bool_)
    for column in columns:
        differs |= column != column[firsts]
    if len(lost := np.flatnonzero(differs)):
        firsts[lost] = lost[_first_in_slot(hashes[lost] * _MIXER, [column[lost] for column in columns])]
    return firsts
