"""Groups a list's rows by station. A row without a station belongs to the one above it."""

from collections import defaultdict
from decimal import Decimal

from common.faults import Fault
from common.messages import say
from compliance.register.flat.rows import is_filled
from compliance.register.slots import slot_of
from formats.tables.reader import Row
from stations.columns.custom_fields import is_custom


def by_station(rows: list[Row], faults: list[Fault]) -> dict[str, list[Row]]:
    groups: defaultdict[str, list[Row]] = defaultdict(list)
    above: Row | None = None
    for row in rows:
        if above and above.layout.sheet is not row.layout.sheet:
            above = None
        if above and _follows_a_struck_station(row, above):
            above = None
        if _is_sum(row):
            faults.append(Fault(say("This total row is skipped."), row.place(), "note"))
            continue
        if row.values.get("station") == "":
            if above is None:
                faults.append(Fault(say("There is no station here, and none above."), row.place("station")))
                continue
            row.values["station"] = above.values.get("station")
        above = row
        if row.values.get("station"):
            groups[row.values["station"].casefold()].append(row)
    return groups


def _follows_a_struck_station(row: Row, above: Row) -> bool:
    """Return whether a struck-through station lies between the two rows.

    The meters of such a station must not pass to the station before it.
    """
    if not (struck := row.layout.sheet.struck):
        return False
    position = next(position for position, column in row.layout.columns.items() if column.name == "station")
    return any((index, position) in struck for index in range(above.number, row.number - 1))


def _is_sum(row: Row) -> bool:
    """Return whether the row is a total without a label, which must not become the volume of the station above."""
    if row.values.get("station"):
        return False
    defaults = {row.layout.columns[position].name for position in row.layout.added}
    filled = {name for name, value in row.values.items() if is_filled(value)} - defaults
    amounts = {name for name in filled if is_custom(name) and isinstance(row.values[name], Decimal)}
    others = {slot_of(name).name for name in filled - amounts} - {"annual_volume", "capacity", "last_series_deviation"}
    return not row.broken and bool(filled) and not others
