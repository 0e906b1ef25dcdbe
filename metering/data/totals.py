"""The period totals and meter readings of NPS exports 94 to 96."""

from common.dates import iso_date
from common.messages import say
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.readings import MOST_PLACES, UNIT_NAMES, Status, Unit
from metering.data.origins import origins, word_for
from metering.data.quantities import decimal
from metering.data.subjects import Subject
from metering.models import Total
from metering.queries.periods import days_from
from metering.values import PRECEDENCE

TOTAL_DAYS = (
    Filter("from", say("From"), "last_day", "gte", parse=iso_date),
    Filter("to", say("Until"), "first_day", "lte", parse=iso_date),
)
_KEY = "register", "time_frame", "unit", "start", "end"
_FIGURES = "value", "index_start", "index_end"


def totals_of(subject: Subject) -> list[Row]:
    """Return a subject's period totals, latest first.

    They take precedence as interval values do, and `holds` is false for one that was replaced.
    """
    stored = Total.objects.filter(point__in=subject.series_of, delivery__published=True).order_by(*PRECEDENCE)
    rows: list[Row] = [dict(row) for row in stored.values(*_KEY, *_FIGURES, "status", "quality", "delivery")]
    rows.sort(key=lambda row: (sum(row[name] is not None for name in _FIGURES) > 0, row["status"]))
    holding = {tuple(row[name] for name in _KEY): row for row in rows}
    files = origins(row["delivery"] for row in rows)
    for row in rows:
        row["holds"] = holding[tuple(row[name] for name in _KEY)] is row
        row["first_day"], row["last_day"] = days_from(subject.clock, row["start"], row["end"])
        unit = Unit(row["unit"])
        row |= {
            name: decimal(int(row[name].scaleb(MOST_PLACES)), MOST_PLACES, unit)
            for name in _FIGURES
            if row[name] is not None
        }
        row |= {"unit": UNIT_NAMES[unit], "status": Status(row["status"])}
        row |= {"word": word_for(row["quality"]), "file": files[row["delivery"]]}
    rows.sort(key=lambda row: (row["register"], row["time_frame"], row["unit"], not row["holds"]))
    return sorted(rows, key=lambda row: (row["end"], row["start"]), reverse=True)
