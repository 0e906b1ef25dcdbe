"""Reads the plain lines of exports 91 to 93, a chunk at a time, with NumPy.

It reports no faults, and leaves any other line to `days`.
"""

from collections.abc import Callable, Iterable
from datetime import date
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from formats.nps import days
from formats.nps.codes import NO_VALUE
from formats.nps.days import CELLS, FACTOR_UNIT, GOS, QUALITIES, VALUES, WIDTH
from formats.nps.lines import LONGEST_LINE, BadField, Context, Line
from formats.nps.row_buffer import STATUS_OF, USUAL_PLACES, RowBuffer, scaled
from formats.readings import MISSING, MOST_PLACES, VALUE_LIMIT

Integers = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]

_LF, _CR, _SEMICOLON, _ZERO, _QUOTE = b'\n\r;0"'
_REFUSED = MISSING + 1  # stands for fields that were refused
_WIDEST = 12  # characters of a value: at six decimals, that still fits 64 bits
_MOST_PADDING = 8
_POWERS = 10 ** np.arange(MOST_PLACES + 1)


class FastPath:
    def __init__(self, context: Context, buffer: RowBuffer) -> None:
        self._context, self._buffer, self._clock = context, buffer, buffer.clock
        self._series: dict[bytes, int] = {}
        self._days: dict[bytes, int] = {}
        self._factors: dict[bytes, int] = {}
        self._length = cache(lambda day: 0 if day == _REFUSED else buffer.clock.length(date.fromordinal(day)))

    def take(self, first_row: int, chunk: bytes) -> tuple[int, list[tuple[int, bytes]]]:
        """Store the plain lines of a chunk. Return their count, and the other lines with their row numbers."""
        text = np.frombuffer(chunk, np.uint8)
        ends, semicolons = np.flatnonzero(text == _LF), np.flatnonzero(text == _SEMICOLON)
        starts = np.concatenate(([0], ends[:-1] + 1))
        first = np.searchsorted(semicolons, starts)
        count = np.diff(first, append=len(semicolons))
        closed = text[ends - 1 - (text[ends - 1] == _CR)] == _SEMICOLON
        taken = (count >= FACTOR_UNIT) & (count < WIDTH + closed) & (ends - starts <= LONGEST_LINE)
        if b'"' in chunk:
            taken[np.searchsorted(ends, np.flatnonzero(text == _QUOTE))] = False
        if len(rows := np.flatnonzero(taken)):
            after = sliding_window_view(semicolons, FACTOR_UNIT)[first[rows]]
            taken[rows] = self._read(chunk, first_row + rows, starts[rows], ends[rows], after)
        left = np.column_stack((np.arange(len(ends)) + first_row, starts, ends))[~taken].tolist()
        return int(taken.sum()), [(row, chunk[start:end]) for row, start, end in left]

    def _read(self, chunk: bytes, rows: Integers, starts: Integers, ends: Integers, after: Integers) -> Flags:
        """Store the lines that prove plain, and return which those are.

        `after[:, n - 1]` is the semicolon after column n.
        """
        clock, text = self._clock, np.frombuffer(chunk, np.uint8)

        def cut(start: Integers, column: int) -> list[bytes]:
            return [chunk[a:b] for a, b in zip(start.tolist(), after[:, column - 1].tolist(), strict=True)]

        def looked_up(known: dict[bytes, int], keys: Iterable[bytes], read: Callable[[Line], int]) -> Integers:
            """Read fields that many lines share once, through `days`, from the first line that has them."""
            found = []
            for index, key in enumerate(keys):
                if (value := known.get(key)) is None:
                    try:
                        value = read(Line(self._context, 0, chunk[starts[index] : ends[index]]))
                    except BadField:
                        value = _REFUSED
                    known[key] = value
                found.append(value)
            return np.array(found)

        names = map(bytes.__add__, cut(after[:, 1], VALUES - 1), cut(after[:, days.INTERVAL - 2], GOS))
        series = looked_up(self._series, names, lambda line: self._buffer.number_of(days.series_of(line, clock)))
        day = looked_up(self._days, cut(starts, 2), lambda line: days.day_of(line, clock).toordinal())
        factors = cut(after[:, GOS - 1], FACTOR_UNIT)
        factor = looked_up(self._factors, factors, lambda line: scaled(days.calorific_value_of(line, clock)))
        lengths = np.array(list(map(self._length, day.tolist())))[:, None]

        step, in_day = CELLS // clock.slots, np.arange(clock.slots) < lengths
        around_values, around_codes = (after[:, each - 2 : each - 1 + CELLS] for each in (VALUES, QUALITIES))
        codes = _codes(text, around_codes[:, step - 1 : -1 : step], around_codes[:, step::step]) * in_day
        present = STATUS_OF[codes] > 0
        before, behind = around_values[:, step - 1 : -1 : step], around_values[:, step::step]
        values, places, readable = _numbers(text, before, behind, present, ord(self._context.mark))

        sound = np.where(present, readable, codes == ord(NO_VALUE))
        if step > 1:
            sound &= before - around_values[:, :-1:step] == step - 1
        plain: Flags = (sound | ~in_day).all(axis=1) & _padded(text, around_values, lengths * step)
        plain &= (series != _REFUSED) & (day != _REFUSED) & (factor != _REFUSED)
        chosen = slice(None) if plain.all() else plain
        facts = np.stack((rows, series, day, factor, places))
        self._buffer.add(facts[:, chosen], values[chosen], codes.view("S2")[chosen])
        return plain


