"""Finds the formulas in an .xls that were never calculated. xlrd gives them as truly empty or 0."""

import struct
from collections.abc import Iterator

_FORMULA, _END, _SHEET, _CALCULATED_BY, _START = 0x0006, 0x000A, 0x0085, 0x01C1, 0x0809
_WORKSHEET = 0
_EMPTY_TEXT, _ZERO = (3, b"\xff\xff"), bytes(8)


def uncalculated(stream: bytes) -> dict[int, list[tuple[int, int]]]:
    """Return the row and column of each such formula, by the index of its worksheet.

    A spreadsheet program names its calculation engine in the file. A library that only writes formulas does not.
    """
    starts = []
    for kind, data in _records(stream, 0):
        if kind == _CALCULATED_BY and any(data[4:8]):
            return {}
        if kind == _SHEET and data[5] == _WORKSHEET:
            starts.append(int.from_bytes(data[:4], "little"))
    return {
        index: [
            struct.unpack_from("<HH", data)
            for kind, data in _records(stream, start)
            if kind == _FORMULA and (data[6:14] == _ZERO or (data[6], data[12:14]) == _EMPTY_TEXT)
        ]
        for index, start in enumerate(starts)
    }


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Yield the records up to the end of the part that starts here. A chart on a sheet is a part within it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[position + 4 : position + 4 + length]
        position += 4 + length
