"""How much input is read. docs/files.md states these to users."""

from decimal import Decimal

from common.faults import Refused
from common.messages import say

MIB = 1024 * 1024

FILE_BYTES = 25 * MIB
UNPACKED_BYTES = 200 * MIB
PACKED_FILES = 1_000
ROWS = 500_000
COLUMNS = 500
GRID_CELLS = 10_000_000  # a sheet's last row times its last column
CELL_CHARACTERS = 32_767  # as in Excel


def check_size(size: int, file: str) -> None:
    if size > FILE_BYTES:
        raise Refused.because(
            say("The file is larger than the limit of {limit} MiB.", limit=FILE_BYTES // MIB), file=file
        )


def check_grid(rows: int, columns: int, file: str, sheet: str = "") -> None:
    if columns > COLUMNS or rows * columns > GRID_CELLS:
        message = say(
            "There is a value as far out as row {rows} and column {columns}. The limit is {most} columns and {cells} "
            "cells: clear what lies outside the table.",
            rows=rows,
            columns=columns,
            most=COLUMNS,
            cells=Decimal(GRID_CELLS),
        )
        raise Refused.because(message, file=file, sheet=sheet)


class Budget:
    """What is left of the limits that hold for a whole input, over all its sheets and packed files."""

    def __init__(self, file: str, rows: int = ROWS) -> None:
        self._file = file
        self._row_limit = self.rows = rows
        self._bytes = UNPACKED_BYTES

    def spend_rows(self, count: int) -> None:
        self.rows -= count
        if self.rows < 0:
            message = say("The file has more rows than the limit of {limit}.", limit=Decimal(self._row_limit))
            raise Refused.because(message, file=self._file)

    def spend_bytes(self, count: int) -> None:
        self._bytes -= count
        if self._bytes < 0:
            message = say("Unpacked, the file is larger than the limit of {limit} MiB.", limit=UNPACKED_BYTES // MIB)
            raise Refused.because(message, file=self._file)
