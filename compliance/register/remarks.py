"""Takes a remark off a list's figures, as in `48000000 (estimated)`, and keeps it for the station's remarks."""

import re

from common.faults import Fault
from common.messages import say
from formats.tables.kinds import Number, Whole
from formats.tables.layout import Layout
from formats.tables.numbers import possible_values
from formats.tables.sheet import as_text
from formats.tables.units import split_off

_REMARKED = re.compile(r"([^()]+?) ?\(([^()]*[^\W\d][^()]*)\)")


def split_remarks(layout: Layout, faults: list[Fault]) -> None:
    for position, column in layout.columns.items():
        if not isinstance(column.kind, Number | Whole):
            continue
        header, numbers = layout.headers[column.name], []
        for number, row in layout.rows:
            if isinstance(cell := row[position], str) and ")" in cell and (match := _REMARKED.fullmatch(as_text(cell))):
                # What may be a unit or a factor stays, so that the cell is refused.
                if possible_values(match[1]) and not split_off(match[2])[1]:
                    row[position] = match[1]
                    layout.notes.setdefault(number, []).append(f"{header}: {match[0]}")
                    numbers.append(number)
        if numbers:
            message = say("Remarks after a figure go to the station’s remarks. Cells: {count}.", count=len(numbers))
            faults.append(Fault(message, layout.sheet.place(numbers[0], header), "note"))
