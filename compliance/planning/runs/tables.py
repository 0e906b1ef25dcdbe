"""The columns in which runs and their proposals are shown and exported."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from common.messages import Message, Translator, say, verbatim
from compliance.labels import WORK_KINDS
from compliance.planning.models import RunStatus
from compliance.planning.runs.columns import EARLY, EFFECTS, MOVED, STATUS
from compliance.planning.runs.queries import STATUSES, Result
from core.ui.cells import DUE, ListColumn, badge, url
from core.ui.rows import Row
from formats.tables.writers import Output
from stations.cells import NAME, STATION

# The status whose colour and shape each one takes.
_LOOKS = {RunStatus.READY: "waiting", RunStatus.FAILED: "failed", RunStatus.STORED: "ok"}
_MARKS = {"late": say("Too late"), "early": EARLY}


def status_badge(row: Row, _words: Translator | None = None) -> str:
    return badge(_LOOKS.get(row["status"], "busy"), str(STATUSES[row["status"]]))


def _period(row: Row, words: Translator) -> str:
    period, target = f"{words.value(row['from'])} – {words.value(row['until'])}", url("planning-run", row["id"])
    return f'<a href="{target}">{escape(period)}</a><small class="below">{escape(narrowing(row))}</small>'


def narrowing(row: Row) -> str:
    return " · ".join(filter(None, (row["dso_name"], row["region"], row["technician_names"])))


def _planned(row: Row, words: Translator) -> str:
    marks = [badge("warning", words(label)) for name, label in _MARKS.items() if row[name]]
    return " ".join([escape(words.value(row["date"])), *marks])


def _work(row: Row, words: Translator) -> str:
    return escape(f"{words(WORK_KINDS[row['kind']])} {row['serial']}".strip())


def _effect(row: Row, words: Translator) -> str:
    was = f"{words.value(row['was_date'])}, {row['was_person']}" if row["effect"] == MOVED else ""
    detail = words(row["cause"]) if row["cause"] else was and words(say("Was: {plan}", plan=was))
    return escape(words(EFFECTS[row["effect"]])) + (detail and f'<small class="below">{escape(detail)}</small>')


_DATE = ListColumn("date", say("Date"), style="date")
_PERSON = ListColumn("person", say("Person"))
_KM = ListColumn("km", say("Kilometres"), style="number")
_DAYS = ListColumn("days", say("Days"), style="number")
_VISITS = ListColumn("visits", say("Visits"), style="number")
_WAS = ListColumn("was_date", say("Planned before"), style="date")
_CAUSE = ListColumn("cause", say("Cause"), style="prose", sort="")
_WHAT = (
    STATION,
    NAME,
    ListColumn("kind", say("Work"), WORK_KINDS, html=_work),
    ListColumn("serial", say("Serial number"), on_page=False),
    DUE,
)

RUNS = (
    ListColumn("from", say("Period"), html=_period),
    ListColumn("status", STATUS, html=status_badge),
    _VISITS,
    _DAYS,
    _KM,
    ListColumn("unplaced", say("Not placed"), style="number"),
    ListColumn("started_by", say("Started by")),
    ListColumn("created_at", say("Time"), style="date"),
)
WORK = (
    replace(_DATE, html=_planned),
    _PERSON,
    *_WHAT,
    ListColumn("effect", say("Effect"), EFFECTS, html=_effect),
    replace(_WAS, on_page=False),
    replace(_CAUSE, on_page=False),
)
TRIPS = (
    _DATE,
    _PERSON,
    ListColumn("route", say("Route"), style="prose", sort=""),
    _KM,
    ListColumn("hours", say("Hours"), style="number"),
)
UNPLACED = (*_WHAT, _WAS, _CAUSE)


def workbook_of(result: Result, words: Translator) -> list[Output]:
    def sheet(title: Message, columns: Sequence[ListColumn], rows: list[Row]) -> Output:
        cells = [[column.value(row, words) for column in columns] for row in rows]
        return Output(words(title), [words(column.label) for column in columns], cells)

    months = [ListColumn(f"{month:%Y-%m}", verbatim(f"{month:%Y-%m}")) for month in result.months]
    load = [
        row | {each.name: visits for each, visits in zip(months, row["months"], strict=True)} for row in result.load
    ]
    return [
        sheet(say("Work"), WORK, result.work),
        sheet(say("Trips"), TRIPS, result.trips),
        sheet(say("Not placed"), UNPLACED, result.unplaced),
        sheet(say("Technicians"), (_PERSON, _DAYS, _KM, _VISITS, *months), load),
    ]
