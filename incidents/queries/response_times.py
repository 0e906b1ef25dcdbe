"""How long it took from the report to the other party's acknowledgement, and to the resolution."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime
from statistics import median

from django.db.models import Q

from common.dates import BELGIUM
from common.faults import BadValue
from common.messages import say
from common.text import shorten, tidy
from core.parties.columns import DSO
from core.parties.queries import dso_filter_choices
from core.ui.rows import Row
from core.ui.selection import Filter, whole_number
from incidents.queries.incidents import BRIEF_ROWS, own_part

SPANS = {"month": say("Per month"), "quarter": say("Per quarter"), "year": say("Per year")}
_PERIODS: dict[str, Callable[[date], str]] = {
    "month": lambda day: f"{day.year}-{day.month:02}",
    "quarter": lambda day: f"{day.year}-Q{(day.month + 2) // 3}",
    "year": lambda day: str(day.year),
}
_USUAL = "month"
_ENDS = {"acknowledge": "acknowledged_at", "resolve": "resolved_at"}
_MOMENTS = BRIEF_ROWS.only("reported_at", *_ENDS.values()).but(where=None, order=())


def _span(text: str) -> str:
    if text not in SPANS:
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options=", ".join(SPANS)))
    return text


TIME_FILTERS = (
    Filter("per", say("Per month, quarter or year"), parse=_span, hidden=True, default=_USUAL),
    Filter("dso", say("DSO"), choices=dso_filter_choices),
    Filter("year", say("Year"), parse=whole_number),
)


def response_times(query: Mapping[str, str]) -> list[Row]:
    """Return the times in seconds for each period with an incident, latest first. `TIME_FILTERS` validate the query.

    With a `dso`, the times are those between that DSO and the TSO.
    """
    per, dso = tidy(query.get("per", "")) or _USUAL, tidy(query.get("dso", ""))
    if per not in _PERIODS:
        return []
    months = defaultdict(list)
    periods: defaultdict[tuple[str, int], list[tuple[datetime, ...]]] = defaultdict(list)
    for moments in _MOMENTS.select(Q(party__code=dso, party__role=DSO) if dso else own_part()):
        day = moments[0].astimezone(BELGIUM)
        months[day.year, day.month].append(moments)
    for (year, month), rows in months.items():
        periods[_PERIODS[per](date(year, month, 1)), year] += rows
    return [
        {"per": per, "period": period, "year": year, "dso": dso, "incidents": len(rows)} | _figures(rows)
        for (period, year), rows in sorted(periods.items(), reverse=True)
    ]


def _figures(rows: list[tuple[datetime, ...]]) -> Row:
    """Sum up the moments of `_MOMENTS`. The database gives them in UTC, so they can be subtracted as they are."""
    figures: Row = {}
    for end, name in enumerate(_ENDS, 1):
        seconds = [round((row[end] - row[0]).total_seconds()) for row in rows if row[end]]
        figures |= {
            f"{name}_count": len(seconds),
            f"{name}_median": round(median(seconds)) if seconds else None,
            f"{name}_longest": max(seconds, default=None),
        }
    return figures


def seconds_between(start: datetime, end: datetime) -> int:
    return round((end.astimezone(UTC) - start.astimezone(UTC)).total_seconds())
