"""Finds what people write between and under a table's rows: section headings, subtotals, a legend and notes."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median_high

from common.faults import Fault
from common.messages import say
from common.text import fold, shorten
from formats.tables.headers import Header
from formats.tables.layout import FIGURE, TOTAL, filled_rows
from formats.tables.sheet import SPREADSHEET_ERROR, Cell, Sheet, as_text

# The header of the column that gives each row the section heading above it.
SECTION = "(section)"
# Where rows have fewer cells than this, one with a single cell is nothing special.
_WIDE = 3


@dataclass(slots=True)
class Asides:
    """The rows that hold no data, by their index, with their text."""

    totals: dict[int, str] = field(default_factory=dict)
    sections: dict[int, str] = field(default_factory=dict)
    notes: dict[int, str] = field(default_factory=dict)

    @property
    def rows(self) -> set[int]:
        return {*self.totals, *self.sections, *self.notes}


def find_asides(sheet: Sheet, header: Header) -> Asides:
    """A row is one only if its first cell does not look like the others in its column, so a bare station stays."""
    first = header.index + 1
    cells = {index: _filled(row) for index, row in filled_rows(sheet.rows[first:], first)}
    cells, found = {index: own for index, own in cells.items() if own}, Asides()
    totals = {index for index, own in cells.items() if _may_be_total(own)}
    short = {index for index, own in cells.items() if len(own) < _WIDE}
    if not cells or median_high(map(len, cells.values())) < _WIDE:
        short = set()
    if not (totals or short):
        return found
    full, shapes = [index for index in cells if index not in totals and index not in short], defaultdict(set)
    starts = {min(cells[index]) for index in (*totals, *short)}
    for index in full:
        for position in starts & cells[index].keys():
            shapes[position].add(_shape(cells[index][position]))

    last, is_under = max(full, default=len(sheet.rows)), False
    for (before, index), following in zip(pairwise([first - 1, *cells]), [*list(cells)[1:], None], strict=True):
        own, start = cells[index], min(cells[index])
        is_under = is_under or (index > last and index - before > 1)
        is_foreign, text = _shape(own[start]) not in shapes[start], " ".join(own.values())
        if index in totals and (is_foreign or TOTAL.fullmatch(fold(own[start]))):
            found.totals[index] = text
        elif index not in short or not is_foreign or not any(map(str.isalpha, text)):
            continue
        elif is_under or (index > last and len(own) == 1 and start <= header.headings[0].position):
            found.notes[index] = text
        elif len(own) == 1 and following and _heads_a_section(start, header, cells[following]):
            # Of two headings, only the lower one can be the rows' section.
            (found.notes if len(cells[following]) == 1 else found.sections)[index] = text
    return found


def without_asides(sheet: Sheet, header: Header, faults: list[Fault]) -> Sheet:
    """Return the sheet with those rows empty, and its section headings as a last column, which can be mapped."""
    asides = find_asides(sheet, header)
    if not (taken := asides.rows):
        return sheet
    rows = [[] if index in taken else list(row) for index, row in enumerate(sheet.rows)]
    if asides.sections:
        width, section = max(map(len, sheet.rows)), ""
        rows[header.index] += [*[""] * (width - len(rows[header.index])), SECTION]
        for index, row in enumerate(rows):
            section, own = asides.sections.get(index, section), _filled(row)
            # A sum without a label must stay one.
            if section and (header.headings[0].position in own or not all(map(FIGURE.fullmatch, own.values()))):
                row += [*[""] * (width - len(row)), section]
        message = say("Headings between the rows are read as the column “{name}”.", name=SECTION)
        faults.append(Fault(message, sheet.place(min(asides.sections) + 1), "note"))
    faults += [Fault(say("This total row is skipped."), sheet.place(index + 1), "note") for index in asides.totals]
    for index, text in asides.notes.items():
        message = say("“{value}” is taken for a note, and is skipped.", value=shorten(text))
        faults.append(Fault(message, sheet.place(index + 1), "warning"))
    return replace(sheet, rows=rows, struck={at: text for at, text in sheet.struck.items() if at[0] not in taken})


def _filled(row: list[Cell]) -> dict[int, str]:
    return {position: text for position, cell in enumerate(row) if cell != "" and (text := as_text(cell))}


def _shape(text: str) -> str:
    """Reduce `GOS-001` to `a-0`, and `Regio 1` to `a 0`. All names have one shape, whatever their length."""
    letters = re.sub(r"[^\W\d]+(?:[ '’-][^\W\d]+)*", "a", text[:200])
    return re.sub(r"\d+", "0", letters)


def _may_be_total(cells: dict[int, str]) -> bool:
    label, *others = cells.values()
    if not all(len(text) < 40 and (FIGURE.fullmatch(text) or SPREADSHEET_ERROR.fullmatch(text)) for text in others):
        return False
    words = label[:200].split()
    return any(TOTAL.fullmatch(fold(word)) for word in (words[0], words[-1]))


def _heads_a_section(position: int, header: Header, following: dict[int, str]) -> bool:
    """Above rows that leave its column empty, a lone cell is that column's value, as a station above its meters is."""
    start = header.headings[0].position
    return position <= start and (position in following or not header.headings[0].text or len(following) == 1)
