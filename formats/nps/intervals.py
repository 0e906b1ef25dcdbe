"""Exports 91 to 93: a line for each series and day."""

from functools import partial

import numpy as np

from formats.nps import days
from formats.nps.body import chunks, read_line
from formats.nps.envelope import Envelope
from formats.nps.fast_path import FastPath
from formats.nps.lines import BadField, Context, Line
from formats.nps.row_buffer import USUAL_PLACES, RowBuffer, scaled
from formats.readings import Block


def read_intervals(envelope: Envelope, context: Context) -> tuple[list[Block], int]:
    """Read the body, and return the blocks and the number of records."""
    buffer = RowBuffer(envelope.clock, min(envelope.count, (envelope.end - envelope.start) // days.INTERVAL))
    fast_path, read, records = FastPath(context, buffer), partial(_read, buffer), 0
    for first_row, chunk in chunks(envelope):
        taken, others = fast_path.take(first_row, chunk)
        records += taken + sum(read_line(context, row, data, read) for row, data in others)
    blocks, repeats = buffer.blocks(context)
    return blocks, records - repeats


def _read(buffer: RowBuffer, line: Line) -> None:
    clock = buffer.clock
    series, day = days.series_of(line, clock), days.day_of(line, clock)
    intervals = days.intervals_of(line, clock, day)
    try:
        factor = days.calorific_value_of(line, clock)
    except BadField as cause:
        line.refuse_value(cause)
        factor = None
    values, codes = zip(*intervals, *[(None, "")] * (clock.slots - len(intervals)), strict=True)
    places = max([USUAL_PLACES, *(-value.as_tuple().exponent for value in values if value is not None)])
    facts = np.array([[line.row], [buffer.number_of(series)], [day.toordinal()], [scaled(factor)], [places]])
    buffer.add(facts, np.array([[scaled(value, places) for value in values]]), np.array([codes], "S2"))
