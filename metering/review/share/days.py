"""What a month's summary keeps of each pair of parallel lines."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from formats.readings import MISSING, MOST_PLACES, Unit
from metering.nodes import name_key, node_meant, nodes_in
from metering.review.month import Month
from metering.review.share.sums import daily_sums

# `ReviewedMonth` stores these: a change to them, or to what fills them, needs a migration that marks every station.
PAIR_MONTH = np.dtype(
    [
        ("station", "<i8"),
        ("line", "<i8"),
        ("other_line", "<i8"),
        ("first", "<i4"),  # the ordinal of the month's first day
        ("unit", "u1"),
        ("hours", "u1", 31),
        ("volumes", "<f4", (2, 31)),
    ]
)
# A pair is compared in the first of these that both lines have in the month.
_UNITS = Unit.D90, Unit.MTQ, Unit.KWH
# Each line is compared with so many of the next, which bounds the pairs of a very large node.
_NEIGHBOURS = 5
_ONE = 10**MOST_PLACES


def shares_of(month: Month) -> dict[int, bytes]:
    """Return the packed sums of each station's pairs. They are of measured values."""
    grid, count = month.values.grid, month.span.day_count
    pairs = np.array(list(_pairs(month)), np.int64).reshape(-1, 2).T
    weight = grid.layers.get(Unit.WEIGHT)
    packed: defaultdict[int, bytes] = defaultdict(bytes)
    for index, unit in enumerate(_UNITS):
        if not pairs.size or (layer := grid.layers.get(unit)) is None:
            continue
        usable = layer.present
        has_unit = np.asarray(usable.any(axis=1))[pairs].all(axis=0)
        own, pairs = pairs[:, has_unit], pairs[:, ~has_unit]
        if weight is not None:  # any other weight means that the line is in series, or is subtracted
            usable &= (weight.values == _ONE) | (weight.values == MISSING)
        sums, hours = daily_sums(np.where(usable, layer.values, 0)[own], month.span.day_starts)
        records = np.zeros(own.shape[1], PAIR_MONTH)
        records["station"], (records["line"], records["other_line"]) = month.stations[own[0]], month.lines[own]
        records["first"], records["unit"] = month.span.first.toordinal(), index
        records["hours"][:, :count], records["volumes"][:, :, :count] = hours, sums.swapaxes(0, 1) / _ONE
        for record in records[hours.any(axis=1)]:
            packed[int(record["station"])] += record.tobytes()
    return packed


def _pairs(month: Month) -> Iterator[tuple[int, int]]:
    """Yield the rows of lines at the same node. A line that no file puts at a node counts if there is only one."""
    keys, has_data = month.values.series_keys, np.asarray(month.values.grid.reported.any(axis=1)).tolist()
    for station, rows in month.rows.items():
        lines = [row for row in rows if keys[row].line and has_data[row]]
        if len(lines) < 2:
            continue
        registered = month.values.nodes.get(station, "")
        at_node = defaultdict(list)
        for row in lines:
            if not keys[row].is_assumed:
                at_node[name_key(node_meant(registered, keys[row].node) or keys[row].node)].append(row)
        is_one_node = len(at_node) <= 1 and len(nodes_in(registered)) <= 1
        for group in [lines] if is_one_node else at_node.values():
            for index, row in enumerate(group, 1):
                yield from ((row, other) for other in group[index : index + _NEIGHBOURS])