def _codes(text: Bytes, before: Integers, behind: Integers) -> NDArray[np.uint16]:
    """Return the two bytes of each quality code, or 0 for a longer text."""
    first, second = text[1:].take(before), text[2:].take(before)
    widths = behind - before
    codes: NDArray[np.uint16] = (second * (widths == 3)).astype("<u2") << 8 | first
    codes *= (widths == 2) | (widths == 3) & (second > 0)
    return codes


def _numbers(
    text: Bytes, before: Integers, behind: Integers, used: Flags, mark: int
) -> tuple[Integers, Integers, Flags]:
    """Return the values, each row's decimals, and which cells hold only digits and at most one mark.

    It makes one pass over all cells for each character position.
    """
    widths = np.minimum(behind - before - 1, _WIDEST + 1).astype(np.uint8) * used
    at, values = before.copy(), np.zeros(before.shape, np.int64)
    digits, decimals, marks = np.zeros((3, *before.shape), np.uint8)
    for offset in range(min(int(widths.max()), _WIDEST)):
        characters, inside = text[offset + 1 :].take(at), widths > offset
        digit = characters - _ZERO
        is_digit = ((digit < 10) & inside).view(np.uint8)
        values *= is_digit * 9 + 1
        values += digit * is_digit
        digits += is_digit
        decimals += is_digit & marks
        marks += (characters == mark) & inside
    readable = (digits + marks == widths) & (digits > 0) & (marks < 2) & (decimals <= MOST_PLACES)
    readable &= 10.0 ** (digits - decimals).max(axis=1, keepdims=True) <= VALUE_LIMIT
    decimals *= readable
    places = np.maximum(decimals.max(axis=1), USUAL_PLACES)
    values *= _POWERS.take(places[:, None] - decimals)
    values[~used] = MISSING
    return values, places.astype(np.int64), readable


def _padded(text: Bytes, around: Integers, cells: Integers) -> Flags:
    """Tell whether each row has only zeros and empty fields after its day's `cells`."""
    last = around[:, -_MOST_PADDING - 1 :]
    widths = np.diff(last) - 1
    nothing = (widths == 0) | (widths == 1) & (text[last[:, 1:] - 1] == _ZERO)
    padded: Flags = (nothing | (np.arange(CELLS - _MOST_PADDING, CELLS) < cells)).all(axis=1)
    return padded
