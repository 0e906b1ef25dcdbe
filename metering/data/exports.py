"""Exporting a period. Headers and statuses are always English, so that the file loads again as an hourly table."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.text import slugify

from common.dates import BELGIUM
from common.faults import Refused
from common.gas_time import GAS
from common.messages import Translator, say
from core.ui.listing import EXPORT_ROWS
from core.ui.rows import Row
from formats.hourly.columns import KIND_HEADER
from formats.readings import Unit
from formats.tables.writers import Output
from metering.data.periods import KIND_LABELS, By, Kind, Period
from metering.data.quantities import QUANTITIES, label_with_unit
from metering.data.series import SubjectValues
from metering.data.subjects import Subject
from metering.data.tables import displayed_units, notes, rows_of
from metering.nodes import nodes_in
from metering.station_values import SeriesKey


def export(subject: Subject, period: Period, words: Translator, *, per_line: bool = False) -> Output:
    per_line = per_line and subject.is_sum
    if (len(period.edges) - 1) * (len(subject.series_keys) if per_line else 1) > EXPORT_ROWS:
        message = say("An export holds at most {limit} rows. Choose a shorter period.", limit=Decimal(EXPORT_ROWS))
        raise Refused.because(message, "export")
    reading = SubjectValues(subject, period)
    if per_line:
        headers = ["Station", "Node", "Line"]
        parts = [(_names(subject, series_key), reading.line(row)) for row, series_key in enumerate(subject.series_keys)]
    else:
        names = subject.names | ({"Register": period.register} if period.register else {})
        headers, parts = list(names), [({"names": list(names.values())}, reading.whole)]
    rows = [row | about for about, series in parts for row in rows_of(series, period)]
    units = displayed_units(subject, period, rows)
    traced = period.is_finest and (per_line or not subject.is_sum)
    headers += ["Start", *_time_headers(period), *(str(label_with_unit(unit)) for unit in units), "Status", "Note"]
    headers += ["File's word", "File"] if traced else []
    headers += [KIND_HEADER] if period.values else []
    return Output("values", headers, (list(_cells(row, period, units, traced, words)) for row in rows))


def _names(subject: Subject, series_key: SeriesKey) -> Row:
    """Return the station, node and line cells of a series.

    Each node numbers its lines from 1, so at a station with several nodes a line's node goes in a note: in its own
    column it would make the line ambiguous on loading.
    """
    registered = subject.topology.nodes.get(series_key.station, series_key.node) if subject.topology else ""
    node = "" if series_key.line and len(nodes_in(registered)) > 1 else series_key.node
    noted = [] if node == series_key.node or series_key.is_assumed else [say("Node {node}", node=series_key.node)]
    return {"names": [subject.stations[series_key.station].code, node, subject.line_name(series_key)], "noted": noted}


def file_name(subject: Subject, period: Period) -> str:
    days = str(period.span.first), str(period.span.last)
    return slugify(
        "-".join([subject.kind, *subject.names.values(), period.register, period.by, *days, period.values or ""])
    )


def _time_headers(period: Period) -> list[str]:
    day = "Gas day" if period.span.clock == GAS else "Day"
    return {
        By.QUARTER: [day, "Quarter-hour"],
        By.HOUR: [day, "Hour"],
        By.DAY: ["End", day],
        By.MONTH: ["End", "Month"],
    }[period.by]


def _cells(row: Row, period: Period, units: list[Unit], traced: bool, words: Translator) -> Iterator[Any]:
    yield from row["names"]
    yield row["start"].astimezone(BELGIUM).isoformat()
    if period.is_within_days:
        yield from (row["day"], row["number"])
    else:
        yield row["end"].astimezone(BELGIUM).isoformat()
        yield row["day"] if period.by is By.DAY else f"{row['day']:%Y-%m}"
    yield from (row[QUANTITIES[unit].name] for unit in units)
    yield str(row["status"].label)
    corrected = [KIND_LABELS[Kind.CORRECTED]] if row["corrected"] else []
    yield "; ".join(map(words, [*notes(row, period), *row.get("noted", ()), *corrected]))
    if traced:
        yield "; ".join(map(words, row["words"]))
        yield "; ".join(words(origin.label) for origin in row["files"])
    if period.values:
        yield period.values.value
