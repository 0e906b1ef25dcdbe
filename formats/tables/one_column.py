"""Repairs CSV text that a spreadsheet has opened with the wrong separator, so that each line stands in one cell."""

import csv
from collections.abc import Callable
from itertools import islice

from common.faults import Fault, Refused
from common.messages import say
from formats.tables import limits
from formats.tables.delimited import SEPARATORS
from formats.tables.sheet import Cell, Sheet

_HEAD_ROWS = 50


def split_lines(sheet: Sheet, is_header: Callable[[str], bool], budget: limits.Budget) -> list[Fault]:
    """Split such a sheet's rows into their cells, and say so. Any other sheet is left as it is."""
    if not (separator := _separator(sheet, is_header)):
        return []
    for number, row in enumerate(sheet.rows, 1):
        if len(filled := _filled(row)) > 1:
            message = say(
                "The header stands in one cell, with “{separator}” between its names, but this row is spread over "
                "several cells. Load the original CSV file.",
                separator=separator,
            )
            raise Refused([Fault(message, sheet.place(number))])
        line = str(filled[0]) if filled else ""
        budget.spend_cells(count := line.count(separator))
        limits.check_grid(number, count, sheet.file, sheet.name)
        row[:] = _cells(line, separator)
    sheet.separator, sheet.hidden_columns = separator, set()
    if sheet.struck:
        message = say("Everything stands in one column, with struck-through text. Split it into columns first.")
        raise Refused([Fault(message, sheet.place(min(sheet.struck)[0] + 1))])
    message = say("Everything stands in one column, and is split at each “{separator}”.", separator=separator)
    return [Fault(message, sheet.place(), "note")]


def _separator(sheet: Sheet, is_header: Callable[[str], bool]) -> str:
    if sheet.hidden:
        return ""
    for filled in filter(None, map(_filled, islice(sheet.rows, _HEAD_ROWS))):
        if len(filled) > 1:
            break
        for separator in SEPARATORS:
            names = [name for name in _cells(str(filled[0])[:5_000], separator) if name]
            if (known := sum(map(is_header, names))) > 1 and 2 * known > len(names):
                # A title or a note may list some columns too, but has no lines under it that are split alike.
                below = islice(sheet.rows, 2 * _HEAD_ROWS)
                if sum(separator in str(each[0]) for each in map(_filled, below) if each) > 1:
                    return separator
    return ""


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([" ".join(line.splitlines())], delimiter=separator, skipinitialspace=True), [])
