"""Cells that a person has corrected in the preview. The file itself stays as it came."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

from common.faults import Fault, Place
from common.messages import say
from formats.tables.layout import Layout, is_empty
from formats.tables.sheet import Cell

MOST_MENDS = 10_000


@dataclass(frozen=True, slots=True)
class Mend:
    """`place` is that of the fault which it mends. `was` is kept to show, and decides nothing."""

    place: Place
    value: str
    was: str = ""

    def to_json(self) -> dict[str, Any]:
        place = self.place
        where = {"file": place.file, "sheet": place.sheet, "row": place.row, "column": place.column}
        return where | {"value": self.value, "was": self.was}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(Place(data["file"], data["sheet"], data["row"], data["column"]), data["value"], data.get("was", ""))


class Cells:
    """Finds the cells of laid-out sheets by the place that a fault gives."""

    def __init__(self, layouts: Iterable[Layout]) -> None:
        self._sheets = {
            layout.sheet.place(): (
                {layout.headers[column.name]: position for position, column in layout.columns.items()},
                dict(layout.rows),
            )
            for layout in layouts
        }

    def find(self, place: Place) -> tuple[list[Cell], int] | None:
        """Return the cell's row, and its position there."""
        positions, rows = self._sheets.get(Place(place.file, place.sheet), ({}, {}))
        return (rows[place.row], positions[place.column]) if place.row in rows and place.column in positions else None


def apply_mends(layouts: list[Layout], mends: Iterable[Mend]) -> Iterator[Fault]:
    """Put each mend in its cell, and warn of one whose cell is not read. A row that they leave empty is gone."""
    cells = Cells(layouts)
    for mend in mends:
        if found := cells.find(mend.place):
            found[0][found[1]] = mend.value
        else:
            yield Fault(say("This cell is not read, so its correction is not used."), mend.place, "warning")
    for layout in layouts:
        width = min(layout.added, default=None)
        layout.rows = [each for each in layout.rows if not is_empty(each[1][:width])]
