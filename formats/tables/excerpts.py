"""A CSV file of millions of rows, cut down to the lines that the table reader needs to see.

A line is left out if each of its cells is a plain number, or is the very same as a cell above it. So every spelling
and every odd line is still judged by the usual rules, and the lines left out can be filled in afterwards.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from common.faults import Fault, Refused
from formats.tables import limits
from formats.tables.delimited import read_text
from formats.tables.kinds import Number
from formats.tables.layout import column_for, find_header
from formats.tables.scan import Ints, Irregular, Mask, Scan
from formats.tables.schema import Column, Table
from formats.tables.sheet import Sheet

# These lines at either end are always kept: titles, the header, units and totals stand there.
_ENDS = 60


@dataclass(frozen=True, slots=True)
class Excerpt:
    """`kept` and `left_out` are row numbers. The rest has a value for each row left out, by the column's name.

    `models` gives a row that is kept and has the same cell.
    """

    data: bytes
    kept: Ints
    left_out: Ints
    models: dict[str, Ints]
    hundredths: dict[str, Ints]

    def renumbered(self, fault: Fault) -> Fault:
        """From a row of the excerpt to that of the file."""
        if not fault.place.row:
            return fault
        return replace(fault, place=replace(fault.place, row=int(self.kept[min(fault.place.row, len(self.kept)) - 1])))


def excerpt_of(
    file: str, data: bytes, is_header: Callable[[str], bool], table_of: Callable[[Sheet], Table | None]
) -> Excerpt | None:
    """None if the file must be read in full. The table's numbers must take any plain one of up to twelve digits."""
    if b"\0" in data or (b"\r" in data and data.count(b"\r") != data.count(b"\r\n")):
        return None
    head = b"".join(islice(data[: limits.MIB].splitlines(keepends=True), _ENDS))
    try:
        sheet = read_text(file, head, is_header, limits.Budget(file))
        if (table := table_of(sheet)) is None:
            return None
        header = sheet.rows[find_header(sheet, table)[0]]
        scan = Scan(data, sheet.separator, len(header))
    except (Refused, Irregular):
        return None
    columns = {position: column for position, cell in enumerate(header) if (column := column_for(cell, table))}
    # What stands under an empty header may be a number that a separator has split.
    return _cut(data, scan, columns, [position for position, cell in enumerate(header) if not str(cell).strip()])


def _cut(data: bytes, scan: Scan, columns: dict[int, Column], unnamed: list[int]) -> Excerpt:
    rows = scan.lines + 1
    spare = (rows > _ENDS) & (np.arange(len(rows)) < len(rows) - _ENDS)
    models, hundredths = {}, {}
    numbers = [position for position, column in columns.items() if isinstance(column.kind, Number)]
    for position in numbers:
        hundredths[columns[position].name], marks, plain = scan.hundredths(position)
        spare &= plain
        for mark in b".,":
            _keep_first(spare, plain & (marks == mark))
    # Only these can be models: another line may be skipped, as a header or an empty row is.
    has_data = spare.copy()
    for position in {*columns, *unnamed}.difference(numbers):
        firsts, comparable = scan.alike(position, has_data)
        spare &= comparable
        spare[firsts] = False
        if position in columns:
            models[columns[position].name] = rows[firsts]

    is_kept = np.ones(len(scan.edges), np.bool_)
    is_kept[scan.lines[spare]] = False
    kept = np.flatnonzero(is_kept)
    edges = np.append(scan.edges, len(data))
    bounds = zip(edges[kept].tolist(), edges[kept + 1].tolist(), strict=True)
    return Excerpt(
        b"".join([data[start:end] for start, end in bounds]),
        kept + 1,
        rows[spare],
        {name: values[spare] for name, values in models.items()},
        {name: values[spare] for name, values in hundredths.items()},
    )


def _keep_first(spare: Mask, proofs: Mask) -> None:
    """A number's decimal mark tells how the others are read."""
    if proofs.any():
        spare[proofs.argmax()] = False
