"""The rows that a list's cells become, and what several rows say about one thing."""

from dataclasses import dataclass, field
from typing import Any

from common.faults import Fault, Place
from common.messages import Message, say
from formats.tables.reader import Row
from stations.validation import two_makes

REQUIRED = say("A value is required here.")


@dataclass(slots=True)
class FlatRow(Row):
    """A row made of a flat list's cells, which describe today. `origins` tells where each value stood.

    A station `is_partial` if the list has no column for its DSO or its series set-up, so it must be on record.
    """

    origins: dict[str, Place] = field(default_factory=dict)
    is_partial: bool = False

    def place(self, column: str = "") -> Place:
        return self.origins.get(column) or Row.place(self, column)


def agreed(
    rows: list[Row], names: list[str], what: Message, faults: list[Fault]
) -> tuple[dict[str, Any], dict[str, Place]]:
    """Combine what several rows say about one thing, and return the values and their places.

    A cell may be filled on any of the rows. Two different values are a fault.
    """
    values: dict[str, Any] = {}
    source: dict[str, Row] = {}
    for row in rows:
        for name in names:
            if name not in row.values:
                continue
            value = row.values[name]
            if value is None or value == "":
                values.setdefault(name, value)
            elif name not in source:
                values[name], source[name] = value, row
            elif value != values[name] and str(value).casefold() != str(values[name]).casefold():
                message = _disagreement(name, what, value, values[name], source[name])
                faults.append(Fault(message, row.place(name), others=(source[name].place(name),)))
    return values, {name: row.place(name) for name, row in source.items() if row is not rows[0]}


def _disagreement(name: str, what: Message, value: Any, other: Any, other_row: Row) -> Message:
    value, other = (say("Yes") if each is True else say("No") if each is False else each for each in (value, other))
    if name == "make":
        return two_makes(other_row.values["serial"], value, other)
    return say(
        "Two rows disagree about {what}: “{value}” here, “{other}” in row {row}.",
        what=what,
        value=value,
        other=other,
        row=other_row.number,
    )


def is_filled(value: Any) -> bool:
    return value is not None and value != ""


def is_unreadable(row: Row, name: str) -> bool:
    return name in row.layout.headers and name not in row.values
