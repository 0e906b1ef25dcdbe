"""The stored lapses and years as rows, with the filters that their pages and the API share."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import DurationField, ExpressionWrapper, F, Value
from django.db.models.functions import Coalesce, Substr

from common.dates import iso_date, today
from common.faults import BadValue, Refused
from common.messages import say
from common.text import shorten, tidy
from compliance.history.labels import ENDINGS, STILL_OVERDUE, YEAR_RESULTS
from compliance.history.stored import LETTERS, RESULTS, YEARS_KEPT
from compliance.labels import OBLIGATION_KINDS
from compliance.models import Lapse, Standing
from compliance.rules.past import YearResult
from core.parties.queries import BY_DSO
from core.ui.fields import typed_style
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter, yes_or_no
from formats.tables.kinds import Whole
from stations.columns import STATION
from stations.queries import AT_STATION, BY_REGION

GRID_YEARS = 10

_OF_STATIONS = (Filter.on(STATION), BY_DSO, replace(BY_REGION, field="station__region"))
_YES_OR_NO = {"yes": say("Yes"), "no": say("No")}


def _count_days(rows: list[Row]) -> None:
    for row in rows:
        row["days_late"] = row["days_late"].days


LAPSE_ROWS = RowSource(
    Lapse,
    AT_STATION | same("kind", "meter_id", "serial", "due", "overdue_from", "done_on", "days_late", "ended_by", "rough"),
    order=("-due", "-id"),
    annotations=lambda: {
        "days_late": ExpressionWrapper(Coalesce("done_on", Value(today())) - F("due"), DurationField())
    },
    finish=_count_days,
    reusable=True,
)
LAPSE_FILTERS = (
    Filter("open", STILL_OVERDUE, "done_on", "isnull", _YES_OR_NO, parse=yes_or_no),
    Filter("kind", say("Work"), choices=OBLIGATION_KINDS),
    Filter("ended_by", say("Ended by"), choices=ENDINGS),
    *_OF_STATIONS,
    Filter("serial", say("Serial number")),
    Filter("due_from", say("Due from"), "due", "gte", parse=iso_date),
    Filter("due_to", say("Due until"), "due", "lte", parse=iso_date),
)
PAST_ROWS = RowSource(Standing, AT_STATION | same("times_late", "records_from"), order=("station__code",))


def lapses_during(stations: list[int], first: date, last: date) -> list[Row]:
    """Return the lapses that ran or ended between these days, oldest first, as they stood on the last."""
    rows = LAPSE_ROWS.but(order=("due", "id")).rows(station__in=stations, overdue_from__lte=last)
    for row in rows:
        if row["done_on"] and row["done_on"] > last:
            row |= {"done_on": None, "ended_by": ""}
        row["days_late"] = ((row["done_on"] or min(last, today())) - row["due"]).days
    return [row for row in rows if (row["done_on"] or date.max) >= first]


def years_on_offer() -> range:
    return range(today().year - YEARS_KEPT + 1, today().year + 1)


def years_in(query: Mapping[str, Any], usual: int) -> range:
    """Read the years `from` and `until`. Without them, those are the latest `usual` ones."""
    offered = years_on_offer()

    def year(name: str) -> int | None:
        try:
            found: int | None = Whole(offered[0], offered[-1]).read(tidy(query.get(name, "")), typed_style())
        except BadValue:
            message = say("Give a year from {first} to {last}.", first=offered[0], last=offered[-1])
            raise Refused.because(message, name) from None
        return found

    last = year("until") or offered[-1]
    if (first := year("from") or max(last - usual + 1, offered[0])) > last:
        raise Refused.because(say("It cannot end before it starts."), "until")
    return range(first, last + 1)


def year_rows(years: range) -> RowSource:
    """Return a row per station, with the result of each of these years under its number."""
    latest = today().year

    def spell_out(rows: list[Row]) -> None:
        for row in rows:
            letters = row["years"]
            row["years"] = {str(year): RESULTS[letters[latest - year]] for year in years}
            row |= row["years"]

    return PAST_ROWS.plus(years="years").but(
        annotations=lambda: {"shown": Substr("years", latest - years[-1] + 1, len(years))}, finish=spell_out
    )


def _letter(text: str) -> str:
    if text not in YEAR_RESULTS:
        options = ", ".join(YEAR_RESULTS)
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options=options))
    return LETTERS[YearResult(text)]


YEAR_FILTERS = (
    Filter("result", say("Result of a year"), "shown", "contains", YEAR_RESULTS, parse=_letter),
    *_OF_STATIONS,
)
