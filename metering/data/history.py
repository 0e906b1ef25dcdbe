"""Every file's values for one day, so that what was replaced can be traced."""

from datetime import date

from common.messages import say
from core.database import snapshot
from core.ui.rows import Row
from formats.readings import MISSING, MOST_PLACES, Status
from metering import values
from metering.data.origins import origins, word_for
from metering.data.quantities import QUANTITIES, decimal
from metering.data.subjects import Subject
from metering.packing import layout_of
from metering.spans import Span

OUTCOMES = {
    "holds": say("Holds"),
    "partly": say("Holds in part"),
    "replaced": say("Does not hold"),
    "empty": say("No value"),
}


def versions(subject: Subject, day: date, register: str) -> list[Row]:
    """Return a row for each line, interval and file. `holds` names those of its figures that count."""
    span, series_keys = Span(day, day, subject.clock), subject.series_keys
    with snapshot():
        stored = list(values.day_rows(day, day, register, subject.series_of))
        grid = values.read(subject.series_of, max(len(series_keys), 1), span, register)
    files = origins(row[4] for row in stored)
    rows, taken = [], set()
    for point, _day, text, packed, delivery, _by_tso in reversed(stored):
        layout, series = layout_of(text), subject.series_of[point]
        if subject.topology and not subject.topology.counts_on(series_keys[series].station, day):
            continue
        records = layout.unpack([packed])
        given = {unit: layout.millionths(records, unit)[0].tolist() for unit in layout.places}
        for slot in range(span.size):
            status = Status(records["status"][0, slot])
            figures = {unit: each[slot] for unit, each in given.items() if each[slot] != MISSING}
            # A file can have a row twice, and then the last of the highest status holds.
            holds = [
                unit
                for unit in figures
                if (grid[unit].delivery[series, slot], grid[unit].status[series, slot]) == (delivery, status)
                and (series, slot, unit) not in taken
            ]
            taken |= {(series, slot, unit) for unit in holds}
            row: Row = dict.fromkeys(each.name for each in QUANTITIES.values())
            row |= {QUANTITIES[unit].name: decimal(value, MOST_PLACES, unit) for unit, value in figures.items()}
            row |= {
                "series": series,
                "line": subject.label(series_keys[series]) if series_keys else None,
                "register": register,
                "day": day,
                "number": slot + 1,
                "start": span.start_of(slot),
                "status": status if figures else Status.NO_DATA,
                "word": word_for(records["quality"][0, slot].decode()),
                "file": files[delivery],
                "holds": [each.name for unit, each in QUANTITIES.items() if unit in holds],
                "outcome": _outcome(len(holds), len(figures)),
            }
            rows.append(row)
    return sorted(rows, key=lambda row: (row["series"], row["number"], not row["holds"]))


def _outcome(holding: int, given: int) -> str:
    return "empty" if not given else "holds" if holding == given else "partly" if holding else "replaced"
