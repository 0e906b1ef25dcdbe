"""How a levelling's years and moves are shown."""

from dataclasses import replace
from decimal import Decimal
from html import escape

from common.messages import Message, Translator, say
from compliance.cells import WORK
from compliance.planning.forecast.rounding import rounded, rounded_up
from compliance.planning.levelling.columns import CAUSES
from core.parties.cells import DSO, for_viewer
from core.ui.cells import DUE, ListColumn, badge
from core.ui.rows import Row
from stations.cells import NAME, SERIAL, STATION


def _in_euro(label: Message) -> Message:
    return say("{label} ({unit})", label=label, unit="EUR")


def _number(name: str, label: Message) -> ListColumn:
    return ListColumn(name, label, style="number")


_DATE = ListColumn("date", say("Brought forward to"), style="date")
_YEAR = ListColumn("year", say("Year"))
_OVER = (_number("over_budget", _in_euro(say("Over budget"))), _number("over_capacity", say("Over capacity")))
_CAUSE = ListColumn("cause", say("Why"), CAUSES, style="prose")
_FIGURES = (
    _number("revisions_before", say("Revisions before")),
    _number("revisions_after", say("Revisions after")),
    _number("cost_before", _in_euro(say("Cost before"))),
    _number("cost_after", _in_euro(say("Cost after"))),
)
EXPORTED_YEARS = (_YEAR, _number("done", say("Done")), *_FIGURES, *_OVER, _CAUSE)


def _year(row: Row, words: Translator) -> str:
    mark = f" {badge('warning', words(say('Over the limit')))}" if row["cause"] else ""
    done = words(say("Done already: {count}", count=Decimal(row["done"])))
    return f"{row['year']}{mark}" + (f'<small class="below">{escape(done)}</small>' if row["done"] else "")


YEARS = (replace(_YEAR, html=_year), *_FIGURES)


def years_over(rows: list[Row]) -> list[ListColumn]:
    return [_YEAR, *(each for each in _OVER if any(row[each.name] for row in rows)), _CAUSE]


def moves() -> list[ListColumn]:
    value = replace(_number("value_lost", _in_euro(say("Value of the lost term"))), on_page=False)
    return for_viewer(_DATE, STATION, NAME, DSO, SERIAL, WORK, DUE, _number("days_lost", say("Days lost")), value)


def drafts(rows: list[Row]) -> list[ListColumn]:
    why_not = ListColumn("why_not", say("Left out"), style="prose", on_page=any(row["why_not"] for row in rows))
    return [_DATE, STATION, NAME, SERIAL, WORK, DUE, why_not]


def rounded_year(row: Row, step: int, budget: int | None) -> Row:
    """Round a year's amounts. What exceeds the budget is rounded up, so that it never seems to fit."""
    costs = {
        name: (rounded_up if budget and row[name] > budget else rounded)(row[name], step)
        for name in ("cost_before", "cost_after")
    }
    return row | costs | {"over_budget": row["over_budget"] and rounded_up(row["over_budget"], step)}
