"""How a plan is shown, on its own list and beside an obligation."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache
from html import escape
from urllib.parse import quote

from django.http import HttpRequest
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Message, Translator, say
from compliance.cells import WORK
from compliance.labels import WORK_KINDS, work_on
from compliance.models import Instrument
from compliance.planning.columns import STATE, State
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from operations.queries import inspections
from stations.cells import SERIAL, meter_link

_PLAN, _TOO_LATE, _PASSED = say("Plan"), say("Too late"), say("Date passed")
_OFFERED, _AGREEMENT = say("Other date offered"), say("Agreement on the date")
# The badges of the shared stylesheet that these states borrow.
_TONES = {State.PROPOSED: "waiting", State.AGREED: "accepted", State.DECLINED: "refused", State.DONE: "resolved"}


def _plan_link(row: Row) -> str:
    meter = f"&meter={row['meter_id']}" if row["meter_id"] else ""
    instrument = f"&instrument={row['instrument_id']}" if row["instrument_id"] else ""
    ahead = f"&ahead={row['ahead']}" if row.get("ahead") else ""
    return f"{url('plan', row['station'])}?kind={row['kind']}{meter}{instrument}{ahead}"


def warning_for(row: Row) -> Message | None:
    return None if row.get("state") == State.DONE else lateness(row["date"], row["due"], today())


def lateness(planned: date, due: date, day: date) -> Message | None:
    return _PASSED if planned < day else _TOO_LATE if planned > due else None


def state_label(row: Row) -> Message:
    return _OFFERED if row.get("offered_date") else STATE.labels[row["state"]]


def state_badge(row: Row, words: Translator) -> str:
    return badge(_TONES.get(row["state"], "draft"), words(state_label(row)))


class Phrases:
    """The HTML that recurs on a page of many visits. Each piece is translated and escaped once."""

    def __init__(self, words: Translator) -> None:
        self._words, self._badges = words, dict[tuple[str, bool], str]()
        self.work = cache(lambda kind, serial: escape(words(work_on(kind, serial))))
        self.due_on = cache(lambda day: escape(words(say("Due on {date}", date=day))))

    def state(self, row: Row) -> str:
        if (key := (row["state"], row["offered_date"] is None)) not in self._badges:
            self._badges[key] = state_badge(row, self._words)
        return self._badges[key]


def person_options(people: Iterable[tuple[int, str]], chosen: int | None) -> SafeString:
    """Render the options of a list of people, each with an id and a name. A large fleet has a hundred."""
    options = (f'<option value="{pk}"{" selected" * (pk == chosen)}>{escape(name)}</option>' for pk, name in people)
    return SafeString("".join(options))


def plan_columns(request: HttpRequest, sort: str = "") -> list[ListColumn]:
    """Return the columns that show a row's plan, or a link to make one that leads back to this page.

    They need the rows of `PLAN_ROWS`, or of a source wrapped in `with_plans`.
    """
    then = f"&next={quote(request.get_full_path())}"

    def html(row: Row, words: Translator) -> str:
        text = escape(words.value(row["date"]) if row["date"] else words(_PLAN))
        if row["may_plan"] and row["state"] != State.DONE:
            text = f'<a href="{escape(_plan_link(row) + then)}">{text}</a>'
        if not row["date"]:
            return text if row["may_plan"] else ""
        mark = f" {badge('warning', words(warning))}" if (warning := warning_for(row)) else ""
        if row["state"] != State.DRAFT:
            mark = f" {state_badge(row, words)}{mark}"
        return f"<span>{text}{mark}<br><small>{escape(row['person'])}</small></span>"

    plan = ListColumn("date", say("Planned on"), sort=sort, html=html)
    if "export" not in request.GET:
        return [plan]  # A page has no room for more, and shows the state and the person with the date.
    return [plan, ListColumn("person", say("Person"), sort=""), ListColumn("state", _AGREEMENT, STATE.labels, sort="")]


def subject_column(with_instruments: bool | None = None) -> ListColumn:
    """Return the column with the meter or the instrument that work is for."""
    if not (Instrument.objects.exists() if with_instruments is None else with_instruments):
        return SERIAL
    return replace(
        SERIAL,
        label=say("Serial number"),
        link=lambda row: url("instrument", row["instrument_id"]) if row.get("instrument_id") else meter_link(row),
    )


DUE_KINDS = WORK_KINDS | {inspections.INSPECTION: say("Owner’s inspection")}
# For a table in which inspections stand among the obligations.
WORK_OR_INSPECTION = replace(
    WORK,
    labels=DUE_KINDS,
    link=lambda row: url("inspection", row["id"]) if row["kind"] == inspections.INSPECTION else None,
)
