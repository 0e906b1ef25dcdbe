"""Packing a day's values as bytes. Stored rows keep their layout for good, so a change here may only add to it.

A layout such as `25 D90:2:4 GCV:4:4` gives the slots and then, for each unit, its decimals and the bytes of one value.
The bytes are each unit's little-endian integers, with the type's lowest for a missing one; a status byte for each slot;
and two bytes of quality code for each slot.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, MOST_PLACES, Block, Unit


@dataclass(frozen=True, slots=True)
class Layout:
    record: np.dtype[np.void]
    places: dict[Unit, int]

    def unpack(self, rows: Iterable[bytes]) -> NDArray[np.void]:
        return np.frombuffer(b"".join(rows), self.record)

    def millionths(self, records: NDArray[np.void], unit: Unit) -> NDArray[np.int64]:
        stored = records[unit]
        values: NDArray[np.int64] = stored.astype(np.int64) * 10 ** (MOST_PLACES - self.places[unit])
        values[stored == np.iinfo(stored.dtype).min] = MISSING
        return values


@lru_cache(maxsize=256)
def layout_of(text: str) -> Layout:
    first, *others = text.split()
    slots, units = int(first), [each.split(":") for each in others]
    fields = [(unit, f"<i{size}", slots) for unit, _places, size in units]
    record = np.dtype([*fields, ("status", "u1", slots), ("quality", "S2", slots)])
    return Layout(record, {Unit(unit): int(places) for unit, places, _size in units})


def pack(block: Block) -> tuple[str, list[bytes]]:
    """Return the block's layout, and the bytes of each row."""
    units = (f"{unit}:{block.places[unit]}:{_size(values)}" for unit, values in block.values.items())
    text = f"{block.clock.slots} {' '.join(units)}"
    records = np.empty(len(block), layout_of(text).record)
    for unit, values in block.values.items():
        records[unit] = np.maximum(values, np.iinfo(records[unit].dtype).min)
    records["status"], records["quality"] = block.status, block.quality
    data, size = records.tobytes(), records.itemsize
    return text, [data[start : start + size] for start in range(0, len(data), size)]


def _size(values: NDArray[np.int64]) -> int:
    largest = int(np.abs(values).max(where=values != MISSING, initial=0))
    return next(size for size in (1, 2, 4, 8) if largest < 2 ** (8 * size - 1))
