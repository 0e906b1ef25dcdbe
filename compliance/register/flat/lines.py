"""Splits the rows of a list whose meters stand side by side into one row for each meter."""

from dataclasses import replace

from compliance.register.flat.rows import is_filled
from compliance.register.slots import slot_of
from formats.tables.layout import Layout
from formats.tables.placeholders import is_word_for_unreadable
from formats.tables.reader import Row
from formats.tables.sheet import as_text


def row_per_line(layout: Layout, rows: list[Row]) -> list[Row]:
    """Return each row with its station's cells only, followed by a row for each line that has a meter."""
    lines = dict.fromkeys(slot_of(name).line for name in layout.headers)
    if not any(lines):
        return rows
    layouts = {line: _of_line(layout, line) for line in ("", *filter(None, lines))}
    serials = {slot.line: at for at, each in layout.columns.items() if (slot := slot_of(each.name)).name == "serial"}
    result = []
    for row, (_, cells) in zip(rows, layout.rows, strict=True):
        by_line: dict[str, dict[str, object]] = {line: {} for line in layouts}
        for name, value in row.values.items():
            slot = slot_of(name)
            by_line[slot.line][slot._replace(line="").key] = value
        for line, own in layouts.items():
            values = by_line[line]
            broken = row.broken and any(name not in values for name in own.headers if name not in ("station", "line"))
            if not line:
                result.append(Row(values, row.number, own, row.broken))
            # A serial number that is “unknown” is still a meter's, and one that is “none” is not.
            elif (
                broken
                or any(map(is_filled, values.values()))
                or (line in serials and is_word_for_unreadable(as_text(cells[serials[line]])))
            ):
                station = {"station": row.values["station"]} if "station" in row.values else {}
                result.append(Row(values | station | {"line": line}, row.number, own, broken))
    return result


def _of_line(layout: Layout, line: str) -> Layout:
    """Return the layout as it would be with only this line's columns, so that a fault names the right one."""
    slots = {slot_of(name): header for name, header in layout.headers.items()}
    headers = {slot._replace(line="").key: header for slot, header in slots.items() if slot.line == line}
    if line:
        headers |= {"station": layout.headers["station"], "line": headers.get("serial") or next(iter(headers.values()))}
    return replace(layout, headers=headers)
