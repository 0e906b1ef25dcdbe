"""The limits on input. docs/reference/limits.md states them to users."""

from decimal import Decimal

from common.faults import Refused
from common.messages import say

MIB = 1024 * 1024

FILE_BYTES = 25 * MIB
BULK_BYTES = 100 * MIB  # metering files: a month of Infeed-GCV for 2,000 lines is 43 MB
LONG_BYTES = 400 * MIB  # CSV that is read in chunks
UNPACKED_BYTES = 200 * MIB
PACKED_FILES = 1_000
SHEETS = 200
ROWS = 500_000
LONG_ROWS = 4_000_000
LONG_CELLS = 80_000_000
COLUMNS = 500
GRID_CELLS = 10_000_000  # last row times last column, summed over the sheets
DISTINCT_TEXTS = 2_000_000  # in one .xlsx
CELL_CHARACTERS = 32_767  # as in Excel
FAULTS_PER_COLUMN = 1_000

TOO_MANY_FAULTS = say("There are too many faults to read on from here.")


def check_size(size: int, file: str, limit: int | None = None) -> None:
    """Refuse a file that is too large. Without a `limit`, that of a table applies."""
    limit = limit or FILE_BYTES
    if size > limit:
        raise Refused.because(say("The file is larger than the limit of {limit} MiB.", limit=limit // MIB), file=file)


def check_sheets(count: int, file: str) -> None:
    if count > SHEETS:
        raise Refused.because(say("It holds more than {limit} sheets.", limit=SHEETS), file=file)


def check_texts(count: int, file: str) -> None:
    if count > DISTINCT_TEXTS:
        message = say("It holds more than {limit} different texts.", limit=Decimal(DISTINCT_TEXTS))
        raise Refused.because(message, file=file)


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

    def __init__(self, file: str, rows: int = ROWS, file_bytes: int | None = None) -> None:
        self._file = file
        self.file_bytes = file_bytes
        self._row_limit = self.rows = rows
        self.byte_limit = self._bytes = UNPACKED_BYTES
        self._cell_limit = self._cells = GRID_CELLS

    @classmethod
    def long(cls, file: str, rows: int | None = None, tables: int = 1) -> "Budget":
        """Make the budget for long CSV files. Each of the long `tables` adds its share of bytes and cells."""
        budget = cls(file, rows or LONG_ROWS)
        budget.byte_limit = budget._bytes = tables * LONG_BYTES
        budget._cell_limit = budget._cells = tables * LONG_CELLS
        return budget

    def spend_rows(self, count: int) -> None:
        self.rows -= count
        if self.rows < 0:
            message = say("The file has more rows than the limit of {limit}.", limit=Decimal(self._row_limit))
            raise Refused.because(message, file=self._file)

    def spend_cells(self, count: int) -> None:
        self._cells -= count
        if self._cells < 0:
            message = say("The file has more cells than the limit of {limit}.", limit=Decimal(self._cell_limit))
            raise Refused.because(message, file=self._file)

    def spend_bytes(self, count: int) -> None:
        self._bytes -= count
        if self._bytes < 0:
            message = say("Unpacked, the file is larger than the limit of {limit} MiB.", limit=self.byte_limit // MIB)
            raise Refused.because(message, file=self._file)
